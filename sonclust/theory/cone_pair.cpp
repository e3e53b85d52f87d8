#include <sonclust/theory.hpp>

#include <algorithm>
#include <string_view>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "base/memory.hpp"
#include "sonclust/theory/pairs.hpp"

namespace sonclust {

using namespace detail::theory;

void detail::theory::require_problem(const Model& model, double lambda) {
  validate(model);
  if (!model.multiplicative) {
    throw InputError("the theory holds only for the complete graph with multiplicative weights");
  }
  if (!(lambda > 0) || !std::isfinite(lambda)) {
    throw InputError(fmt::format("lambda must be positive and finite, but it is {}", lambda));
  }
  const auto edges = static_cast<double>(edge_count(model));
  require_memory(edges * (3.0 * model.points.cols() + 2) * sizeof(double),
                 fmt::format("a cone program with {:.0f} edges", edges), "use fewer points");
}

namespace {

void require_values(std::span<const double> values, Index count, std::string_view name) {
  if (std::ssize(values) != count) {
    throw InputError(
        fmt::format("{} must hold {} numbers, but it holds {}", name, count, values.size()));
  }
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
    throw InputError(fmt::format("{} holds a number that is not finite", name));
  }
}

void require_rows(const Matrix& values, Index rows, const Model& model, std::string_view name) {
  if (values.rows() != rows) {
    throw InputError(fmt::format("{} must have {} rows, but it has {}", name, rows, values.rows()));
  }
  require_values(values.values(), rows * model.points.cols(), name);
}

void require_pair(const Model& model, const ConePair& pair) {
  require_problem(model, pair.lambda);
  require_values(pair.t, edge_count(model), "t");
  require_rows(pair.y, edge_count(model), model, "y");
  require_rows(pair.delta, edge_count(model), model, "delta");
  require_values(pair.s, model.points.rows(), "s");
  require_rows(pair.z, model.points.rows(), model, "z");
  require_values(pair.u, model.points.rows(), "u");
  require_rows(pair.beta, model.points.rows(), model, "beta");
  require_values(pair.gamma, model.points.rows(), "gamma");
}

/// The nearest doubles to high + low.
Matrix rounded_sum(Matrix high, const Matrix& low, Index rows, const Model& model,
                   std::string_view name) {
  require_rows(high, rows, model, name);
  if (low.rows() == 0) return high;
  require_rows(low, rows, model, fmt::format("{}_low", name));
  std::ranges::transform(high.values(), low.values(), high.values().begin(), std::plus{});
  return high;
}

double length_of_sum(std::span<const double> v, std::span<const double> w) {
  double squared = 0;
  for (std::size_t k = 0; k < v.size(); ++k) squared += (v[k] + w[k]) * (v[k] + w[k]);
  return std::sqrt(squared);
}

double inertia_of(const Model& model, double total_weight) {
  const Matrix& a = model.points;
  double inertia = 0;
  for (Index k = 0; k < a.cols(); ++k) {
    double mean = 0;
    for (Index i = 0; i < a.rows(); ++i) mean += model.weights[i] / total_weight * a(i, k);
    for (Index i = 0; i < a.rows(); ++i) inertia += model.weights[i] * std::pow(a(i, k) - mean, 2);
  }
  return inertia;
}

}  // namespace

ConePair round_to_feasible(const Model& model, double lambda, const PrimalDual& point) {
  require_problem(model, lambda);
  const Index n = model.points.rows();
  const Index d = model.points.cols();
  ConePair pair;
  pair.lambda = lambda;
  pair.x = rounded_sum(point.x, point.x_low, n, model, "x");
  pair.delta = rounded_sum(point.delta, point.delta_low, edge_count(model), model, "delta");
  pair.y = Matrix(edge_count(model), d);
  pair.z = pair.beta = Matrix(n, d);
  for_each_pair(model, [&](Index e, Index i, Index j) {
    shrink_to(lambda, pair.delta.row(e));
    for (Index k = 0; k < d; ++k) {
      pair.y(e, k) = pair.x(i, k) - pair.x(j, k);
      pair.beta(i, k) -= model.weights[j] * pair.delta(e, k);
      pair.beta(j, k) += model.weights[i] * pair.delta(e, k);
    }
    pair.t.push_back(length(pair.y.row(e)));
  });
  for (Index i = 0; i < n; ++i) {
    for (Index k = 0; k < d; ++k) pair.z(i, k) = pair.x(i, k) - model.points(i, k);
    pair.s.push_back((1 + dot(pair.z.row(i), pair.z.row(i))) / 2);
    pair.u.push_back(pair.s[i] - 1);
    pair.gamma.push_back((1 - dot(pair.beta.row(i), pair.beta.row(i))) / 2);
  }
  return pair;
}

