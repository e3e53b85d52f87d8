#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "socp/cone.hpp"
#include "sonclust/graph/extended.hpp"
#include "sonclust/graph/graph.hpp"
#include "sonclust/graph/vectors.hpp"

namespace sonclust::detail {

/// What lambda makes of the edge weights. Contractions and excerpts of a problem share it.
struct Strength {
  static constexpr double kSmallest = 1e-305;
  static constexpr double kLargest = 1e290;

  double lambda = 0;  ///< In the model's units.
  double scale = 0;   ///< Lambda in the problem's units, which is 2^exponent times as large.
  int exponent = 0;
  /// A larger scale or capacity than these would change nothing but the conditioning.
  double largest_scale = kLargest;
  double largest_capacity = std::numeric_limits<double>::infinity();

  void set_lambda(double value) {
    lambda = value;
    scale = std::clamp(std::ldexp(value, exponent), kSmallest, largest_scale);
  }
  double to_lambda(double any_scale) const { return std::ldexp(any_scale, -exponent); }
};

/// The form in which every search sees a clustering problem:
///
///     minimise  1/2 sum_i r_i |x_i - a_i|^2 + sum_e capacity_e |x_from - x_to|.
///
/// Lambda is folded into the capacities, so a multiplier delta_e lies in the unit ball. The numbers
/// are extended so that a contraction loses nothing that the checker would miss.
struct Problem {
  int dimension = 0;
  Graph graph;
  std::vector<Extended> points;  ///< a, node by node.
  std::vector<Extended> weights;
  std::vector<Extended> edge_weights;
  Strength strength;
  /// Whether the graph is complete, and each edge weight is r_from r_to.
  bool multiplicative = false;

  int nodes() const { return graph.nodes; }
  Index edges() const { return graph.edges(); }
  /// The entries of all multipliers, which is the measure of a pass over the problem.
  Index size() const { return edges() * dimension; }
  double weight(Index i) const { return high_part(weights[i]); }
  double edge_weight(Index e) const { return high_part(edge_weights[e]); }

  double capacity(Index e) const {
    return std::max(std::min(strength.scale * edge_weight(e), strength.largest_capacity),
                    Strength::kSmallest);
  }
  template <class Scalar>
  Scalar capacity_in(Index e) const {
    if constexpr (std::is_same_v<Scalar, Extended>) {
      return larger(smaller(strength.scale * edge_weights[e], strength.largest_capacity),
                    Strength::kSmallest);
    } else {
      return capacity(e);
    }
  }
};

/// An approximate solution, with a guess at its clusters. At the optimum
/// r_i (x_i - a_i) = flow_i(delta), and delta_e = -y_e / |y_e| wherever y_e = x_from - x_to is not
/// 0.
struct Solution {
  Partition partition;
  std::vector<Extended> x;        ///< Node by node.
  std::vector<double> delta;      ///< Edge by edge.
  std::vector<double> delta_low;  ///< Empty unless delta is in extended precision.
};

/// A partition, and a centroid for each part: a solution without the bulk of its multipliers.
struct Clusters {
  Partition partition;
  std::vector<Extended> centroids;
};

/// Writes y = x_i - x_j, and returns its length.
template <class Scalar, class Dimension>
Scalar separation(const std::vector<Extended>& x, Index i, Index j, Dimension d, Scalar* y) {
  for (int k = 0; k < d; ++k) y[k] = difference<Scalar>(x[i * d + k], x[j * d + k]);
  if constexpr (std::is_same_v<Scalar, double>) return std::sqrt(squared_length(y, d));
  Scalar squared = 0.0;
  for (int k = 0; k < d; ++k) squared += y[k] * y[k];
  return root(squared);
}

/// The weighted mean of each part's rows of `x`.
std::vector<Extended> means(const Problem& problem, const Partition& partition,
                            const std::vector<Extended>& x);

/// A row for each node, copied from the row of its part.
std::vector<Extended> expand(const std::vector<Extended>& rows, const Partition& partition,
                             int dimension);

/// Each node's row of `x`, replaced by the weighted mean over its part.
std::vector<Extended> spread_means(const Problem& problem, const Partition& partition,
                                   const std::vector<Extended>& x);

/// The total weight, the mean, and the weighted root-mean-square distance from it.
struct Spread {
  double total_weight = 0;
  std::vector<Extended> mean;
  double radius = 0;
};
Spread spread_of(const Problem& problem);

/// The components of the edges whose ends are identical points: the clusters at lambda = 0.
Partition identical_neighbours(const Problem& problem);

/// Whether some edge joins two different points. If none does, the data is the minimiser.
bool has_separated_ends(const Problem& problem);

/// x = a and delta = 0, with identical neighbours as the clusters.
Solution solution_at_data(const Problem& problem);

/// The solution's partition, with the weighted mean of x over each part.
Clusters clusters_of(const Problem& problem, const Solution& solution);

/// The same for a solution whose x is constant on each part.
Clusters polished_clusters(const Solution& solution, int dimension);

/// At the x that puts each node at the centroid of its part.
double objective(const Problem& problem, const Clusters& clusters);

/// For each node, its total capacity over its weight: the farthest that it can move.
std::vector<double> reaches(const Problem& problem);

/// Whether that is too little for the ends of any edge to meet, unless they are identical.
bool distinct_points_cannot_meet(const Problem& problem, const std::vector<double>& reach);

/// The duality gap, as a sum of non-negative terms; in extended precision if delta is.
double duality_gap(const Problem& problem, const Solution& solution);

}  // namespace sonclust::detail
