#include <sonclust/theory.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include <doctest/doctest.h>

#include <sonclust/cluster.hpp>
#include <sonclust/error.hpp>
#include <sonclust/generate.hpp>
#include <sonclust/make_model.hpp>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/search/published_search.hpp"
#include "sonclust/theory/pairs.hpp"

using namespace sonclust;
using detail::theory::dot;
using detail::theory::for_each_pair;
using detail::theory::length;

namespace {

doctest::Approx near(double value) { return doctest::Approx(value).epsilon(1e-10); }

double least(const std::vector<double>& values) { return std::ranges::min(values); }

Model multiplicative(Matrix points, std::vector<double> weights) {
  return make_model(std::move(points),
                    {.graph = GraphKind::complete, .weights = std::move(weights)});
}

/// A model with weights of about this size, and a point that is neither optimal nor feasible.
struct RandomCase {
  RandomCase(int seed, double weight) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> uniform(-1, 1);
    const auto draw = [&](Index rows, double size) {
      Matrix values(rows, d);
      for (double& value : values.values()) value = size * uniform(random);
      return values;
    };
    d = 1 + seed % 3;
    std::vector<double> weights(n);
    for (double& r : weights) r = weight * std::exp(uniform(random));
    model = multiplicative(draw(n, 1), weights);
    lambda = 0.1 / weight;
    point = {draw(n, 1), draw(edge_count(model), lambda), {}, {}};
    for (Index k = 0; k < d; ++k) point.delta(0, k) = 2 * lambda;
  }

  Index n = 6;
  Index d = 0;
  Model model;
  double lambda = 0;
  PrimalDual point;
};

/// Entry k of delta_ij, for i and j in either order.
double oriented(const Matrix& delta, Index n, Index i, Index j, Index k) {
  if (i == j) return 0;
  if (i > j) return -oriented(delta, n, j, i, k);
  return delta(i * (2 * n - i - 1) / 2 + j - i - 1, k);
}

double primal_objective(const Model& model, const ConePair& pair) {
  double sum = dot(model.weights, pair.s);
  for_each_pair(model, [&](Index e, Index i, Index j) {
    sum += pair.lambda * model.weights[i] * model.weights[j] * pair.t[e];
  });
  return sum;
}

double dual_objective(const Model& model, const ConePair& pair) {
  double sum = dot(model.weights, pair.gamma);
  for (Index i = 0; i < model.points.rows(); ++i) {
    sum += model.weights[i] * dot(model.points.row(i), pair.beta.row(i));
  }
  return sum;
}

/// The CGR subgradient of the points i and j as Jiang and Vavasis write it, from the residuals.
double published_subgradient(const Model& model, const ConePair& pair,
                             const std::vector<int>& labels, Index i, Index j, Index k) {
  const Index n = model.points.rows();
  const Matrix sigma = complementarity(model, pair).point_residuals;
  const auto omega = [&](Index l) {
    return (sigma(l, model.points.cols()) * pair.z(l, k) + sigma(l, k)) / pair.s[l];
  };
  double weight = 0;
  double outside = 0;
  for (Index l = 0; l < n; ++l) {
    if (labels[l] == labels[i]) {
      weight += model.weights[l];
    } else {
      outside +=
          model.weights[l] * (oriented(pair.delta, n, i, l, k) - oriented(pair.delta, n, j, l, k));
    }
  }
  return (pair.x(i, k) - pair.x(j, k) - omega(i) + omega(j) - outside) / weight -
         oriented(pair.delta, n, i, j, k);
}

}  // namespace

