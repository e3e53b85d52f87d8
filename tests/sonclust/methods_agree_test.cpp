#include <algorithm>
#include <cmath>
#include <numeric>

#include <doctest/doctest.h>

#include <sonclust/cluster.hpp>
#include <sonclust/generate.hpp>
#include <sonclust/make_model.hpp>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/methods/admm.hpp"

using namespace sonclust;

namespace {

constexpr std::array kMethods{Method::mty, Method::mty_narrow, Method::mehrotra, Method::admm};

/// The weights sum to 1, so that lambda is about the farthest that a point can move.
Model multiplicative(Sample sample) {
  const double total = std::accumulate(sample.weights.begin(), sample.weights.end(), 0.0);
  for (double& weight : sample.weights) weight /= total;
  return make_model(sample.points, {.graph = GraphKind::complete, .weights = sample.weights});
}

/// The clusters, which must be some but not all of the points, and the same 1% to either side.
std::vector<int> settled_labels(const Model& model, double lambda) {
  const Clustering result = cluster(model, lambda);
  REQUIRE(result.status == Status::certified);
  REQUIRE(result.clusters > 1);
  REQUIRE(result.clusters < model.points.rows());
  REQUIRE(cluster(model, 0.99 * lambda).labels == cluster(model, 1.01 * lambda).labels);
  return result.labels;
}

Clustering check_reaches(const Model& model, double lambda, const std::vector<int>& labels,
                         ClusterOptions options) {
  options.plain = true;
  options.threads = 1;
  Clustering result = cluster(model, lambda, options);
  CHECK(result.status == Status::certified);
  CHECK(result.labels == labels);
  CHECK(result.iterations > 0);
  return result;
}

std::vector<TraceRow> trace_of(const Model& model, double lambda, ClusterOptions options) {
  std::vector<TraceRow> rows;
  options.trace = [&](const TraceRow& row) { rows.push_back(row); };
  const Clustering result = cluster(model, lambda, options);
  REQUIRE(result.status == Status::certified);
  REQUIRE(!rows.empty());
  CHECK(rows.back().iteration == result.iterations);
  CHECK(std::ranges::is_sorted(rows, {}, &TraceRow::seconds));
  return rows;
}

}  // namespace

TEST_CASE("all methods with both tests reach the same partition") {
  const Model line = make_model({{0}, {1}, {1}, {5}, {6}, {20}}, {.graph = GraphKind::complete});
  const std::vector<std::pair<Model, double>> cases{
      {line, 0.6},
      {multiplicative(generate_gaussians(12, 2)), 3.3},
      {multiplicative(generate_moons(12, 1)), 1.3}};
  CHECK(settled_labels(line, 0.6) == std::vector{0, 0, 0, 1, 1, 2});
  for (const auto& [model, value] : cases) {
    const double lambda = value;  // INFO captures it, which Clang 14 cannot do with a binding.
    const std::vector<int> labels = settled_labels(model, lambda);
    for (const Method method : kMethods) {
      check_reaches(model, lambda, labels, {.method = method});
      for (const Candidates way : {Candidates::balls, Candidates::shrinkage}) {
        INFO("lambda ", lambda, ", method ", int(method), ", candidates ", int(way));
        const Clustering result = check_reaches(
            model, lambda, labels, {.method = method, .test = Test::published, .candidates = way});
        CHECK(std::holds_alternative<PublishedWitness>(result.proof.witness));
      }
    }
  }
}

TEST_CASE("ADMM certifies sparse graphs, and with a fixed nu factorises once") {
  const Model model = make_model(generate_moons(60, 5).points, {.neighbors = 5, .phi = 0.5});
  const double lambda = 0.18;
  const std::vector<int> labels = settled_labels(model, lambda);
  const Clustering swept = check_reaches(model, lambda, labels, {.method = Method::admm});
  CHECK(swept.iterations % 8 == 0);
  const Clustering fixed =
      check_reaches(model, lambda, labels, {.method = Method::admm, .nu = 0.1});
  CHECK(fixed.factorizations == 1);
  CHECK(fixed.iterations > swept.iterations);
}