Complementarity complementarity(const Model& model, const ConePair& pair) {
  require_pair(model, pair);
  const Index n = model.points.rows();
  const Index d = model.points.cols();
  Complementarity result{{}, Matrix(edge_count(model), d), Matrix(n, d + 1)};
  for_each_pair(model, [&](Index e, Index i, Index j) {
    result.products.edges.push_back(pair.t[e] * pair.lambda +
                                    dot(pair.y.row(e), pair.delta.row(e)));
    for (Index k = 0; k < d; ++k) {
      result.edge_residuals(e, k) = pair.t[e] * pair.delta(e, k) + pair.lambda * pair.y(e, k);
    }
    result.gap += model.weights[i] * model.weights[j] * result.products.edges[e];
  });
  for (Index i = 0; i < n; ++i) {
    const double head = 1 - pair.gamma[i];
    result.products.points.push_back(pair.s[i] * head + dot(pair.z.row(i), pair.beta.row(i)) +
                                     pair.u[i] * pair.gamma[i]);
    for (Index k = 0; k < d; ++k) {
      result.point_residuals(i, k) = pair.s[i] * pair.beta(i, k) + head * pair.z(i, k);
    }
    result.point_residuals(i, d) = pair.s[i] * pair.gamma[i] + head * pair.u[i];
    result.gap += model.weights[i] * result.products.points[i];
  }
  // At an optimum, rounding can leave the sum a little below zero.
  result.gap = std::max(result.gap, 0.0);
  return result;
}

// In a cone, |X0 S1 + S0 X1|^2 <= 2 X0 S0 (X . S). The gap bounds the weight times X . S. Both
// objectives lie within the gap of [0, I / 2], less their constant, and that bounds X0 and S0.
PerCone residual_bounds(const Model& model, double lambda, double gap) {
  require_problem(model, lambda);
  if (!(gap >= 0)) throw InputError(fmt::format("the gap must not be negative, but it is {}", gap));
  const std::vector<double>& r = model.weights;
  const double total_weight = std::accumulate(r.begin(), r.end(), 0.0);
  const double primal = inertia_of(model, total_weight) + 2 * gap;
  double dual = gap;
  for (Index l = 0; l < model.points.rows(); ++l) {
    dual += lambda * r[l] * (total_weight - r[l]) * length(model.points.row(l));
  }
  PerCone bounds;
  for_each_pair(model, [&](Index /*e*/, Index i, Index j) {
    bounds.edges.push_back(std::sqrt(primal * gap) / (r[i] * r[j]));
  });
  for (const double weight : r) {
    bounds.points.push_back(
        std::sqrt((1 + primal / weight) * (0.5 + dual / weight) * gap / weight));
  }
  return bounds;
}

PerCone strict_complementarity_margins(const Model& model, const ConePair& pair) {
  require_pair(model, pair);
  PerCone margins;
  for (Index e = 0; e < pair.y.rows(); ++e) {
    margins.edges.push_back(pair.t[e] + pair.lambda -
                            length_of_sum(pair.y.row(e), pair.delta.row(e)));
  }
  for (Index i = 0; i < pair.z.rows(); ++i) {
    margins.points.push_back(
        pair.s[i] + 1 - pair.gamma[i] -
        std::hypot(length_of_sum(pair.z.row(i), pair.beta.row(i)), pair.u[i] + pair.gamma[i]));
  }
  return margins;
}

}  // namespace sonclust
