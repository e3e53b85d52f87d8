#include "sonclust/search/published_search.hpp"

#include <algorithm>

#include "sonclust/graph/small_dimension.hpp"

namespace sonclust::detail {
namespace {

std::vector<double> candidate_weights(const Problem& problem, const Partition& partition) {
  std::vector<double> totals(partition.count, 0.0);
  for (Index i = 0; i < problem.nodes(); ++i) totals[partition[i]] += problem.weight(i);
  return totals;
}

/// The least D of PublishedMargins::separation, over all pairs of candidates.
double least_joint_inertia(const Problem& problem, const Solution& solution) {
  const Partition& partition = solution.partition;
  const std::vector<double> weights = candidate_weights(problem, partition);
  const std::vector<Extended> centres = means(problem, partition, solution.x);
  return with_dimension(problem.dimension, [&](auto d) {
    std::vector<double> inertias(partition.count, 0.0);
    for (Index at = 0; at < std::ssize(solution.x); ++at) {
      const Index k = partition[at / d];
      const auto offset = difference<double>(solution.x[at], centres[k * d + at % d]);
      inertias[k] += problem.weight(at / d) * offset * offset;
    }
    std::vector<double> y(d);
    double least = std::numeric_limits<double>::infinity();
    for (int k = 0; k < partition.count; ++k) {
      for (int l = k + 1; l < partition.count; ++l) {
        const double distance = separation(centres, k, l, d, y.data());
        const double reduced = weights[k] * weights[l] / (weights[k] + weights[l]);
        least = std::min(least, inertias[k] + inertias[l] + reduced * distance * distance);
      }
    }
    return least;
  });
}

}  // namespace

Partition ball_candidates(const Problem& problem, const Solution& solution, double gap) {
  const Spread spread = spread_of(problem);
  const double unit = spread.total_weight / problem.nodes() * spread.radius * spread.radius;
  const double radius = unit > 0 ? spread.radius * std::pow(gap / unit, 0.75) : 0;
  Partition partition{std::vector<int>(problem.nodes(), -1), 0};
  with_dimension(problem.dimension, [&](auto d) {
    std::vector<double> y(d);
    for (int i = 0; i < problem.nodes(); ++i) {
      if (partition[i] >= 0) continue;
      partition.labels[i] = partition.count++;
      for (int j = i + 1; j < problem.nodes(); ++j) {
        if (partition[j] < 0 && separation(solution.x, i, j, d, y.data()) <= radius) {
          partition.labels[j] = partition[i];
        }
      }
    }
  });
  return partition;
}

Partition shrinkage_candidates(const Problem& problem, const Solution& solution, double threshold) {
  return with_dimension(problem.dimension, [&](auto d) {
    std::vector<double> h(d);
    return components(problem.graph, [&](Index e) {
      separation(solution.x, problem.graph.from[e], problem.graph.to[e], d, h.data());
      for (int k = 0; k < d; ++k) h[k] -= threshold * solution.delta[e * d + k];
      return squared_length(h.data(), d) <= threshold * threshold;
    });
  });
}

std::vector<double> cgr_subgradients(const Problem& problem, const Solution& solution) {
  const Index d = problem.dimension;
  const Partition& partition = solution.partition;
  const std::vector<double> weights = candidate_weights(problem, partition);
  const auto for_inner_entries = [&](const auto& body) {
    for (Index e = 0; e < problem.edges(); ++e) {
      const Index i = problem.graph.from[e];
      const Index j = problem.graph.to[e];
      if (partition[i] != partition[j]) continue;
      for (Index k = 0; k < d; ++k) body(e * d + k, i, j, k);
    }
  };
  std::vector<double> shifts(solution.x.size(), 0.0);  // (g - a) / scale
  for_inner_entries([&](Index at, Index i, Index j, Index k) {
    shifts[i * d + k] += problem.weight(j) * solution.delta[at];
    shifts[j * d + k] -= problem.weight(i) * solution.delta[at];
  });
  std::vector<double> q(solution.delta.size(), 0.0);
  for_inner_entries([&](Index at, Index i, Index j, Index k) {
    const auto apart = difference<double>(problem.points[i * d + k], problem.points[j * d + k]);
    q[at] = (apart / problem.strength.scale + shifts[i * d + k] - shifts[j * d + k]) /
                weights[partition[i]] -
            solution.delta[at];
  });
  return q;
}

PublishedMargins published_margins(const Problem& problem, const Solution& solution, double gap) {
  const Index d = problem.dimension;
  const std::vector<double> q = cgr_subgradients(problem, solution);
  double largest = 0;
  for (Index e = 0; e < problem.edges(); ++e) {
    largest = std::max(largest, squared_length(&q[e * d], d));
  }
  return {1 - std::sqrt(largest), least_joint_inertia(problem, solution) / (2 * gap) - 1};
}

}  // namespace sonclust::detail