TEST_CASE("with a fixed nu, ADMM is the iteration of Chi and Lange") {
  // The points 0 and 3 of weight 1: their distance y obeys (1 + 2 nu) y = 3 + 2 (delta + nu v).
  const Model model = make_model({{3}, {0}}, {.graph = GraphKind::complete});
  const double lambda = 1.25;
  const double nu = 7;
  detail::ScaledModel scaled(model);
  scaled.set_lambda(lambda);
  detail::Resources resources(1);
  detail::Admm admm(scaled.problem(), scaled.to_problem_length(lambda / nu), 1, resources);
  double v = 0;
  double delta = 0;
  for (int step = 0; step < 20; ++step) {
    const double y = (3 + 2 * (delta + nu * v)) / (1 + 2 * nu);
    const double h = y - delta / nu;
    v = h * std::max(0.0, 1 - lambda / (nu * std::abs(h)));
    delta = nu * (v - h);
    admm.step();
    const PrimalDual point = scaled.to_model(admm.solution(admm.guess()));
    CHECK(point.x(0, 0) - point.x(1, 0) == doctest::Approx(y).epsilon(1e-12));
    CHECK(point.delta(0, 0) == doctest::Approx(delta).epsilon(1e-12));
  }
}

TEST_CASE("the closed form of ADMM's step agrees with the factored one") {
  const Model model = multiplicative(generate_gaussians(15, 3));
  detail::ScaledModel scaled(model);
  scaled.set_lambda(2.5);
  detail::Problem unnamed = scaled.problem();
  unnamed.multiplicative = false;
  detail::Resources resources(1);
  detail::Admm closed(scaled.problem(), 0.1, detail::kAdmmRelaxation, resources);
  detail::Admm factored(unnamed, 0.1, detail::kAdmmRelaxation, resources);
  const auto run = [&](detail::Admm& admm) {
    for (int step = 0; step < 20; ++step) {
      if (step == 10) admm.set_threshold(0.02);
      admm.step();
    }
    return scaled.to_model(admm.solution(admm.guess()));
  };
  const auto agree = [](double a, double b) { return std::abs(a - b) < 1e-11; };
  const PrimalDual first = run(closed);
  const PrimalDual second = run(factored);
  CHECK(std::ranges::equal(first.x.values(), second.x.values(), agree));
  CHECK(std::ranges::equal(first.delta.values(), second.delta.values(), agree));
  CHECK(closed.factorizations() == 0);
  CHECK(factored.factorizations() == 2);
}

TEST_CASE("the trace has a row for each look, and ends at the first proof") {
  const Model model = multiplicative(generate_gaussians(12, 2));
  const double lambda = 3.3;
  for (const Method method : kMethods) {
    const bool admm = method == Method::admm;
    const std::vector<TraceRow> rows =
        trace_of(model, lambda, {.method = method, .test = Test::published});
    int iteration = 0;
    for (const TraceRow& row : rows) {
      CHECK(row.iteration == (iteration += admm ? 8 : 1));
      CHECK(row.gap > 0);
      CHECK(row.published_passed == (&row == &rows.back()));
      CHECK(row.published_passed == (row.cgr_margin >= 0 && row.separation_margin > 0));
      if (admm) {
        CHECK((std::isnan(row.mu) && std::isnan(row.step) && std::isnan(row.centrality)));
      } else {
        CHECK((row.mu > 0 && row.step > 0 && row.centrality > 0 && row.centrality <= 1));
      }
    }
    CHECK(rows.back().gap < rows.front().gap);
    CHECK(rows.back().candidates == cluster(model, lambda).clusters);

    const auto first_polished = std::ranges::find(rows, true, &TraceRow::polished_passed);
    REQUIRE(first_polished != rows.end());
    CHECK(trace_of(model, lambda, {.method = method}).back().iteration ==
          first_polished->iteration);
  }
}

TEST_CASE("the trace of a sparse graph has nothing of the published test") {
  const Model model = make_model(generate_moons(60, 5).points, {.neighbors = 5, .phi = 0.5});
  const std::vector<TraceRow> rows = trace_of(model, 0.18, {.precision = Precision::extended});
  for (const TraceRow& row : rows) {
    CHECK(row.extended_precision);
    CHECK_FALSE(row.published_passed.has_value());
    CHECK((std::isnan(row.cgr_margin) && std::isnan(row.separation_margin)));
    CHECK(row.polished_passed == (&row == &rows.back()));
  }
}
