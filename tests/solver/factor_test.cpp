// The ordering and the factorisation of the general solver, on graphs with large fronts.

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>

#include "solver/general/newton_factor.hpp"
#include "solver/general/ordering.hpp"
#include "tests/solver/programs.hpp"

namespace sonclust::detail::general {
namespace {

using Edges = std::set<std::pair<int, int>>;  // The lesser node first.

/// Of a cube with this side. Those of a square if `layers` is 1.
Edges grid(int side, int layers) {
  Edges edges;
  for (int node = 0; node < side * side * layers; ++node) {
    if (node % side > 0) edges.emplace(node - 1, node);
    if (node / side % side > 0) edges.emplace(node - side, node);
    if (node >= side * side) edges.emplace(node - side * side, node);
  }
  return edges;
}

PackedGraph packed(const Edges& edges, int nodes) {
  std::vector<std::vector<int>> lists(nodes);
  for (const auto& [i, j] : edges) lists[i].push_back(j), lists[j].push_back(i);
  PackedGraph graph;
  for (const std::vector<int>& list : lists) {
    graph.neighbours.insert(graph.neighbours.end(), list.begin(), list.end());
    graph.end_node();
  }
  return graph;
}

/// The size of the separator, which must separate.
Index check_separator(const Edges& edges, int nodes) {
  const std::vector<Part> parts = find_separator(packed(edges, nodes));
  CHECK(std::ranges::none_of(edges, [&](const auto& edge) {
    return std::minmax(parts[edge.first], parts[edge.second]) == std::minmax(kLeft, kRight);
  }));
  for (const Part side : {kLeft, kRight}) CHECK(std::ranges::count(parts, side) <= 0.62 * nodes);
  return std::ranges::count(parts, kSeparator);
}

}  // namespace

TEST_CASE("a separator separates, and is nearly the smallest") {
  CHECK(check_separator(grid(40, 1), 1600) <= 44);
  CHECK(check_separator(grid(10, 10), 1000) <= 110);
  CHECK(check_separator({}, 500) == 0);
  CHECK(check_separator(grid(15, 1), 900) == 0);
  Edges star;
  for (int leaf = 1; leaf < 1000; ++leaf) star.emplace(0, leaf);
  CHECK(check_separator(star, 1000) == 1);
}

TEST_CASE("a dear factor is dissected, into an order in which each node comes once" *
          doctest::test_suite("slow")) {
  constexpr int kSide = 24;
  constexpr int kNodes = kSide * kSide * kSide;
  const Edges edges = grid(kSide, kSide);
  const std::vector<int> order = fill_reducing_order(packed(edges, kNodes));
  REQUIRE(std::set(order.begin(), order.end()).size() == kNodes);
  std::vector<int> position(kNodes);
  for (int k = 0; k < kNodes; ++k) position[order[k]] = k;
  const Lists<int> seeds(kNodes, [&](const auto& add) {
    for (const auto& [i, j] : edges) {
      add(std::max(position[i], position[j]), std::min(position[i], position[j]));
    }
  });
  const std::vector<int> heights = elimination_tree(seeds, 0).heights;
  // Minimum degree gives 1.2e9.
  CHECK(std::inner_product(heights.begin(), heights.end(), heights.begin(), 0.0) < 0.8e9);
}

TEST_CASE("a factor with fronts solves, and is the same on any number of threads") {
  constexpr int kNodes = 640;
  std::mt19937 random(1);
  Edges edges;
  // Dense enough for a front of 300 rows, beside columns of every smaller height.
  for (int j = 1; j < kNodes; ++j) {
    for (int k = 0; k < (j < 420 ? 14 : 1 + j % 12); ++k) {
      edges.emplace(static_cast<int>(random() % std::min(j, 420)), j);
    }
  }
  SparseColumns lower;
  for (const auto& [column, row] : edges) {
    while (lower.columns() < column) lower.end_column();
    lower.append(row, std::uniform_real_distribution(-1.0, 1.0)(random));
  }
  lower.end_column();
  std::vector<double> signs(kNodes);
  std::vector<double> diagonal(kNodes);
  std::vector<double> wanted(kNodes);
  for (int k = 0; k < kNodes; ++k) {
    signs[k] = k % 3 == 0 ? -1 : 1;
    diagonal[k] = 30 * signs[k];
    wanted[k] = std::sin(k);
  }
  const auto solved_on = [&](int threads) {
    Workers workers(threads);
    NewtonFactor factor(lower, signs, plan_without_panels(lower, kNodes));
    REQUIRE(factor.factorize(lower.values, diagonal, std::vector(kNodes, 0.0), 0, workers));
    CHECK_FALSE(factor.met_wrong_sign());
    std::array<std::vector<double>, 3> sides;
    sides[0].resize(kNodes);
    multiply_symmetric(lower, diagonal, wanted, sides[0]);
    sides[1] = sides[2] = sides[0];
    factor.solve(sides[0]);
    factor.solve(sides[1], sides[2]);
    return sides;
  };
  const auto alone = solved_on(1);
  for (const std::vector<double>& found : alone) {
    CHECK(std::ranges::equal(found, wanted,
                             [](double a, double b) { return std::abs(a - b) < 1e-13; }));
  }
  CHECK(solved_on(3) == alone);
}

TEST_CASE(
    "a program with a dear factor gets correctors, and the same bits on any number of threads" *
    doctest::test_suite("slow")) {
  for (const ConeKind kind : {ConeKind::nonnegative, ConeKind::second_order}) {
    constexpr int kRows = 1200;
    constexpr int kColumns = 3 * kRows;
    std::mt19937 random(2);
    std::vector<Eigen::Triplet<double>> entries;
    ConeProgram program{.c = Eigen::VectorXd(kColumns), .cones = {{ConeKind::zero, kRows}}};
    Eigen::VectorXd inside(kColumns);
    for (int j = 0; j < kColumns; ++j) {
      for (int k = 0; k < 4; ++k) {
        entries.emplace_back(random() % kRows, j, std::normal_distribution()(random));
      }
      entries.emplace_back(kRows + j, j, -1);
      inside[j] = j % 3 == 0 ? 2 : 1;
      program.c[j] = inside[j] + std::uniform_real_distribution(0.0, 0.3)(random);
      if (j % 3 == 0) program.cones.push_back({kind, 3});
    }
    program.A.resize(kRows + kColumns, kColumns);
    program.A.setFromTriplets(entries.begin(), entries.end());
    program.b = program.A * inside;
    program.b.tail(kColumns).setZero();
    const ConeSolution alone = solve(program);
    REQUIRE(alone.status == ConeStatus::optimal);
    testing::check_evidence(program, alone);
    const ConeSolution shared = solve(program, {.threads = 3});
    CHECK(shared.x == alone.x);
    CHECK(shared.z == alone.z);
  }
}

}  // namespace sonclust::detail::general
