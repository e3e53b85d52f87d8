// Each stage of the search by itself, against an identity that its result must satisfy.

#include <algorithm>
#include <cmath>

#include <doctest/doctest.h>

#include <sonclust/make_model.hpp>

#include "sonclust/path/extrapolation.hpp"
#include "sonclust/search/driver.hpp"
#include "sonclust/search/solve.hpp"
#include "sonclust/stages/forecast.hpp"
#include "sonclust/stages/polish.hpp"
#include "sonclust/stages/split.hpp"
#include "tests/search/scene.hpp"
#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

using namespace detail;

constexpr double kRounding = 1e-10;

Model chain(Matrix points) {
  std::vector<Edge> edges;
  for (int i = 1; i < points.rows(); ++i) edges.push_back({i - 1, i, 1});
  return make_model(std::move(points), {.graph = GraphKind::edges, .edges = edges});
}

/// The true centroids, and the true multipliers between clusters. Those inside are zero.
Solution polished_truth(Scene& scene) {
  Solution solution = solution_at_data(scene.problem());
  solution.partition = scene.truth();
  REQUIRE(polish(scene.problem(), solution, Finish::ordinary, 0, scene.run));
  return solution;
}

TEST_CASE("the forecast fuses a pair exactly where the pair alone does") {
  // Points 3 apart with the weights 1 and 2 meet at lambda = 3 / (1 + 1/2).
  const Model pair =
      make_model({{0}, {3}}, {.graph = GraphKind::edges, .edges = {{0, 1, 1}}, .weights = {1, 2}});
  for (const double lambda : {1.999, 2.001}) {
    Scene scene(pair, lambda);
    const Horizon horizon{.scale = scene.problem().strength.scale};
    CHECK(forecast(sketch_of(scene.problem()), horizon, scene.run.workers()) == scene.truth());
  }
}

TEST_CASE("the forecast leaves as many connected pieces as it is told, and wide gaps last") {
  Scene scene(make_model(blobs(200, 3, 1)), 1);
  for (const int count : {150, 40, 7}) {
    const Partition pieces = forecast(sketch_of(scene.problem()), {count}, scene.run.workers());
    CHECK(pieces.count == count);
    CHECK(has_connected_parts(scene.problem().graph, pieces));
  }
  Scene line(chain({{0}, {1}, {3}, {50}, {52}, {53}}), 1);
  CHECK(forecast(sketch_of(line.problem()), {2}, line.run.workers()).labels ==
        std::vector{0, 0, 0, 1, 1, 1});
}

TEST_CASE("a solve meets the conditions of optimality, also in more dimensions than points") {
  for (const auto& [dimension, lambda] : {std::pair{2, 0.3}, {50, 3.5}}) {
    Scene scene(neighbour_model(blobs(24, dimension, 2), 4, 0), lambda);
    const auto [end, solution] = solve_afresh(scene.problem(), scene.run);
    REQUIRE(end == End::done);
    CHECK(solution.partition == scene.truth());
    CHECK((solution.partition.count > 1 && solution.partition.count < 24));
    const Clusters clusters = polished_clusters(solution, dimension);
    CHECK(imbalance(scene.problem(), clusters, solution.delta) < kRounding);
    CHECK(fullest_inner_edge(scene.problem(), solution.partition, solution.delta) < 1);
  }
}

TEST_CASE("solving again follows the solution up and down in lambda") {
  Scene scene(neighbour_model(blobs(60, 2, 3), 5, 0.1), 0.2);
  Solution solution = solve_afresh(scene.problem(), scene.run).solution;
  for (const double lambda : {0.22, 0.5, 0.1}) {
    scene.scaled.set_lambda(lambda);
    const Attempt attempt =
        solve_again(scene.problem(), solution, std::vector(60, false), scene.run);
    REQUIRE(attempt.end == End::done);
    CHECK(attempt.solution.partition == scene.truth());
    solution = attempt.solution;
  }
}

TEST_CASE("a polish moves two clusters towards each other by lambda over their weights") {
  Scene scene(chain({{0}, {0.25}, {1}}), 0.375);
  const Solution solution = polished_truth(scene);
  CHECK(solution.partition.labels == std::vector{0, 0, 1});
  CHECK(scene.scaled.centroids(polished_clusters(solution, 1)).first ==
        Matrix{{0.125 + 0.375 / 2}, {1 - 0.375}});
}

