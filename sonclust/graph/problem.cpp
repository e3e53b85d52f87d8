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
    const Scalar carried = problem.capacity_in<Scalar>(e) * onto_ball;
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
  const Extended* row = &problem.points[problem.graph.from[e] * d];
  return std::equal(row, row + d, &problem.points[problem.graph.to[e] * d]);
}

}  // namespace

std::vector<Extended> means(const Problem& problem, const Partition& partition,
                            const std::vector<Extended>& x) {
  const Index d = problem.dimension;
  // Averaging offsets from a part's first row keeps the mean of identical rows exact.
  std::vector<Index> first(partition.count, -1);
  std::vector<Extended> totals(partition.count, 0.0);
  std::vector<Extended> result(partition.count * d, 0.0);
  for (Index i = 0; i < problem.nodes(); ++i) {
    const int part = partition[i];
    totals[part] += problem.weights[i];
    if (first[part] < 0) {
      first[part] = i;
      continue;
    }
    const Extended* row = &x[i * d];
    const Extended* origin = &x[first[part] * d];
    Extended* sum = &result[part * d];
    if (problem.weights[i] == 1.0) {
      for (Index k = 0; k < d; ++k) sum[k] += row[k] - origin[k];
    } else {
      for (Index k = 0; k < d; ++k) sum[k] += problem.weights[i] * (row[k] - origin[k]);
    }
  }
  for (Index part = 0; part < partition.count; ++part) {
    for (Index k = 0; k < d; ++k) {
      Extended& mean = result[part * d + k];
      mean = x[first[part] * d + k] + (mean == 0.0 ? mean : mean / totals[part]);
    }
  }
  return result;
}

std::vector<Extended> expand(const std::vector<Extended>& rows, const Partition& partition,
                             int dimension) {
  std::vector<Extended> x;
  x.reserve(partition.labels.size() * dimension);
  for (const Index part : partition.labels) {
    x.insert(x.end(), rows.begin() + part * dimension, rows.begin() + (part + 1) * dimension);
  }
  return x;
}

std::vector<Extended> spread_means(const Problem& problem, const Partition& partition,
                                   const std::vector<Extended>& x) {
  return expand(means(problem, partition, x), partition, problem.dimension);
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

Clusters clusters_of(const Problem& problem, const Solution& solution) {
  return {solution.partition, means(problem, solution.partition, solution.x)};
}

Clusters polished_clusters(const Solution& solution, int dimension) {
  const Partition delegates{first_members(solution.partition), solution.partition.count};
  return {solution.partition, expand(solution.x, delegates, dimension)};
}

double objective(const Problem& problem, const Clusters& clusters) {
  const Partition& part = clusters.partition;
  return with_dimension(problem.dimension, [&](auto d) {
    double sum = 0;
    for (Index i = 0; i < problem.nodes(); ++i) {
      const Extended* centroid = &clusters.centroids[Index{part[i]} * d];
      for (int k = 0; k < d; ++k) {
        const auto offset = difference<double>(centroid[k], problem.points[i * d + k]);
        sum += problem.weight(i) * offset * offset / 2;
      }
    }
    std::vector<double> y(d);
    for (Index e = 0; e < problem.edges(); ++e) {
      const int k = part[problem.graph.from[e]];
      const int l = part[problem.graph.to[e]];
      if (k != l) sum += problem.capacity(e) * separation(clusters.centroids, k, l, d, y.data());
    }
    return sum;
  });
}

std::vector<double> reaches(const Problem& problem) {
  std::vector<double> reach(problem.nodes(), 0.0);
  for (Index e = 0; e < problem.edges(); ++e) {
    reach[problem.graph.from[e]] += problem.capacity(e);
    reach[problem.graph.to[e]] += problem.capacity(e);
  }
  for (Index i = 0; i < problem.nodes(); ++i) reach[i] /= problem.weight(i);
  return reach;
}

bool distinct_points_cannot_meet(const Problem& problem, const std::vector<double>& reach) {
  std::vector<double> y(problem.dimension);
  for (Index e = 0; e < problem.edges(); ++e) {
    const int i = problem.graph.from[e];
    const int j = problem.graph.to[e];
    const double length = separation(problem.points, i, j, problem.dimension, y.data());
    if (length > 0 && length <= reach[i] + reach[j]) return false;
  }
  return true;
}

double duality_gap(const Problem& problem, const Solution& solution) {
  return solution.delta_low.empty() ? gap_in<double>(problem, solution)
                                    : gap_in<Extended>(problem, solution);
}

}  // namespace sonclust::detail
