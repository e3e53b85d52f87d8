#include "sonclust/graph/problem.hpp"

#include <algorithm>

#include "sonclust/graph/small_dimension.hpp"

namespace sonclust::detail {
namespace {

template <class Scalar>
double gap_in(const Problem& problem, const Solution& solution) {
  const int d = problem.dimension;
  std::vector<Scalar> flow(problem.points.size(), 0.0);
  std::vector<Scalar> y(d);
  std::vector<Scalar> delta(d);
  double gap = 0;
  for (Index e = 0; e < problem.edges(); ++e) {
    const Index i = problem.graph.from[e];
    const Index j = problem.graph.to[e];
    Scalar squared = 0.0;
    for (int k = 0; k < d; ++k) {
      delta[k] = solution.delta[e * d + k];
      if (!solution.delta_low.empty()) delta[k] += solution.delta_low[e * d + k];
      squared += delta[k] * delta[k];
    }
    const Scalar onto_ball = squared > 1.0 ? 1.0 / root(squared) : Scalar(1.0);
    const Scalar carried = rounded<Scalar>(problem.capacities[e]) * onto_ball;
    Scalar slack = separation(solution.x, i, j, d, y.data());
    for (int k = 0; k < d; ++k) {
      slack += y[k] * delta[k] * onto_ball;
      flow[i * d + k] += carried * delta[k];
      flow[j * d + k] -= carried * delta[k];
    }
    gap += problem.capacity(e) * std::max(high_part(slack), 0.0);
  }
  for (Index at = 0; at < std::ssize(flow); ++at) {
    const auto weight = rounded<Scalar>(problem.weights[at / d]);
    const double miss =
        high_part(difference<Scalar>(solution.x[at], problem.points[at]) - flow[at] / weight);
    gap += high_part(weight) * miss * miss / 2;
  }
  return gap;
}

bool has_identical_ends(const Problem& problem, Index e) {
  const Index d = problem.dimension;
  const Wide* row = &problem.points[problem.graph.from[e] * d];
  return std::equal(row, row + d, &problem.points[problem.graph.to[e] * d]);
}

}  // namespace

std::vector<Wide> means(const Problem& problem, const Partition& partition,
                        const std::vector<Wide>& x) {
  const Index d = problem.dimension;
  // Averaging offsets from a part's first row keeps the mean of identical rows exact.
  std::vector<Index> first(partition.count, -1);
  std::vector<Wide> totals(partition.count, 0.0);
  std::vector<Wide> result(partition.count * d, 0.0);
  for (Index i = 0; i < problem.nodes(); ++i) {
    const int part = partition[i];
    totals[part] += problem.weights[i];
    if (first[part] < 0) {
      first[part] = i;
      continue;
    }
    for (Index k = 0; k < d; ++k) {
      if (x[i * d + k] == x[first[part] * d + k]) continue;
      result[part * d + k] += problem.weights[i] * (x[i * d + k] - x[first[part] * d + k]);
    }
  }
  for (Index part = 0; part < partition.count; ++part) {
    for (Index k = 0; k < d; ++k) {
      Wide& mean = result[part * d + k];
      mean = x[first[part] * d + k] + (mean == 0.0 ? mean : mean / totals[part]);
    }
  }
  return result;
}

std::vector<Wide> expand(const std::vector<Wide>& rows, const Partition& partition, int dimension) {
  std::vector<Wide> x;
  x.reserve(partition.labels.size() * dimension);
  for (const Index part : partition.labels) {
    x.insert(x.end(), rows.begin() + part * dimension, rows.begin() + (part + 1) * dimension);
  }
  return x;
}

Spread spread_of(const Problem& problem) {
  const Index d = problem.dimension;
  Spread spread;
  spread.mean = means(problem, {std::vector<int>(problem.nodes(), 0), 1}, problem.points);
  double inertia = 0;
  for (Index i = 0; i < problem.nodes(); ++i) {
    spread.total_weight += problem.weight(i);
    for (Index k = 0; k < d; ++k) {
      const auto offset = difference<double>(problem.points[i * d + k], spread.mean[k]);
      inertia += problem.weight(i) * offset * offset;
    }
  }
  spread.radius = std::sqrt(inertia / spread.total_weight);
  return spread;
}

Partition identical_neighbours(const Problem& problem) {
  return components(problem.graph, [&](Index e) { return has_identical_ends(problem, e); });
}

bool has_separated_ends(const Problem& problem) {
  for (Index e = 0; e < problem.edges(); ++e) {
    if (!has_identical_ends(problem, e)) return true;
  }
  return false;
}

Solution solution_at_data(const Problem& problem) {
  return {identical_neighbours(problem),
          problem.points,
          std::vector<double>(problem.edges() * problem.dimension, 0.0),
          {}};
}

double objective(const Problem& problem, const std::vector<Wide>& x) {
  return with_dimension(problem.dimension, [&](auto d) {
    double sum = 0;
    for (Index at = 0; at < std::ssize(x); ++at) {
      const auto offset = difference<double>(x[at], problem.points[at]);
      sum += problem.weight(at / d) * offset * offset / 2;
    }
    std::vector<double> y(d);
    for (Index e = 0; e < problem.edges(); ++e) {
      sum += problem.capacity(e) *
             separation(x, problem.graph.from[e], problem.graph.to[e], d, y.data());
    }
    return sum;
  });
}

double duality_gap(const Problem& problem, const Solution& solution) {
  return solution.delta_low.empty() ? gap_in<double>(problem, solution)
                                    : gap_in<Wide>(problem, solution);
}

}  // namespace sonclust::detail