TEST_CASE("rounding gives a feasible pair, whose gap is that of the clustering problem") {
  for (int seed = 0; seed < 6; ++seed) {
    const RandomCase c(seed, 0.5);
    const ConePair pair = round_to_feasible(c.model, c.lambda, c.point);
    CHECK(pair.x == c.point.x);
    for_each_pair(c.model, [&](Index e, Index i, Index j) {
      const double shrinkage = std::min(1.0, c.lambda / length(c.point.delta.row(e)));
      for (Index k = 0; k < c.d; ++k) {
        CHECK(pair.delta(e, k) == near(shrinkage * c.point.delta(e, k)));
        CHECK(pair.y(e, k) == near(pair.x(i, k) - pair.x(j, k)));
      }
      CHECK(pair.t[e] == near(length(pair.y.row(e))));
    });
    for (Index i = 0; i < c.n; ++i) {
      CHECK(pair.s[i] == near(std::hypot(length(pair.z.row(i)), pair.u[i])));
      CHECK(1 - pair.gamma[i] == near(std::hypot(length(pair.beta.row(i)), pair.gamma[i])));
      for (Index k = 0; k < c.d; ++k) {
        double pull = 0;
        for (Index j = 0; j < c.n; ++j) {
          pull += c.model.weights[j] * oriented(pair.delta, c.n, i, j, k);
        }
        CHECK(pair.beta(i, k) == near(-pull));
      }
    }

    const double gap = complementarity(c.model, pair).gap;
    CHECK(gap == near(primal_objective(c.model, pair) - dual_objective(c.model, pair)));
    detail::ScaledModel scaled(c.model);
    scaled.set_lambda(c.lambda);
    const double scaled_gap =
        duality_gap(scaled.problem(), scaled.from_model({pair.x, pair.delta, {}, {}}));
    CHECK(gap == near(std::ldexp(scaled_gap, scaled.objective_exponent())));
  }
}

TEST_CASE("the residuals and margins of two points, worked by hand") {
  const Model model = multiplicative({{0}, {4}}, {1, 2});
  const ConePair pair =
      round_to_feasible(model, 1, {{{0.5}, {3}}, {{0.25}}, {{1.5}, {0}}, {{0.25}}});
  // Now x = (2, 3) and delta = 0.5, so z = (2, -1), beta = (-1, 0.5) and gamma = (0, 0.375).
  const Complementarity found = complementarity(model, pair);
  CHECK(found.products.edges == std::vector{0.5});
  CHECK(found.products.points == std::vector{0.5, 0.125});
  CHECK(found.edge_residuals == Matrix{{-0.5}});
  CHECK(found.point_residuals == Matrix{{-0.5, 1.5}, {-0.125, 0.375}});
  CHECK(found.gap == 1.75);
  const PerCone margins = strict_complementarity_margins(model, pair);
  CHECK(margins.edges == std::vector{1.5});
  CHECK(margins.points[0] == near(3.5 - std::sqrt(3.25)));
  CHECK(margins.points[1] == near(1));
  // The inertia is 32/3, and lambda sum r (R - r) |a| is 8.
  const PerCone bounds = residual_bounds(model, 1, 3);
  CHECK(bounds.edges[0] == near(std::sqrt(50.0) / 2));
  CHECK(bounds.points[1] == near(std::sqrt(84.0)));
}

TEST_CASE("the residuals keep within their bounds, which light points need corrected") {
  int published_edge_failures = 0;
  int published_point_failures = 0;
  for (const double weight : {1e-6, 0.05, 1.0, 30.0}) {
    for (int seed = 0; seed < 12; ++seed) {
      const RandomCase c(seed, weight);
      const std::vector<double>& r = c.model.weights;
      const Complementarity found =
          complementarity(c.model, round_to_feasible(c.model, c.lambda, c.point));
      const PerCone bounds = residual_bounds(c.model, c.lambda, found.gap);
      for_each_pair(c.model, [&](Index e, Index i, Index j) {
        const double residual = length(found.edge_residuals.row(e));
        CHECK(residual <= bounds.edges[e]);
        published_edge_failures += residual > bounds.edges[e] * std::sqrt(r[i] * r[j]);
      });
      for (Index i = 0; i < c.n; ++i) {
        const double residual = length(found.point_residuals.row(i));
        CHECK(residual <= bounds.points[i]);
        published_point_failures += residual > bounds.points[i] * std::sqrt(r[i]);
      }
    }
  }
  CHECK(published_edge_failures > 0);
  CHECK(published_point_failures > 0);
}

