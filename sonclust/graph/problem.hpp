#pragma once

#include <vector>

#include "socp/cone.hpp"
#include "sonclust/graph/graph.hpp"
#include "sonclust/graph/wide.hpp"

namespace sonclust::detail {

/// The form in which every search sees a clustering problem:
///
///     minimise  1/2 sum_i r_i |x_i - a_i|^2 + sum_e capacity_e |x_from - x_to|.
///
/// Lambda is folded into the capacities, so a multiplier delta_e lies in the unit ball. The numbers
/// are wide so that a contraction loses nothing that the checker would miss.
struct Problem {
  int dimension = 0;
  Graph graph;
  std::vector<Wide> points;  ///< a, node by node.
  std::vector<Wide> weights;
  std::vector<Wide> capacities;
  /// Positive if the graph is complete and each capacity is this times r_from r_to.
  double product_scale = 0;

  int nodes() const { return graph.nodes; }
  Index edges() const { return graph.edges(); }
  double weight(Index i) const { return high_part(weights[i]); }
  double capacity(Index e) const { return high_part(capacities[e]); }
};

/// An approximate solution, with a guess at its clusters. At the optimum
/// r_i (x_i - a_i) = flow_i(delta), and delta_e = -y_e / |y_e| wherever y_e = x_from - x_to is not
/// 0.
struct Solution {
  Partition partition;
  std::vector<Wide> x;            ///< Node by node.
  std::vector<double> delta;      ///< Edge by edge.
  std::vector<double> delta_low;  ///< Empty unless delta is in extended precision.
};

/// Writes y = x_i - x_j, and returns its length.
template <class Scalar, class Dimension>
Scalar separation(const std::vector<Wide>& x, Index i, Index j, Dimension d, Scalar* y) {
  Scalar squared = 0.0;
  for (int k = 0; k < d; ++k) {
    y[k] = difference<Scalar>(x[i * d + k], x[j * d + k]);
    squared += y[k] * y[k];
  }
  return root(squared);
}

template <class Dimension>
double squared_length(const double* v, Dimension d) {
  double sum = 0;
  for (int k = 0; k < d; ++k) sum += v[k] * v[k];
  return sum;
}

/// The weighted mean of each part's rows of `x`.
std::vector<Wide> means(const Problem& problem, const Partition& partition,
                        const std::vector<Wide>& x);

/// A row for each node, copied from the row of its part.
std::vector<Wide> expand(const std::vector<Wide>& rows, const Partition& partition, int dimension);

/// The total weight, the mean, and the weighted root-mean-square distance from it.
struct Spread {
  double total_weight = 0;
  std::vector<Wide> mean;
  double radius = 0;
};
Spread spread_of(const Problem& problem);

/// The components of the edges whose ends are identical points: the clusters at lambda = 0.
Partition identical_neighbours(const Problem& problem);

/// Whether some edge joins two different points. If none does, the data is the minimiser.
bool has_separated_ends(const Problem& problem);

/// x = a and delta = 0, with identical neighbours as the clusters.
Solution solution_at_data(const Problem& problem);

double objective(const Problem& problem, const std::vector<Wide>& x);

/// The duality gap, as a sum of non-negative terms; in extended precision if delta is.
double duality_gap(const Problem& problem, const Solution& solution);

}  // namespace sonclust::detail
