// The guesses for chains and for large sparse graphs, against the plain method and identities.

#include <cmath>
#include <numeric>
#include <vector>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>
#include <sonclust/make_model.hpp>

#include "sonclust/linear/stiffness_system.hpp"
#include "sonclust/model/lattice.hpp"
#include "sonclust/search/patches.hpp"
#include "sonclust/stages/chain_descent.hpp"
#include "sonclust/stages/dual_ascent.hpp"
#include "tests/search/scene.hpp"
#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

using namespace detail;

Model image(int side, int seed) {
  return make_model(blobs(side * side, 3, seed), {.graph = GraphKind::grid, .grid_width = side});
}

TEST_CASE("a grid joins the pixels that touch, and goes around holes") {
  // 0 1 2
  // 3 . 5
  const std::vector<Edge> expected{{0, 1, 1}, {0, 3, 1}, {1, 2, 1}, {2, 4, 1}};
  CHECK(grid_edges(std::vector{0, 1, 2, 3, 5}, 3) == expected);
  CHECK(grid_edges(std::vector{0, 1, 2}, 1) == chain_edges(3));
  CHECK_THROWS_AS(grid_edges(std::vector{1, 0}, 2), InputError);
  CHECK_THROWS_AS(make_model(blobs(7, 1, 1), {.graph = GraphKind::grid, .grid_width = 2}),
                  InputError);
  CHECK_THROWS_AS(make_model(blobs(8, 1, 1), {.graph = GraphKind::grid}), InputError);
}

TEST_CASE("the descent on a chain finds the clusters, in any order of the nodes") {
  constexpr int kNodes = 101;
  for (const int stride : {1, 37}) {
    std::vector<Edge> edges;
    for (int k = 1; k < kNodes; ++k) {
      edges.push_back({(k - 1) * stride % kNodes, k * stride % kNodes, 1.0 + k % 3});
    }
    const Model model = make_model(
        blobs(kNodes, 4, stride),
        {.graph = GraphKind::edges, .edges = edges, .weights = random_weights(kNodes, 2)});
    for (const double lambda : {0.3, 2.0, 1e3}) {
      Scene scene(model, lambda);
      const Solution guess = descend_on_chain(scene.problem(), scene.run).value();
      CHECK(guess.partition == scene.truth());
      CHECK(imbalance(scene.problem(), clusters_of(scene.problem(), guess), guess.delta) < 1e-2);
    }
  }
}

TEST_CASE("the descent declines a star, and a ring beside a path") {
  for (const std::vector<Edge>& edges :
       {std::vector<Edge>{{0, 1, 1}, {0, 2, 1}, {0, 3, 1}, {3, 4, 1}},
        {{0, 1, 1}, {0, 2, 1}, {1, 2, 1}, {3, 4, 1}}}) {
    Scene scene(make_model(blobs(5, 2, 1), {.graph = GraphKind::edges, .edges = edges}), 1);
    CHECK_FALSE(descend_on_chain(scene.problem(), scene.run));
  }
}

TEST_CASE("dual ascent closes the gap, with the same bits on any number of threads") {
  Scene scene(image(8, 1), 1.5);
  const Problem& problem = scene.problem();
  const Sketch sketch = sketch_of(problem);
  Workers two(2);
  DualAscent ascent(sketch, two);
  ascent.restart(problem.strength.scale);
  ascent.ascend(1000);
  const std::vector<double> openness = ascent.openness();
  CHECK(components(problem.graph, [&](Index e) { return openness[e] < 1; }) == scene.truth());

  const Sketch large = sketch_of(Scene(image(80, 1), 1).problem());
  const auto after_steps = [&](int threads) {
    Workers workers(threads);
    DualAscent some(large, workers);
    some.restart(0.1);
    some.ascend(2);
    return some.x();
  };
  CHECK(after_steps(1) == after_steps(2));
}

TEST_CASE("the factor of the patches solves what the whole factor does") {
  constexpr int kFeatures = 3;
  Scene scene(image(10, 1), 1);
  const Graph& graph = scene.problem().graph;
  const std::vector<double> diagonal = random_weights(graph.nodes, 1);
  const auto solved = [&](LinearSolver solver) {
    StiffnessSystem<double> system(graph, kFeatures, scene.run.resources, solver);
    Tiles<double> weight(graph.edges(), 1, system.kernels().lanes);
    Tiles<double> stiffness(graph.edges(), kFeatures + kAxis, system.kernels().lanes);
    for (Index e = 0; e < graph.edges(); ++e) {
      weight(e, 0) = 1;
      stiffness(e, kAcross) = e % 4 == 0 ? 1e6 : 2;
      stiffness(e, kAxis + static_cast<int>(e % kFeatures)) = 1;
    }
    REQUIRE(system.factorize(diagonal, weight, stiffness));
    CHECK(system.is_direct() == (solver == LinearSolver::direct));
    std::vector<double> side = random_weights(graph.nodes * kFeatures, 2);
    system.solve(side, 1e-10);
    return side;
  };
  const std::vector<double> exact = solved(LinearSolver::direct);
  for (Index k = 0; const double entry : solved(LinearSolver::by_patches)) {
    CHECK(entry == doctest::Approx(exact[k++]).epsilon(1e-7));
  }
}

TEST_CASE("the patches of a noisy image give its minimiser" * doctest::test_suite("slow")) {
  Scene scene(image(72, 3), 0.7);
  const Solution solution = solve_by_patches(scene.problem(), scene.run).value();
  CHECK(imbalance(scene.problem(), clusters_of(scene.problem(), solution), solution.delta) < 1e-12);
  CHECK(fullest_inner_edge(scene.problem(), solution.partition, solution.delta) < 1);
  CHECK(scene.scaled.row_labels(solution.partition) ==
        certified(scene.model, 0.7, {.method = Method::mty}).labels);
}

}  // namespace
}  // namespace sonclust::testing