TEST_CASE("routing from nothing carries the loads of the true clusters, with room to spare") {
  for (const auto& [dimension, lambda] : {std::pair{2, 2.0}, {12, 6.0}}) {
    Scene scene(neighbour_model(blobs(90, dimension, 4), 6, 0), lambda);
    Solution solution = polished_truth(scene);
    const Clusters clusters = polished_clusters(solution, dimension);
    REQUIRE(imbalance(scene.problem(), clusters, solution.delta) > 0.1);
    CHECK(route(scene.problem(), clusters, solution.delta, scene.run).empty());
    CHECK(imbalance(scene.problem(), clusters, solution.delta) < kRounding);
    CHECK(fullest_inner_edge(scene.problem(), clusters.partition, solution.delta) < 1);
  }
}

TEST_CASE("a false cluster overloads, and is cut along the edge that is too weak") {
  // The halves of this chain are held together by 40 * 5 = 200, and no other cut needs as much.
  Matrix points(80, 1);
  for (int i = 40; i < 80; ++i) points(i, 0) = 10;
  const auto overloads_at = [&](Scene& scene) {
    const Partition whole = components(scene.problem().graph);
    std::vector<double> delta(scene.problem().size(), 0.0);
    const Clusters one{whole, means(scene.problem(), whole, scene.problem().points)};
    return route(scene.problem(), one, delta, scene.run);
  };
  Scene strong(chain(points), 201);
  CHECK(overloads_at(strong).empty());
  Scene weak(chain(points), 199);
  const std::vector<Overload> overloaded = overloads_at(weak);
  REQUIRE(overloaded.size() == 1);
  CHECK(overloaded[0].nodes.size() == 80);
  const std::vector<int> parts = cut_overloaded(weak.problem(), overloaded, 0, weak.run);
  CHECK(parts[39] != parts[40]);
  CHECK(std::ranges::min(parts) == 1);
}

TEST_CASE("the driver comes to the true clusters from pieces that are all wrong") {
  Scene scene(neighbour_model(blobs(150, 2, 5), 6, 0.1), 0.5);
  SearchState state(scene.problem(), components(scene.problem().graph));
  REQUIRE(settle(state, at_own_lambda(scene.run), scene.run) == End::done);
  CHECK(state.clusters().partition == scene.truth());
  CHECK(imbalance(scene.problem(), state.clusters(), state.flows()) < kRounding);
  CHECK(scene.run.ledger().stages[static_cast<int>(Stage::split)].runs > 0);
}

TEST_CASE("merging keeps a state's clusters, and a split opens only the cluster that it cuts") {
  Scene scene(chain({{0}, {1}, {2}, {50}, {51}, {52}}), 5);
  SearchState state(scene.problem(), singletons(6));
  REQUIRE(settle(state, at_own_lambda(scene.run), scene.run) == End::done);
  const Partition clusters = state.clusters().partition;
  state.merge();
  CHECK(state.pieces() == clusters);
  CHECK(state.contracted().nodes() == 2);
  state.mark_routed();
  state.split({0, 0, 0, 1, 1, 2});
  CHECK(state.pieces().labels == std::vector{0, 0, 0, 1, 1, 2});
  CHECK(state.open() == std::vector{false, true, true});
  CHECK(state.hand_down() == std::vector{true, false, false});
}

TEST_CASE("on a line the secant finds the next fusion exactly") {
  const Model model = complete_model(blobs(8, 1, 1), random_weights(8, 1));
  const double first = fusions_on_line(model)[0];
  Scene scene(model, first / 4);
  SearchState earlier(scene.problem(), singletons(8));
  REQUIRE(settle(earlier, at_own_lambda(scene.run), scene.run) == End::done);
  SearchState later = earlier;
  later.set_lambda(first / 2);
  REQUIRE(settle(later, at_own_lambda(scene.run), scene.run) == End::done);
  CHECK(extrapolate_fusions(earlier, later)[0] == doctest::Approx(first).epsilon(1e-9));
}

}  // namespace
}  // namespace sonclust::testing
