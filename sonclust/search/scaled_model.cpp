#include "sonclust/search/scaled_model.hpp"

#include <algorithm>

#include <fmt/core.h>

#include <sonclust/error.hpp>

#include "base/memory.hpp"
#include "sonclust/graph/locality.hpp"

namespace sonclust::detail {
namespace {

constexpr double kSmallest = 1e-305;
constexpr double kLargest = 1e290;
constexpr int kNodesThatFitInCache = 16000;

int exponent_of(double positive) { return positive > 0 ? std::ilogb(positive) : 0; }

Wide scaled_by(const Wide& x, int exponent) {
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

}  // namespace

void validate_lambda(double lambda) {
  if (!(lambda >= 0) || !std::isfinite(lambda)) {
    throw InputError(fmt::format("lambda must be finite and not negative, but it is {}", lambda));
  }
}

ScaledModel::ScaledModel(const Model& model) : model_(model) {
  validate(model);
  const auto edges = static_cast<double>(edge_count(model));
  require_memory(edges * (4.0 * model.points.cols() + 12) * sizeof(double),
                 fmt::format("a graph of {:.0f} edges", edges), "use --graph knn");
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
  scale_points();

  // No cut carries more than sum r times the radius, so a larger capacity than twice that changes
  // nothing but the conditioning. Products fuse everything once scale * sum r passes the diameter.
  const Spread spread = spread_of(problem_);
  const double diameter = 4 * std::sqrt(static_cast<double>(problem_.dimension));
  ceiling_ = model.multiplicative
                 ? 2 * diameter / spread.total_weight
                 : 2 * spread.total_weight * (spread.radius > 0 ? spread.radius : 1);
}

// The points are not centred: as exact doubles they leave the whole low half of a wide centroid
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
  capacity_exponent_ -= length_exponent_;
  problem_.points.reserve(problem_.nodes() * points.cols());
  for (const int row : row_of_node_) {
    for (Index k = 0; k < points.cols(); ++k) {
      problem_.points.emplace_back(std::ldexp(points(row, k) - offsets_[k], -length_exponent_));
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
    edge_weights_.reserve(model_.edges.size());
    for (const Edge& edge : model_.edges) {
      graph.add_edge(node_of_row_[edge.i], node_of_row_[edge.j]);
      edge_weights_.push_back(std::max(edge.weight * scale, kSmallest));
    }
  }
  capacity_exponent_ = edge_exponent - weight_exponent_;
  problem_.capacities.resize(graph.edges());
}

void ScaledModel::improve_locality() {
  Renumbering renumbering = renumber_for_locality(problem_.graph);
  problem_.graph = std::move(renumbering.graph);
  edge_of_ = std::move(renumbering.edge_of);
  for (int& node : node_of_row_) node = renumbering.node_of[node];
  for (const int row : std::vector(row_of_node_)) row_of_node_[node_of_row_[row]] = row;
  const std::vector<double> weights = edge_weights_;
  for (Index e = 0; e < problem_.edges(); ++e) edge_weights_[edge_of_[e]] = weights[e];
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
  lambda_ = lambda + 0.0;  // Without the sign of -0.
  const double scale = std::clamp(std::ldexp(lambda, capacity_exponent_), kSmallest, kLargest);
  if (model_.multiplicative) problem_.product_scale = std::min(scale, ceiling_);
  some_capped_ = scale * (model_.multiplicative ? 1 : 2) > ceiling_;  // Edge weights are below 2.
  for (Index e = 0; e < problem_.edges(); ++e) {
    const Wide capacity =
        model_.multiplicative
            ? problem_.product_scale * Wide::mul(problem_.weight(problem_.graph.from[e]),
                                                 problem_.weight(problem_.graph.to[e]))
            : smaller(Wide::mul(scale, edge_weights_[e]), ceiling_);
    problem_.capacities[e] = larger(capacity, kSmallest);
  }
}

double ScaledModel::edge_weight(Index e) const {
  if (!model_.multiplicative) return edge_weights_[e];
  return problem_.weight(problem_.graph.from[e]) * problem_.weight(problem_.graph.to[e]);
}

double ScaledModel::multiplier_unit(Index e) const {
  const bool capped = some_capped_ && (model_.multiplicative || problem_.capacity(e) == ceiling_);
  return capped ? std::min(lambda_, to_model_lambda(problem_.capacity(e) / edge_weight(e)))
                : lambda_;
}

std::vector<int> ScaledModel::row_labels(const Partition& partition) const {
  return renumbered(compose({node_of_row_, problem_.nodes()}, partition)).labels;
}

Wide ScaledModel::model_coordinate(const Wide& scaled, Index k) const {
  return offsets_[k] != 0 ? Wide(offsets_[k]) : scaled_by(scaled, length_exponent_);
}

std::pair<Matrix, Matrix> ScaledModel::centroids(const Solution& solution) const {
  const Index d = problem_.dimension;
  std::pair rows{Matrix(solution.partition.count, d), Matrix(solution.partition.count, d)};
  std::vector<bool> seen(solution.partition.count, false);
  int part = -1;
  for (const Index i : node_of_row_) {
    if (seen[solution.partition[i]]) continue;
    seen[solution.partition[i]] = true;
    ++part;
    for (Index k = 0; k < d; ++k) {
      const Wide coordinate = model_coordinate(solution.x[i * d + k], k);
      rows.first(part, k) = high_part(coordinate);
      rows.second(part, k) = low_part(coordinate);
    }
  }
  return rows;
}

double ScaledModel::objective(const Solution& solution) const {
  if (lambda_ == 0) return 0;
  return std::ldexp(detail::objective(problem_, solution.x), objective_exponent());
}

PolishedWitness ScaledModel::polished_witness(const Solution& solution) const {
  const Index d = problem_.dimension;
  std::vector<double> inner;
  std::vector<bool> is_inner(problem_.edges());
  for (Index e = 0; e < problem_.edges(); ++e) {
    is_inner[e] =
        solution.partition[problem_.graph.from[e]] == solution.partition[problem_.graph.to[e]];
  }
  inner.reserve(std::count(is_inner.begin(), is_inner.end(), true) * d);
  for_each_edge([&](Index /*given*/, Index e, double sign) {
    if (!is_inner[e]) return;
    const double unit = sign * multiplier_unit(e);
    for (Index k = 0; k < d; ++k) inner.push_back(unit * solution.delta[e * d + k]);
  });
  auto [high, low] = centroids(solution);
  const Index rows = std::ssize(inner) / d;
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
      const Wide coordinate = model_coordinate(solution.x[node_of_row_[row] * d + k], k);
      point.x(row, k) = high_part(coordinate);
      point.x_low(row, k) = low_part(coordinate);
    }
  }
  for_each_edge([&](Index given, Index e, double sign) {
    const double unit = sign * multiplier_unit(e);
    for (Index k = 0, at = e * d; k < d; ++k, ++at) {
      const Wide delta = Wide(solution.delta[at], extended ? solution.delta_low[at] : 0) * unit;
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
      const Wide coordinate = Wide::add(point.x(row, k), low_x ? point.x_low(row, k) : 0);
      solution.x.push_back(offsets_[k] != 0 ? Wide(0.0) : scaled_by(coordinate, -length_exponent_));
    }
  }
  solution.delta.resize(problem_.edges() * d);
  if (low_delta) solution.delta_low.resize(solution.delta.size());
  for_each_edge([&](Index given, Index e, double sign) {
    const double unit = sign * multiplier_unit(e);
    for (Index k = 0; k < d && unit != 0; ++k) {
      const Wide delta =
          Wide::add(point.delta(given, k), low_delta ? point.delta_low(given, k) : 0) / unit;
      solution.delta[e * d + k] = high_part(delta);
      if (low_delta) solution.delta_low[e * d + k] = low_part(delta);
    }
  });
  return solution;
}

}  // namespace sonclust::detail
