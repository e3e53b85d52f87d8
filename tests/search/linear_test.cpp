#include <algorithm>
#include <cmath>

#include <doctest/doctest.h>

#include "sonclust/graph/rotation.hpp"
#include "sonclust/graph/strong_edges.hpp"
#include "sonclust/linear/laplacian_solver.hpp"
#include "tests/search/scene.hpp"
#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

using namespace detail;

Graph grid(int side) {
  Graph graph{side * side, {}, {}};
  for (int i = 0; i < graph.nodes; ++i) {
    if ((i + 1) % side != 0) graph.add_edge(i, i + 1);
    if (i + side < graph.nodes) graph.add_edge(i, i + side);
  }
  return graph;
}

TEST_CASE("the potentials drive the given currents, whatever the spread of the conductances") {
  const Graph graph = grid(12);
  std::vector<double> conductances(graph.edges());
  for (Index e = 0; e < graph.edges(); ++e) conductances[e] = std::pow(10.0, -(5 * e % 7));
  Workers workers(2);
  const LaplacianSolver solver(graph, conductances, 0, workers);
  for (const int columns : {1, 3, 11}) {
    const Matrix currents = blobs(graph.nodes, columns, 1);
    Matrix potentials = currents;
    solver.solve(potentials.values(), columns, {1e-12, 60}, workers);
    Matrix left = currents;
    for (Index e = 0; e < graph.edges(); ++e) {
      for (int k = 0; k < columns; ++k) {
        const double drop = potentials(graph.from[e], k) - potentials(graph.to[e], k);
        left(graph.from[e], k) -= conductances[e] * drop;
        left(graph.to[e], k) += conductances[e] * drop;
      }
    }
    const auto away_from_earth = left.values().subspan(columns);
    CHECK(std::ranges::all_of(away_from_earth, [](double v) { return std::abs(v) < 1e-6; }));
  }
}

TEST_CASE("the sampled factor of a chain is exact") {
  Workers workers(1);
  const SampledCholesky factor({4, {0, 1, 2}, {1, 2, 3}}, std::vector{1.0, 0.5, 0.25}, 0, workers);
  std::vector rows{0.0, 0.0, 0.0, 1.0};
  factor.solve(rows.data(), 1, 1);
  for (int i = 0; i < 4; ++i) CHECK(rows[i] == doctest::Approx((1 << i) - 1));
}

TEST_CASE("the factor of a complete graph is exact, wherever its earth is") {
  Workers workers(1);
  const Graph graph{4, {0, 0, 0, 1, 1, 2}, {1, 2, 3, 2, 3, 3}};
  const std::vector conductances{1.0, 2.0, 0.5, 4.0, 1e-3, 3.0};
  for (int earth = 0; earth < 4; ++earth) {
    std::vector currents{1.0, -2.0, 3.0, 5.0};
    std::vector potentials = currents;
    SampledCholesky(graph, conductances, earth, workers).solve(potentials.data(), 1, 1);
    for (Index e = 0; e < graph.edges(); ++e) {
      const double drop = potentials[graph.from[e]] - potentials[graph.to[e]];
      currents[graph.from[e]] -= conductances[e] * drop;
      currents[graph.to[e]] += conductances[e] * drop;
    }
    for (int i = 0; i < 4; ++i) CHECK(std::abs(i == earth ? potentials[i] : currents[i]) < 1e-12);
  }
}

TEST_CASE("an edge is left out only if far stronger ones go round it") {
  const Graph square{4, {0, 0, 1, 2}, {1, 3, 2, 3}};
  CHECK(find_strong_edges(square, std::vector{1.0, 0.5, 1.0, 1.0}, 4, 0).edges.size() == 4);
  const StrongEdges strong = find_strong_edges(square, std::vector{1.0, 1e-9, 1e-4, 1.0}, 4, 0);
  CHECK(strong.edges == std::vector<Index>{0, 2, 3});
  REQUIRE(strong.tree.size() == 3);
  for (int k = 0; k < 3; ++k) CHECK(strong.tree[k].child == 3 - k);
}

TEST_CASE("a rotation keeps the objective, and can be undone") {
  Scene scene(complete_model(blobs(5, 20, 1)), 0.5);
  const Problem& problem = scene.problem();
  const Rotation rotation(problem);
  const Problem& rotated = rotation.problem();
  CHECK(rotated.dimension == 4);
  CHECK(objective(rotated, {singletons(5), rotated.points}) ==
        doctest::Approx(objective(problem, {singletons(5), problem.points})).epsilon(1e-13));
  const Solution back = rotation.undo(solution_at_data(rotated));
  for (std::size_t at = 0; at < back.x.size(); ++at) {
    CHECK(std::abs(difference<double>(back.x[at], problem.points[at])) < 1e-14);
  }
}

}  // namespace
}  // namespace sonclust::testing