TEST_CASE("the strictly complementary solution is optimal, and has every margin positive") {
  const Sample sample = generate_gaussians(20, 2);
  const Model model = multiplicative(sample.points, sample.weights);
  const double total_weight = std::accumulate(sample.weights.begin(), sample.weights.end(), 0.0);
  std::vector<int> counts;
  for (const double reach : {0.01, 2.5, 3.5, 20.0}) {
    const double lambda = reach / total_weight;
    const ConePair pair = strictly_complementary_solution(model, lambda).value_or(ConePair{});
    const Clustering clustering = cluster(model, lambda);
    counts.push_back(clustering.clusters);
    CHECK(dual_objective(model, pair) == near(clustering.objective + total_weight / 2));
    const Complementarity found = complementarity(model, pair);
    CHECK(length(found.edge_residuals.values()) < 1e-10);
    CHECK(length(found.point_residuals.values()) < 1e-10);
    const PerCone margins = strict_complementarity_margins(model, pair);
    CHECK(least(margins.edges) > 1e-4);
    CHECK(least(margins.points) > 0.9);
    for_each_pair(model, [&](Index e, Index i, Index j) {
      CHECK((pair.t[e] == 0) == (clustering.labels[i] == clustering.labels[j]));
    });
  }
  CHECK(counts.front() == 20);
  CHECK(counts[1] < 20);
  CHECK(counts[2] > 1);
  CHECK(counts.back() == 1);
}

TEST_CASE("the margin closes at a fusion value") {
  const Model model = multiplicative({{0}, {1}}, {1, 1});  // These fuse at 1/2.
  const auto edge_margin = [&](const ConePair& pair) {
    return strict_complementarity_margins(model, pair).edges[0];
  };
  CHECK_FALSE(strictly_complementary_solution(model, 0.5));
  CHECK(edge_margin(round_to_feasible(model, 0.5, {{{0.5}, {0.5}}, {{0.5}}, {}, {}})) == 0);
  for (const double distance : {1e-2, 1e-9}) {
    const auto margin_at = [&](double lambda) {
      return edge_margin(strictly_complementary_solution(model, lambda).value_or(ConePair{}));
    };
    CHECK(margin_at(0.5 + distance) / distance == doctest::Approx(1));
    CHECK(margin_at(0.5 - distance) / distance == doctest::Approx(4));
  }
}

TEST_CASE("the simplified CGR subgradients are the published ones, and hold points to their mean") {
  const std::vector<int> labels{0, 1, 0, 0, 2, 1};
  for (int seed = 0; seed < 6; ++seed) {
    const RandomCase c(seed, seed < 3 ? 0.1 : 7);
    const ConePair pair = round_to_feasible(c.model, c.lambda, c.point);
    detail::ScaledModel scaled(c.model);
    scaled.set_lambda(c.lambda);
    detail::Solution solution = scaled.from_model({pair.x, pair.delta, {}, {}});
    solution.partition = detail::renumbered(labels);
    const Matrix q(edge_count(c.model), c.d, cgr_subgradients(scaled.problem(), solution));

    for (Index k = 0; k < c.d; ++k) {
      for_each_pair(c.model, [&](Index e, Index i, Index j) {
        const bool inner = labels[i] == labels[j];
        CHECK(c.lambda * q(e, k) ==
              near(inner ? published_subgradient(c.model, pair, labels, i, j, k) : 0));
      });
      for (Index i = 0; i < c.n; ++i) {
        double weight = 0;
        double moment = 0;
        double pull = 0;
        for (Index j = 0; j < c.n; ++j) {
          if (labels[j] != labels[i]) continue;
          weight += c.model.weights[j];
          moment += c.model.weights[j] * c.model.points(j, k);
          pull += c.model.weights[j] * c.lambda * oriented(q, c.n, i, j, k);
        }
        CHECK(c.model.points(i, k) - moment / weight == near(pull));
      }
    }
  }
}

TEST_CASE("the theory refuses what it does not cover") {
  const RandomCase c(1, 1);
  const Model sparse = make_model(c.model.points, {.neighbors = 2});
  CHECK_THROWS_AS(strictly_complementary_solution(sparse, 1), InputError);
  CHECK_THROWS_AS(round_to_feasible(c.model, 0, c.point), InputError);
  CHECK_THROWS_AS(round_to_feasible(c.model, 1, {c.point.x, c.point.x, {}, {}}), InputError);
  CHECK_THROWS_AS(residual_bounds(c.model, 1, -1), InputError);
  ConePair pair = round_to_feasible(c.model, c.lambda, c.point);
  pair.gamma.back() = NAN;
  CHECK_THROWS_AS(complementarity(c.model, pair), InputError);
  pair.gamma.pop_back();
  CHECK_THROWS_AS(strict_complementarity_margins(c.model, pair), InputError);
}
