#include <sonclust/make_model.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include <sonclust/error.hpp>

#include "base/memory.hpp"
#include "base/workers.hpp"
#include "sonclust/graph/disjoint_sets.hpp"
#include "sonclust/model/automatic_weights.hpp"
#include "sonclust/model/density.hpp"
#include "sonclust/model/edge_list.hpp"
#include "sonclust/model/features.hpp"
#include "sonclust/model/neighbors.hpp"

namespace sonclust {
namespace detail {
namespace {

void check_options(const ModelOptions& options) {
  if (options.graph == GraphKind::knn && options.neighbors < 1) {
    throw InputError(
        fmt::format("the number of neighbours must be at least 1, not {}", options.neighbors));
  }
  if (options.phi && !(std::isfinite(*options.phi) && *options.phi >= 0)) {
    throw InputError(
        fmt::format("phi must be finite and not negative, but it is {}", *options.phi));
  }
  if (options.phi && options.graph == GraphKind::edges) {
    throw InputError("phi does not apply to a list of edges, which has its own weights");
  }
  if (!options.edges.empty() && options.graph != GraphKind::edges) {
    throw InputError("a list of edges is given, so the kind of graph must be GraphKind::edges");
  }
  if (options.threads < 0) {
    throw InputError(fmt::format("the number of threads cannot be {}", options.threads));
  }
}

/// What the interior-point method will need for this many edges.
double solver_bytes(double edges, const Matrix& points) {
  return edges * (12 * static_cast<double>(points.cols()) + 10) * sizeof(double);
}

/// The function exp(-phi dist^2) of a squared distance within a PointSet. The exponents are added
/// apart, since dist^2 may overflow or underflow where phi dist^2 does not.
class Decay {
 public:
  Decay(double phi, const PointSet& points) {
    mantissa_ = std::frexp(phi, &exponent_);
    exponent_ -= 2 * points.exponent;
  }

  double operator()(double squared) const {
    return std::exp(-std::ldexp(mantissa_ * squared, exponent_));
  }

 private:
  double mantissa_ = 0;
  int exponent_ = 0;
};

/// Turns pairs of points with affinities into a model's edges, each weighted by its affinity times
/// pull(r_i, r_j). A weight that underflows to 0 is no edge.
template <class Pull>
std::vector<Edge> weighted_edges(std::vector<Edge> pairs, const PointSet& points,
                                 std::span<const double> row_weights, Workers& workers,
                                 const Pull& pull) {
  std::vector<double> weights(points.size());
  for (int p = 0; p < points.size(); ++p) weights[p] = row_weights[points.rows[p]];
  for (Edge& pair : pairs) {
    pair = {points.rows[pair.i], points.rows[pair.j],
            pull(weights[pair.i], weights[pair.j]) * pair.weight};
    if (std::isfinite(pair.weight)) continue;
    throw InputError(fmt::format(
        "the weight of the edge between rows {} and {} overflows; scale the point weights down",
        pair.i, pair.j));
  }
  std::erase_if(pairs, [](const Edge& edge) { return edge.weight == 0; });
  return sorted_edges(pairs, std::ssize(row_weights), workers);
}

void weigh_by_density(Model& model, Workers& workers) {
  const std::vector<double> densities = relative_densities(model.points, workers);
  for (Index row = 0; row < std::ssize(densities); ++row) model.weights[row] *= densities[row];
  validate(model);  // A product may have left the range of doubles.
}

void add_complete_graph(Model& model, std::optional<double> phi, Workers& workers) {
  model.multiplicative = !phi;
  if (!phi) return;
  std::vector<int> rows(model.points.rows());
  std::iota(rows.begin(), rows.end(), 0);
  const PointSet points = make_point_set(model.points, rows);
  const Decay decay(*phi, points);
  std::vector<Edge> pairs;
  pairs.reserve(rows.size() * (rows.size() - 1) / 2);
  for (int p = 0; p < points.size(); ++p) {
    for (int q = 0; q < p; ++q) pairs.push_back({p, q, decay(points.squared_distance(p, q))});
  }
  model.edges = weighted_edges(std::move(pairs), points, model.weights, workers, std::multiplies{});
}

void add_neighbor_graph(Model& model, const ModelOptions& options, Workers& workers) {
  std::vector<int> first = first_identical_rows(model.points);
  const PointSet points = distinct_points(model.points, first);
  std::vector<double> weights(first.size());
  for (Index row = 0; row < std::ssize(first); ++row) weights[first[row]] += model.weights[row];
  if (points.size() < std::ssize(first)) model.merged_into = std::move(first);

  const int count = std::min(options.neighbors, points.size() - 1);
  // There are at least half as many edges as entries in the lists.
  require_memory(solver_bytes(0.5 * count * points.size(), model.points),
                 fmt::format("a graph of {} points with {} neighbours each", points.size(), count),
                 "use fewer neighbours (--knn), rows or features");
  if (options.phi) {
    std::vector<Edge> pairs = neighbor_pairs(points, nearest_neighbors(points, count, workers));
    const Decay decay(*options.phi, points);
    for_each_block(workers, std::ssize(pairs), 4096, [&](Index start, Index end) {
      for (Index k = start; k < end; ++k) pairs[k].weight = decay(pairs[k].weight);
    });
    model.edges = weighted_edges(std::move(pairs), points, weights, workers, std::multiplies{});
  } else {
    std::vector<Edge> pairs =
        automatic_affinities(points, nearest_neighbors(points, count, workers), workers);
    // A pull in proportion to the weights leaves lambda free of their scale, and moves a heavy
    // point as readily as a light one.
    model.edges = weighted_edges(std::move(pairs), points, weights, workers,
                                 [](double a, double b) { return std::midpoint(a, b); });
  }
}

}  // namespace
}  // namespace detail

Model make_model(Matrix points, const ModelOptions& options) {
  detail::check_options(options);
  Model model;
  model.points = std::move(points);
  const Index rows = model.points.rows();
  model.weights = options.weights.empty() ? std::vector<double>(rows, 1) : options.weights;
  validate(model);
  if (options.graph == GraphKind::complete) {
    const double pairs = 0.5 * static_cast<double>(rows) * static_cast<double>(rows - 1);
    detail::require_memory(detail::solver_bytes(pairs, model.points),
                           fmt::format("the complete graph of {} points", rows), "use --graph knn");
  }
  detail::Workers workers(options.threads, options.may_continue);
  if (options.standardize) detail::standardize(model.points);
  if (options.density_weights) detail::weigh_by_density(model, workers);
  switch (options.graph) {
    case GraphKind::knn:
      detail::add_neighbor_graph(model, options, workers);
      break;
    case GraphKind::complete:
      detail::add_complete_graph(model, options.phi, workers);
      break;
    case GraphKind::edges:
      model.edges = detail::checked_edges(options.edges, rows, workers);
      break;
  }
  return model;
}

int count_components(const Model& model) {
  validate(model);
  if (model.multiplicative) return 1;
  int count = static_cast<int>(model.points.rows());
  detail::DisjointSets sets(count);
  for (const Edge& edge : model.edges) count -= sets.unite(edge.i, edge.j) ? 1 : 0;
  for (int row = 0; row < std::ssize(model.merged_into); ++row) {
    count -= sets.unite(row, model.merged_into[row]) ? 1 : 0;
  }
  return count;
}

}  // namespace sonclust
