// The three attempts of a persistent routing. Each case fails without the attempt that it names.

#include "sonclust/stages/route.hpp"

#include <cmath>

#include <doctest/doctest.h>

#include "tests/search/scene.hpp"
#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

using namespace detail;

Clusters all_fused(const Problem& problem) {
  const Partition whole = components(problem.graph);
  return {whole, means(problem, whole, problem.points)};
}

/// The least lambda with one cluster, from above and to a relative error of 1e-8.
double last_fusion(const Model& model) {
  double low = 1e-2;
  double high = 1e2;
  while (high > low * (1 + 1e-8)) {
    const double middle = std::sqrt(low * high);
    (cluster(model, middle, {.threads = 1}).clusters == 1 ? high : low) = middle;
  }
  return high;
}

TEST_CASE("slackening makes room where multipliers circulate on the unit sphere") {
  Scene scene(complete_model({{0, 0}, {1e-5, 0}, {0, 1e-5}}), 1);
  const Problem& problem = scene.problem();
  const Clusters one = all_fused(problem);
  std::vector<double> delta(problem.size(), 0.0);
  for (Index e = 0; e < problem.edges(); ++e) {
    delta[2 * e] = (problem.graph.from[e] + 1) % 3 == problem.graph.to[e] ? 1 : -1;
  }
  CHECK(route(problem, one, delta, scene.run, RoutingEffort::thorough).empty());
  CHECK(imbalance(problem, one, delta) < 1e-10);
  CHECK(fullest_inner_edge(problem, one.partition, delta) < 1 - 1e-6);
}

TEST_CASE("the attempt from the given multipliers lets ADMM stop early just above a fusion value") {
  for (const int seed : {2, 4, 6}) {
    CAPTURE(seed);
    const Model model = complete_model(blobs(12, 2, seed));
    const double lambda = last_fusion(model) * (1 + 1e-6);
    CHECK(certified(model, lambda, {.method = Method::admm}).iterations < 200);
  }
}

TEST_CASE("the directional step proves bare centroids just above a fusion value") {
  for (const int seed : {1, 2, 3}) {
    CAPTURE(seed);
    const Model model = complete_model(blobs(12, 2, seed));
    const double lambda = last_fusion(model) * (1 + 1e-2);
    const Clustering truth = certified(model, lambda);
    PrimalDual point{Matrix(12, 2), Matrix(12 * 11 / 2, 2), {}, {}};
    for (int i = 0; i < 12; ++i) {
      for (int k = 0; k < 2; ++k) point.x(i, k) = truth.centroids(0, k);
    }
    CHECK(prove_solution(model, lambda, point).status == Status::certified);
  }
}

TEST_CASE("no effort routes a candidate just below its fusion value") {
  const Model model = complete_model(blobs(12, 2, 1));
  Scene scene(model, last_fusion(model) * (1 - 1e-6));
  const Clusters one = all_fused(scene.problem());
  for (const auto effort : {RoutingEffort::brief, RoutingEffort::ordinary, RoutingEffort::thorough,
                            RoutingEffort::persistent}) {
    std::vector<double> delta(scene.problem().size(), 0.0);
    CHECK(route(scene.problem(), one, delta, scene.run, effort).size() == 1);
    CHECK(fullest_inner_edge(scene.problem(), one.partition, delta) < 1);
  }
}

}  // namespace
}  // namespace sonclust::testing
