// An outsider's observer and step rule, on the clustering problem.

#include <doctest/doctest.h>

#include <cmath>

#include <sonclust/error.hpp>
#include <sonclust/framework.hpp>

#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

/// The primal objective at x, less the dual one at delta.
double gap_of(const Model& model, double lambda, const PrimalDual& point) {
  Matrix flow(point.x.rows(), point.x.cols());
  double gap = 0;
  for (Index e = 0; const auto& [i, j, weight] : model.edges) {
    double length = 0;
    for (Index k = 0; k < flow.cols(); ++k) {
      length = std::hypot(length, point.x(i, k) - point.x(j, k));
      flow(i, k) += weight * point.delta(e, k);
      flow(j, k) -= weight * point.delta(e, k);
    }
    gap += lambda * weight * length;
    ++e;
  }
  for (Index i = 0; i < flow.rows(); ++i) {
    for (Index k = 0; k < flow.cols(); ++k) {
      const double a = model.points(i, k);
      const double r = model.weights[i];
      gap += r * std::pow(point.x(i, k) - a, 2) / 2 + flow(i, k) * (a + flow(i, k) / (2 * r));
    }
  }
  return gap;
}

}  // namespace

TEST_CASE("a trace can hold x and delta, and they have the gap that it reports") {
  const Model model = neighbour_model(blobs(40, 2, 1), 5, 0.1);
  for (const Method method : {Method::automatic, Method::admm}) {
    std::vector<TraceRow> rows;
    const auto keep = [&](const TraceRow& row) { rows.push_back(row); };
    certified(model, 0.3, {.method = method, .trace = keep, .trace_points = true});
    REQUIRE(!rows.empty());
    for (const TraceRow& row : rows) {
      const double gap = row.point ? gap_of(model, 0.3, *row.point) : -1;
      CHECK(gap == doctest::Approx(row.gap).epsilon(1e-9));
    }
    certified(model, 0.3, {.method = method, .trace = keep});
    CHECK_FALSE(rows.back().point);
  }
}

TEST_CASE("an outsider's step rule clusters, and the result says so") {
  const Model model = neighbour_model(blobs(40, 2, 1), 5, 0.1);
  int steps = 0;
  const auto rule = [&](Formulation& formulation, Iteration& iteration) {
    return take_step(++steps % 2 == 0 ? StepRule::mty : StepRule::mehrotra, formulation, iteration);
  };
  const Clustering result = certified(model, 0.3, {.plain = true, .custom_step = rule});
  CHECK(result.labels == certified(model, 0.3).labels);
  CHECK(result.method == "custom");
  CHECK(result.iterations == steps);
  CHECK_THROWS_AS(cluster(model, 0.3, {.method = Method::admm, .custom_step = rule}), InputError);
}

}  // namespace sonclust::testing
