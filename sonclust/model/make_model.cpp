#include <sonclust/make_model.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "base/memory.hpp"
#include "base/words.hpp"
#include "sonclust/graph/graph.hpp"
#include "sonclust/model/build.hpp"
#include "sonclust/model/density.hpp"
#include "sonclust/model/diffusion_graph.hpp"
#include "sonclust/model/edge_list.hpp"
#include "sonclust/model/features.hpp"
#include "sonclust/model/knn_weights.hpp"
#include "sonclust/model/lattice.hpp"
#include "sonclust/model/neighbors.hpp"

namespace sonclust {
namespace detail {
namespace {

/// What a solver needs for this many edges, if it keeps so many vectors for each.
double solver_bytes(double edges, const Matrix& points, double vectors) {
  return edges * (vectors * static_cast<double>(points.cols()) + 10) * sizeof(double);
}

/// The complete graph is solved whole. A sparse one is contracted, and only its flows are kept.
constexpr double kVectorsOfWholeSolve = 12;
constexpr double kVectorsOfFlows = 1.5;

void require_memory_for_neighbors(const Matrix& data, int points, int count) {
  // There are at least half as many edges as entries in the lists.
  require_memory(solver_bytes(0.5 * count * points, data, kVectorsOfFlows),
                 fmt::format("a graph of {} points with {} neighbours each", points, count),
                 Message("use fewer neighbours ({}), rows or features", Option{"knn"}));
}

/// A pull in proportion to the weights leaves lambda free of their scale, and moves a heavy point
/// as readily as a light one.
double mean_pull(double a, double b) { return std::midpoint(a, b); }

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

/// Turns pairs of points with affinities into edges between their rows, each weighted by its
/// affinity times pull(r_i, r_j). A weight that underflows to 0 is no edge.
template <class Pull>
std::vector<Edge> weighted_edges(std::vector<Edge> pairs, std::span<const int> rows,
                                 std::span<const double> row_weights, const Pull& pull) {
  std::vector<double> weights(rows.size());
  for (Index p = 0; p < std::ssize(rows); ++p) weights[p] = row_weights[rows[p]];
  for (Edge& pair : pairs) {
    pair = {rows[pair.i], rows[pair.j], pull(weights[pair.i], weights[pair.j]) * pair.weight};
  }
  std::erase_if(pairs, [](const Edge& edge) { return edge.weight == 0; });
  return pairs;
}

void set_edges(Model& model, std::span<const Edge> edges, Workers& workers) {
  for (const Edge& edge : edges) {
    if (std::isfinite(edge.weight)) continue;
    throw InputError(Message(
        "the weight of the edge between rows {} and {} overflows; scale the point weights down",
        Row{edge.i}, Row{edge.j}));
  }
  model.edges = sorted_edges(edges, model.points.rows(), workers);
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
  set_edges(model, weighted_edges(std::move(pairs), points.rows, model.weights, std::multiplies{}),
            workers);
}

/// Returns the number of neighbours.
int add_neighbor_graph(Model& model, const ModelOptions& options, Workers& workers) {
  std::vector<int> first = first_identical_rows(model.points);
  const PointSet points = distinct_points(model.points, first);
  const std::vector<double> weights = group_weights(model.weights, first);
  std::vector<int> point_of_row(first.size());
  for (int p = 0; p < points.size(); ++p) point_of_row[points.rows[p]] = p;
  for (Index row = 0; row < std::ssize(first); ++row) point_of_row[row] = point_of_row[first[row]];
  if (points.size() < std::ssize(first)) model.merged_into = std::move(first);

  require_memory_for_neighbors(model.points, points.size(),
                               std::min(options.neighbors, points.size() - 1));
  NeighborLists lists =
      find_neighbors(points, point_of_row, options.neighbors, options.neighbor_lists, workers);
  const int count = lists.count();
  std::vector<Edge> pairs;
  if (options.phi) {
    pairs = neighbor_pairs(points, std::exchange(lists, {0, 0}));
    const Decay decay(*options.phi, points);
    for_each_block(workers, std::ssize(pairs), 4096, [&](Index start, Index end) {
      for (Index k = start; k < end; ++k) pairs[k].weight = decay(pairs[k].weight);
    });
    pairs = weighted_edges(std::move(pairs), points.rows, weights, std::multiplies{});
  } else {
    pairs = knn_affinities(points, std::exchange(lists, {0, 0}), workers);
    pairs = weighted_edges(std::move(pairs), points.rows, weights, mean_pull);
  }
  set_edges(model, pairs, workers);
  return count;
}

/// Ties each row that differs only by rounding from its leader, and is not merged with it, to that
/// leader. The tie is twice as strong as the row's share of all that pulls on the two, so it holds.
void tie_near_copies(const Model& model, std::span<const int> leaders, std::span<const int> first,
                     std::vector<Edge>& edges) {
  std::vector<double> pulls(leaders.size());
  for (const Edge& edge : edges) {
    pulls[edge.i] += edge.weight;
    pulls[edge.j] += edge.weight;
  }
  const std::vector<double> own = group_weights(model.weights, first);
  const std::vector<double> whole = group_weights(model.weights, leaders);
  for (int row = 0; row < std::ssize(leaders); ++row) {
    const int leader = leaders[row];
    if (first[row] != row || leader == row) continue;
    edges.push_back({leader, row, own[row] * (1 + 2 * (pulls[leader] / whole[leader]))});
  }
}

void add_auto_graph(Model& model, const AutoGraph& graph, Workers& workers) {
  const std::vector<int> rows = first_members({graph.point_of_row, graph.points.size()});
  std::vector<int> leaders = graph.point_of_row;
  for (int& leader : leaders) leader = rows[leader];
  std::vector<Edge> edges =
      weighted_edges(graph.pairs, rows, group_weights(model.weights, leaders), mean_pull);
  if (rows.size() < leaders.size()) {
    std::vector<int> first = first_identical_rows(model.points);
    tie_near_copies(model, leaders, first, edges);
    // Unless every row is the first of its kind.
    if (std::ranges::adjacent_find(first, std::greater_equal{}) != first.end()) {
      model.merged_into = std::move(first);
    }
  }
  set_edges(model, edges, workers);
}

AutoGraph choose_graph(const Model& model, const ModelOptions& options, Workers& workers) {
  const GivenLists& given = options.neighbor_lists;
  if (options.graph == GraphKind::automatic) return make_auto_graph(model.points, given, workers);
  const auto make = options.graph == GraphKind::best ? make_best_graph : make_diffusion_graph;
  return make(model.points, model.weights, given, workers);
}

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
  const bool is_lattice = options.graph == GraphKind::chain || options.graph == GraphKind::grid;
  if (options.phi && is_lattice) {
    throw InputError("phi does not apply to a chain or a grid, whose edges have the weight 1");
  }
  if (options.phi && options.graph != GraphKind::knn && options.graph != GraphKind::complete) {
    throw InputError("phi does not apply to an automatic graph, which has its own weights");
  }
  if (!options.neighbor_lists.empty() &&
      (options.graph == GraphKind::edges || options.graph == GraphKind::complete || is_lattice)) {
    throw InputError(
        Message("{} applies only to a graph of nearest neighbours", Option{"neighbor-lists"}));
  }
  if (!options.edges.empty() && options.graph != GraphKind::edges) {
    throw InputError("a list of edges is given, so the kind of graph must be GraphKind::edges");
  }
  if (options.metric == Metric::precomputed) {
    throw InputError("make_model needs coordinates; give a matrix of distances to fit");
  }
  if (options.threads < 0) {
    throw InputError(fmt::format("the number of threads cannot be {}", options.threads));
  }
}

}  // namespace

BuiltModel build_model(Matrix points, const ModelOptions& options, std::span<const int> pixels,
                       bool keeps_auto_graph, Workers& workers) {
  check_options(options);
  BuiltModel built{.graph = options.graph};
  Model& model = built.model;
  model.points = std::move(points);
  const Index rows = model.points.rows();
  model.weights = options.weights.empty() ? std::vector<double>(rows, 1) : options.weights;
  validate(model);
  if (options.graph == GraphKind::complete) {
    const double pairs = 0.5 * static_cast<double>(rows) * static_cast<double>(rows - 1);
    require_memory(solver_bytes(pairs, model.points, kVectorsOfWholeSolve),
                   fmt::format("the complete graph of {} points", rows),
                   Message("use {}", Option{"graph", "knn"}));
  }
  if (options.standardize) standardize(model.points);
  if (options.metric == Metric::cosine) normalize_rows(model.points);
  if (options.density_weights) weigh_by_density(model, workers);
  switch (options.graph) {
    case GraphKind::knn:
      built.neighbors = add_neighbor_graph(model, options, workers);
      break;
    case GraphKind::automatic:
    case GraphKind::diffusion:
    case GraphKind::best: {
      AutoGraph graph = choose_graph(model, options, workers);
      built.graph = graph.kind;
      built.neighbors = graph.lists.count();
      if (!keeps_auto_graph) graph.lists = {0, 0};  // They are the bulk of it.
      add_auto_graph(model, graph, workers);
      if (keeps_auto_graph) built.auto_graph = std::move(graph);
      break;
    }
    case GraphKind::complete:
      add_complete_graph(model, options.phi, workers);
      break;
    case GraphKind::edges:
      model.edges = checked_edges(options.edges, rows, workers);
      break;
    case GraphKind::chain:
      model.edges = chain_edges(rows);
      break;
    case GraphKind::grid:
      model.edges = grid_edges(pixels, options.grid_width);
      break;
  }
  return built;
}

}  // namespace detail

Model make_model(Matrix points, const ModelOptions& options) {
  if (!options.neighbor_lists.empty()) detail::validate(options.neighbor_lists, points.rows());
  detail::Workers workers(options.threads, options.may_continue);
  std::vector<int> pixels;
  if (options.graph == GraphKind::grid) {
    detail::validate_grid(points.rows(), options.grid_width);
    pixels = detail::singletons(static_cast<int>(points.rows())).labels;
  }
  return detail::build_model(std::move(points), options, pixels, /*keeps_auto_graph=*/false,
                             workers)
      .model;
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
