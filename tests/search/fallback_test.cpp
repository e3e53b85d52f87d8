// What the solve stage and the proof do when their first attempt fails. The stages are called
// directly, since on a small problem the plain method would hide the loss of a fallback.

#include <cmath>
#include <utility>

#include <doctest/doctest.h>

#include <sonclust/generate.hpp>
#include <sonclust/make_model.hpp>

#include "sonclust/search/driver.hpp"
#include "sonclust/search/polished_search.hpp"
#include "sonclust/search/prove.hpp"
#include "sonclust/search/solve.hpp"
#include "sonclust/search/start.hpp"
#include "tests/search/scene.hpp"
#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

using namespace detail;

constexpr int kMoonPoints = 400;

/// On the complete graph, many of its clusters are close to fusing, and repairs disturb each other.
Model moons(int seed) {
  Sample sample = generate_moons(kMoonPoints, seed);
  return complete_model(std::move(sample.points), std::move(sample.weights));
}

TEST_CASE("a solve turns to double-double where uneven weights defeat double") {
  Scene scene(make_model(blobs(6, 2, 9), {.neighbors = 3, .weights = {1e16, 1e16, 1, 1, 1, 1}}),
              0.3);
  CHECK(solve_afresh(scene.problem(), scene.run).end == End::done);
}

TEST_CASE("a repair starts afresh if the polish cannot reach the solution") {
  // From the data, a long chain needs more rounds of merging than a polish allows.
  constexpr int points = 1000;
  std::vector<Edge> edges;
  for (int i = 1; i < points; ++i) edges.push_back({i - 1, i, 1});
  Scene scene(make_model(blobs(points, 2, 1), {.graph = GraphKind::edges, .edges = edges}), 1e8);
  const Attempt attempt = solve_again(scene.problem(), solution_at_data(scene.problem()),
                                      std::vector(points, false), scene.run);
  CHECK(attempt.end == End::done);
  CHECK(attempt.solution.partition.count == 1);
}

TEST_CASE("later repairs keep nodes open, which saves a solve of the whole" *
          doctest::test_suite("slow")) {
  for (const int seed : {2, 3}) {
    Scene scene(moons(seed), 0.0113);
    SearchState state = start_at(scene.problem(), scene.scaled.lambda(), {}, scene.run);
    const auto points_solved = [&] {
      return scene.run.ledger().stages[static_cast<int>(Stage::solve)].points;
    };
    const Index before = points_solved();
    CHECK(settle(state, at_own_lambda(scene.run), scene.run) == End::done);
    CHECK(points_solved() - before < state.contracted().nodes());
  }
}

TEST_CASE("the whole is solved afresh when the repairs run out" * doctest::test_suite("slow")) {
  Scene scene(moons(1), 0.0125);
  SearchState state = start_at(scene.problem(), scene.scaled.lambda(), {}, scene.run);
  CHECK(settle(state, at_own_lambda(scene.run), scene.run) == End::done);
}

TEST_CASE("a state whose centroids the checker refuses is polished and routed again") {
  Scene scene(complete_model({{0, 0}, {1, 0}, {10, 5}, {11, 6}}), 1);
  SearchState state(scene.problem(), singletons(4));
  REQUIRE(settle(state, at_own_lambda(scene.run), scene.run) == End::done);
  Solution rough = state.coarse();
  REQUIRE(rough.partition.count == 2);
  for (Extended& coordinate : rough.x) coordinate += spread_of(scene.problem()).radius;
  state.adopt(std::move(rough));
  Prover prover(scene.scaled, scene.run);
  CHECK(prove_state(state, Purpose::level, prover, scene.run));
  CHECK_FALSE(prover.last_refusal() == std::nullopt);
}

TEST_CASE("a guess that is refused in double is polished in double-double") {
  // Each point moves towards the other, so the two stay on a line of slope 4/3.
  Scene scene(complete_model({{0, 0}, {3, 4}}), 1);
  int offers = 0;
  PolishedSearch search(scene.problem(), scene.run, [&](const Solution& offered) {
    ++offers;
    const std::vector<Extended>& x = offered.x;
    return std::abs(high_part(4.0 * (x[2] - x[0]) - 3.0 * (x[3] - x[1]))) < 1e-25;
  });
  CHECK(
      search.attempt(solution_at_data(scene.problem()), Finish::ordinary, RoutingEffort::thorough));
  CHECK(offers == 2);
}

}  // namespace
}  // namespace sonclust::testing
