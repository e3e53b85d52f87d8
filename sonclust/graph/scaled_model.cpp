#include "sonclust/graph/scaled_model.hpp"

#include <algorithm>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "base/large_vector.hpp"
#include "base/memory.hpp"
#include "sonclust/graph/locality.hpp"

namespace sonclust::detail {
namespace {

constexpr double kSmallest = Strength::kSmallest;
constexpr int kNodesThatFitInCache = 16000;

int exponent_of(double positive) { return positive > 0 ? std::ilogb(positive) : 0; }

Extended scaled_by(const Extended& x, int exponent) {
  return {std::ldexp(high_part(x), exponent), std::ldexp(low_part(x), exponent)};
}

void require_shape(const Matrix& values, Index rows, Index cols, std::string_view name) {
  if (values.rows() != rows || (rows > 0 && values.cols() != cols)) {
    throw InputError(fmt::format("{} must have {} rows and {} columns, but it has {} and {}", name,
                                 rows, cols, values.rows(), values.cols()));
  }
  for (Index at = 0; at < rows * cols; ++at) {
    if (std::isfinite(values.values()[at])) continue;
    throw InputError(
        fmt::format("{} is not finite in row {}, column {}", name, at / cols, at % cols));
  }
}

/// Returns the rows in the order of a permutation. Long rows are the bulk of a run's memory, so
/// they move in place, along its cycles. For short ones each step of that would wait for the last.
std::vector<double> gather_rows(std::vector<double> rows, std::span<const Index> source, Index d) {
  constexpr Index kLongRow = 16;
  if (d < kLongRow) {
    std::vector<double> gathered = large_vector<double>(rows.size());
    for (Index at = 0; at < std::ssize(source); ++at) {
      for (Index k = 0; k < d; ++k) gathered[at * d + k] = rows[source[at] * d + k];
    }
    return gathered;
  }
  std::vector<bool> is_placed(source.size());
  for (Index first = 0; first < std::ssize(source); ++first) {
    for (Index at = first; !is_placed[at]; at = source[at]) {
      is_placed[at] = true;
      if (source[at] != first)
        std::swap_ranges(&rows[at * d], &rows[at * d] + d, &rows[source[at] * d]);
    }
  }
  return rows;
}

}  // namespace

void validate_lambda(double lambda) {
  if (!(lambda >= 0) || !std::isfinite(lambda)) {
    throw InputError(fmt::format("lambda must be finite and not negative, but it is {}", lambda));
  }
}

ScaledModel::ScaledModel(const Model& model) : model_(model) {
  validate(model);
  const auto edges = static_cast<double>(edge_count(model));
  require_memory(edges * (1.5 * model.points.cols() + 12) * sizeof(double),
                 fmt::format("a graph of {:.0f} edges", edges),
                 Message("use {}", Message::Option{"graph", "knn"}));
  for (int row = 0; row < model.points.rows(); ++row) {
    const bool merged = !model.merged_into.empty() && model.merged_into[row] != row;
    node_of_row_.push_back(merged ? node_of_row_[model.merged_into[row]] : problem_.graph.nodes++);
    if (!merged) row_of_node_.push_back(row);
  }
  weight_exponent_ = exponent_of(*std::max_element(model.weights.begin(), model.weights.end()));
  copy_graph();
  if (!model.multiplicative && problem_.nodes() > kNodesThatFitInCache) improve_locality();
  problem_.weights.assign(problem_.nodes(), 0.0);
  for (Index row = 0; row < model.points.rows(); ++row) {
    problem_.weights[node_of_row_[row]] +=
        std::max(std::ldexp(model.weights[row], -weight_exponent_), kSmallest);
  }
  if (model.multiplicative) multiply_weights();
  scale_points();

  // No cut carries more than sum r times the radius, so a larger capacity than twice that changes
  // nothing but the conditioning. Products fuse everything once scale * sum r passes the diameter.
  const Spread spread = spread_of(problem_);
  const double diameter = 4 * std::sqrt(static_cast<double>(problem_.dimension));
  if (model.multiplicative) {
    problem_.strength.largest_scale = 2 * diameter / spread.total_weight;
  } else {
    problem_.strength.largest_capacity =
        2 * spread.total_weight * (spread.radius > 0 ? spread.radius : 1);
  }
}

void ScaledModel::multiply_weights() {
  problem_.multiplicative = true;
  problem_.edge_weights = large_reserve<Extended>(problem_.edges());
  for (Index e = 0; e < problem_.edges(); ++e) {
    problem_.edge_weights.push_back(larger(Extended::mul(problem_.weight(problem_.graph.from[e]),
                                                         problem_.weight(problem_.graph.to[e])),
                                           kSmallest));
  }
}

// The points are not centred: as exact doubles they leave the whole low half of a centroid
// for its distance from them, which a tiny lambda needs.
void ScaledModel::scale_points() {
  const Matrix& points = model_.points;
  problem_.dimension = static_cast<int>(points.cols());
  std::vector<double> least(points.row(0).begin(), points.row(0).end());
  std::vector<double> most = least;
  for (const int row : row_of_node_) {
    for (Index k = 0; k < points.cols(); ++k) {
      least[k] = std::min(least[k], points(row, k));
      most[k] = std::max(most[k], points(row, k));
    }
  }
  double half_range = 0;
  for (Index k = 0; k < points.cols(); ++k) {
    half_range = std::max(half_range, most[k] / 2 - least[k] / 2);
    offsets_.push_back(least[k] == most[k] ? least[k] : 0);
  }
  length_exponent_ = exponent_of(half_range);
  problem_.strength.exponent -= length_exponent_;
  problem_.points = large_reserve<Extended>(problem_.nodes() * points.cols());
  // The whole power of two may be too large for a double.
  const double first_half = std::ldexp(1.0, -length_exponent_ / 2);
  const double second_half = std::ldexp(1.0, length_exponent_ / 2 - length_exponent_);
  for (const int row : row_of_node_) {
    for (Index k = 0; k < points.cols(); ++k) {
      problem_.points.emplace_back((points(row, k) - offsets_[k]) * first_half * second_half);
    }
  }
}

void ScaledModel::copy_graph() {
  Graph& graph = problem_.graph;
  graph.from.reserve(edge_count(model_));
  graph.to.reserve(edge_count(model_));
  int edge_exponent = 2 * weight_exponent_;
  if (model_.multiplicative) {
    for (int i = 0; i < graph.nodes; ++i) {
      for (int j = i + 1; j < graph.nodes; ++j) graph.add_edge(i, j);
    }
  } else {
    double heaviest = std::numeric_limits<double>::min();
    for (const Edge& edge : model_.edges) heaviest = std::max(heaviest, edge.weight);
    edge_exponent = exponent_of(heaviest);
    const double scale = std::ldexp(1.0, -edge_exponent);
    problem_.edge_weights = large_reserve<Extended>(model_.edges.size());
    for (const Edge& edge : model_.edges) {
      graph.add_edge(node_of_row_[edge.i], node_of_row_[edge.j]);
      problem_.edge_weights.emplace_back(std::max(edge.weight * scale, kSmallest));
    }
  }
  problem_.strength.exponent = edge_exponent - weight_exponent_;
}

void ScaledModel::improve_locality() {
  Renumbering renumbering = renumber_for_locality(problem_.graph);
  problem_.graph = std::move(renumbering.graph);
  edge_of_ = std::move(renumbering.edge_of);
  for (int& node : node_of_row_) node = renumbering.node_of[node];
  for (const int row : std::vector(row_of_node_)) row_of_node_[node_of_row_[row]] = row;
  std::vector<Extended> weights = large_vector<Extended>(problem_.edges());
  for (Index e = 0; e < problem_.edges(); ++e) weights[edge_of_[e]] = problem_.edge_weights[e];
  problem_.edge_weights = std::move(weights);
}

template <class Visit>
void ScaledModel::for_each_edge(const Visit& visit) const {
  for (Index given = 0; given < problem_.edges(); ++given) {
    if (edge_of_.empty()) {
      visit(given, given, 1.0);
    } else {
      const Edge& edge = model_.edges[given];
      visit(given, edge_of_[given], node_of_row_[edge.i] < node_of_row_[edge.j] ? 1.0 : -1.0);
    }
  }
}

void ScaledModel::set_lambda(double lambda) {
  validate_lambda(lambda);
  problem_.strength.set_lambda(lambda + 0.0);  // Without the sign of -0.
}

double ScaledModel::multiplier_unit(Index e) const {
  const Strength& strength = problem_.strength;
  const bool capped = problem_.multiplicative ? strength.scale == strength.largest_scale
                                              : problem_.capacity(e) == strength.largest_capacity;
  if (!capped) return lambda();
  return std::min(lambda(), strength.to_lambda(problem_.capacity(e) / problem_.edge_weight(e)));
}

std::vector<int> ScaledModel::row_labels(const Partition& partition) const {
  return renumbered(compose({node_of_row_, problem_.nodes()}, partition)).labels;
}

Partition ScaledModel::node_labels(std::span<const int> row_labels) const {
  std::vector<int> labels(row_of_node_.size());
  std::ranges::transform(row_of_node_, labels.begin(), [&](int row) { return row_labels[row]; });
  return renumbered(labels);
}

Extended ScaledModel::model_coordinate(const Extended& scaled, Index k) const {
  return offsets_[k] != 0 ? Extended(offsets_[k]) : scaled_by(scaled, length_exponent_);
}

std::vector<int> ScaledModel::parts_by_label(const Partition& partition) const {
  std::vector<int> parts;
  std::vector<bool> seen(partition.count, false);
  for (const int i : node_of_row_) {
    if (!seen[partition[i]]) parts.push_back(partition[i]);
    seen[partition[i]] = true;
  }
  return parts;
}

std::pair<Matrix, Matrix> ScaledModel::in_model_units(std::span<const Extended> x,
                                                      std::span<const int> rows) const {
  const Index d = problem_.dimension;
  std::pair result{Matrix(std::ssize(rows), d), Matrix(std::ssize(rows), d)};
  for (Index m = 0; m < std::ssize(rows); ++m) {
    for (Index k = 0; k < d; ++k) {
      const Extended coordinate = model_coordinate(x[rows[m] * d + k], k);
      result.first(m, k) = high_part(coordinate);
      result.second(m, k) = low_part(coordinate);
    }
  }
  return result;
}

std::pair<Matrix, Matrix> ScaledModel::centroids(const Clusters& clusters) const {
  return in_model_units(clusters.centroids, parts_by_label(clusters.partition));
}

double ScaledModel::objective(const Clusters& clusters) const {
  if (lambda() == 0) return 0;
  return std::ldexp(detail::objective(problem_, clusters), objective_exponent());
}

PolishedWitness ScaledModel::polished_witness(const Clusters& clusters,
                                              std::vector<double> delta) const {
  const Index d = problem_.dimension;
  std::vector<double> inner;
  Index rows = 0;
  if (edge_of_.empty()) {
    inner = std::move(delta);
    for (Index e = 0; e < problem_.edges(); ++e) {
      if (!is_inner(problem_.graph, clusters.partition, e)) continue;
      const double unit = multiplier_unit(e);
      for (Index k = 0; k < d; ++k) inner[rows * d + k] = unit * inner[e * d + k];
      ++rows;
    }
  } else {
    // Scaling in our own order leaves one random read for each edge.
    for (Index e = 0; e < problem_.edges(); ++e) {
      const bool is_reversed =
          row_of_node_[problem_.graph.from[e]] > row_of_node_[problem_.graph.to[e]];
      const double unit = is_reversed ? -multiplier_unit(e) : multiplier_unit(e);
      for (Index k = 0; k < d; ++k) delta[e * d + k] *= unit;
    }
    const Partition of_rows = compose({node_of_row_, problem_.nodes()}, clusters.partition);
    inner = gather_rows(std::move(delta), edge_of_, d);
    for (Index given = 0; given < problem_.edges(); ++given) {
      if (of_rows[model_.edges[given].i] != of_rows[model_.edges[given].j]) continue;
      for (Index k = 0; k < d; ++k) inner[rows * d + k] = inner[given * d + k];
      ++rows;
    }
  }
  inner.resize(rows * d);
  if (2 * inner.size() < inner.capacity()) inner.shrink_to_fit();
  auto [high, low] = centroids(clusters);
  return {std::move(high), std::move(low), Matrix(rows, d, std::move(inner))};
}

PrimalDual ScaledModel::to_model(const Solution& solution) const {
  const Index d = problem_.dimension;
  const Index rows = model_.points.rows();
  const bool extended = !solution.delta_low.empty();
  PrimalDual point{Matrix(rows, d), Matrix(problem_.edges(), d), Matrix(rows, d),
                   extended ? Matrix(problem_.edges(), d) : Matrix()};
  for (Index row = 0; row < rows; ++row) {
    for (Index k = 0; k < d; ++k) {
      const Extended coordinate = model_coordinate(solution.x[node_of_row_[row] * d + k], k);
      point.x(row, k) = high_part(coordinate);
      point.x_low(row, k) = low_part(coordinate);
    }
  }
  for_each_edge([&](Index given, Index e, double sign) {
    const double unit = sign * multiplier_unit(e);
    for (Index k = 0, at = e * d; k < d; ++k, ++at) {
      const Extended delta =
          Extended(solution.delta[at], extended ? solution.delta_low[at] : 0) * unit;
      point.delta(given, k) = high_part(delta);
      if (extended) point.delta_low(given, k) = low_part(delta);
    }
  });
  return point;
}

Solution ScaledModel::from_model(const PrimalDual& point) const {
  const Index d = problem_.dimension;
  require_shape(point.x, model_.points.rows(), d, "x");
  require_shape(point.delta, problem_.edges(), d, "delta");
  const bool low_x = point.x_low.rows() > 0;
  const bool low_delta = point.delta_low.rows() > 0;
  if (low_x) require_shape(point.x_low, model_.points.rows(), d, "x_low");
  if (low_delta) require_shape(point.delta_low, problem_.edges(), d, "delta_low");

  Solution solution{singletons(problem_.nodes()), {}, {}, {}};
  for (const int row : row_of_node_) {
    for (Index k = 0; k < d; ++k) {
      const Extended coordinate = Extended::add(point.x(row, k), low_x ? point.x_low(row, k) : 0);
      solution.x.push_back(offsets_[k] != 0 ? Extended(0.0)
                                            : scaled_by(coordinate, -length_exponent_));
    }
  }
  solution.delta.resize(problem_.edges() * d);
  if (low_delta) solution.delta_low.resize(solution.delta.size());
  for_each_edge([&](Index given, Index e, double sign) {
    const double unit = sign * multiplier_unit(e);
    for (Index k = 0; k < d && unit != 0; ++k) {
      const Extended delta =
          Extended::add(point.delta(given, k), low_delta ? point.delta_low(given, k) : 0) / unit;
      solution.delta[e * d + k] = high_part(delta);
      if (low_delta) solution.delta_low[e * d + k] = low_part(delta);
    }
  });
  return solution;
}

}  // namespace sonclust::detail
