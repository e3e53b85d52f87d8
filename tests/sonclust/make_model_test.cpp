#include <sonclust/make_model.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <random>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>
#include <sonclust/generate.hpp>

#include "sonclust/model/neighbors.hpp"

namespace sonclust {
namespace {

using Edges = std::vector<Edge>;

/// Whole numbers below `values`, so that ties and repeated rows are common.
Matrix lattice_points(Index rows, Index cols, unsigned values, unsigned seed) {
  std::mt19937 random(seed);
  Matrix points(rows, cols);
  for (double& value : points.values()) value = static_cast<double>(random() % values);
  return points;
}

Matrix transformed(Matrix points, double scale, double shift = 0) {
  for (double& value : points.values()) value = value * scale + shift;
  return points;
}

/// The definition of the graph, followed to the letter.
Edges defined_edges(const Matrix& points, int neighbors, double phi) {
  const auto squared = [&](int i, int j) {
    return detail::squared_distance(points.row(i).data(), points.row(j).data(), points.cols());
  };
  std::map<int, double> weights;
  for (int row = 0; row < points.rows(); ++row) {
    int first = 0;
    while (squared(first, row) > 0) ++first;
    weights[first] += 1;
  }
  std::map<std::pair<int, int>, double> pairs;
  for (const auto& [i, weight] : weights) {
    std::vector<std::pair<double, int>> others;
    others.reserve(weights.size());
    for (const auto& other : weights) others.emplace_back(squared(i, other.first), other.first);
    std::sort(others.begin(), others.end());
    for (int k = 1; k <= neighbors && k < std::ssize(others); ++k) {
      const auto [distance, j] = others[k];
      pairs[std::minmax(i, j)] = weight * weights[j] * std::exp(-phi * distance);
    }
  }
  Edges edges;
  edges.reserve(pairs.size());
  for (const auto& [ends, weight] : pairs) edges.push_back({ends.first, ends.second, weight});
  return edges;
}

bool nearly_equal(const Edges& a, const Edges& b, double factor = 1) {
  return std::ranges::equal(a, b, [&](const Edge& x, const Edge& y) {
    return x.i == y.i && x.j == y.j && std::abs(x.weight * factor - y.weight) <= 1e-9 * y.weight;
  });
}

void check_refused(const Matrix& points, const ModelOptions& options, const char* cause) {
  CHECK_THROWS_WITH_AS(make_model(points, options), doctest::Contains(cause), InputError);
}

TEST_CASE("the neighbour graph follows its definition through ties and repeated rows") {
  for (const Index cols : {1, 2, 3, 5, 70}) {
    for (const int neighbors : {1, 7, 1000}) {
      CAPTURE(cols);
      CAPTURE(neighbors);
      const Matrix points =
          lattice_points(neighbors > 7 ? 40 : 140, cols, 2 + 40 / (cols * cols), 1);
      const Model model = make_model(points, {.neighbors = neighbors, .phi = 0.125});
      CHECK_NOTHROW(validate(model));
      CHECK(model.edges == defined_edges(points, neighbors, 0.125));
    }
  }
}

TEST_CASE("both searches give the same lists, on any number of threads") {
  // Tenths are rounded, so near ties abound; the far half makes the products cancel badly.
  Matrix data = transformed(lattice_points(700, 6, 5, 2), 0.1);
  for (Index i = 0; i < data.rows(); i += 2) data(i, 0) += 1e7;
  std::vector<int> rows(data.rows());
  std::iota(rows.begin(), rows.end(), 0);
  const detail::PointSet points = detail::make_point_set(data, rows);
  detail::Workers one(1);
  detail::Workers three(3);
  detail::NeighborLists by_tree(points.size(), 9);
  detail::NeighborLists by_products = by_tree;
  CHECK_FALSE(detail::search_by_tree(points, 1, by_tree, one));
  CHECK(detail::search_by_tree(points, points.size(), by_tree, one));
  detail::search_by_products(points, by_products, three);
  CHECK(by_tree == by_products);
  CHECK(make_model(data, {.threads = 1}) == make_model(data, {.threads = 3}));
}

TEST_CASE("identical rows are merged whatever the sign of zero") {
  const Model model = make_model({{0.0, 1}, {3, 5}, {-0.0, 1}}, {.phi = 0, .weights = {1, 2, 4}});
  CHECK(model.merged_into == std::vector{0, 1, 0});
  CHECK(model.edges == Edges{{0, 1, 10}});
  CHECK(count_components(model) == 1);
}

TEST_CASE("one point, and equal points, make a connected model with no edges") {
  for (const Matrix& points : {Matrix{{1, 2}}, Matrix{{7}, {7}, {7}}}) {
    const Model model = make_model(points, {.density_weights = true, .standardize = true});
    CHECK(model.edges.empty());
    CHECK(model.weights[0] == 1);
    CHECK(count_components(model) == 1);
  }
}

TEST_CASE(
    "a complete graph is multiplicative, or with phi has every edge that does not underflow") {
  const Matrix points{{0}, {1}, {1}, {100}};
  const Model plain = make_model(points, {.graph = GraphKind::complete});
  CHECK(plain.multiplicative);
  CHECK(count_components(plain) == 1);
  const Model decaying =
      make_model(points, {.graph = GraphKind::complete, .phi = 2, .weights = {1, 2, 4, 8}});
  CHECK(decaying.edges == Edges{{0, 1, 2 * std::exp(-2)}, {0, 2, 4 * std::exp(-2)}, {1, 2, 8}});
  CHECK(count_components(decaying) == 2);
}

TEST_CASE("phi is applied where the squared distance alone would overflow") {
  const Model model = make_model({{0}, {0x1p520}}, {.phi = 0x1p-1040});
  CHECK(model.edges == Edges{{0, 1, std::exp(-1)}});
}

TEST_CASE("a user's edges are sorted, and a bad one is named") {
  const Matrix points{{0}, {1}, {2}, {2}};
  const auto with = [](Edges edges) {
    return ModelOptions{.graph = GraphKind::edges, .edges = std::move(edges)};
  };
  const Model model = make_model(points, with({{2, 1, 5}, {0, 3, 0}, {2, 0, 6}, {0, 1, 7}}));
  CHECK(model.edges == Edges{{0, 1, 7}, {0, 2, 6}, {1, 2, 5}});
  CHECK(count_components(model) == 2);
  check_refused(points, with({{0, 1, 1}, {2, 2, 1}}), "edge 1 (2, 2) is a self-loop");
  check_refused(points, with({{0, 1, 1}, {1, 2, 1}, {1, 0, 1}}), "edge 2 (1, 0) repeats edge 0");
  check_refused(points, with({{1, 4, 1}}), "counts from 1");
  check_refused(points, with({{-1, 2, 1}}), "names row -1");
  check_refused(points, with({{0, 1, -1}}), "edge 0 (0, 1) has the weight -1");
  check_refused(points, with({{0, 1, std::nan("")}}), "has the weight nan");
}

TEST_CASE("bad data and options are refused") {
  const Matrix points{{0}, {1}};
  CHECK_THROWS_AS(make_model(Matrix()), InputError);
  check_refused({{0}, {std::numeric_limits<double>::infinity()}}, {}, "row 1");
  check_refused(points, {.weights = {1, 0}}, "row 1");
  check_refused(points, {.neighbors = 0}, "neighbours");
  check_refused(points, {.phi = -1}, "phi");
  check_refused(points, {.graph = GraphKind::edges, .phi = 1}, "phi");
  check_refused(points, {.edges = {{0, 1, 1}}}, "GraphKind::edges");
  check_refused(points, {.phi = 0, .weights = {1e200, 1e200}}, "overflows");
  check_refused(Matrix(1'000'000, 1), {.graph = GraphKind::complete}, "--graph knn");
}

TEST_CASE("standardising gives unit variance at any scale and offset") {
  const Matrix points{{-1, 5}, {0, 5}, {1, 5}, {3, 5}, {-3, 5}};
  for (const auto& [scale, shift] :
       {std::pair{1.0, 1e9}, {1.0, 4e15}, {1e-120, 0}, {3e307, 0}, {0x1p-1070, 0}}) {
    const Model model = make_model(transformed(points, scale, shift), {.standardize = true});
    for (Index i = 0; i < points.rows(); ++i) {
      CHECK(model.points(i, 0) == doctest::Approx(points(i, 0) / 2).epsilon(1e-14));
      CHECK(model.points(i, 1) == 0);
    }
  }
}

TEST_CASE("automatic and density weights do not depend on scale, direction or the order of rows") {
  const Matrix points = generate_moons(300, 3).points;
  for (const bool density : {false, true}) {
    const ModelOptions options{.density_weights = density};
    const Edges edges = make_model(points, options).edges;
    for (const double scale : {1e-300, 1e-120, -3.0, 1e120, 1e300}) {
      CHECK(nearly_equal(make_model(transformed(points, scale), options).edges, edges));
    }
    Matrix turned(points.rows(), 2);
    for (Index i = 0; i < points.rows(); ++i) {
      turned(299 - i, 0) = 0.6 * points(i, 0) + 0.8 * points(i, 1) + 10;
      turned(299 - i, 1) = 0.8 * points(i, 0) - 0.6 * points(i, 1);
    }
    Edges restored = make_model(turned, options).edges;
    for (Edge& edge : restored) edge = {299 - edge.j, 299 - edge.i, edge.weight};
    std::ranges::sort(restored, {}, [](const Edge& edge) { return std::pair(edge.i, edge.j); });
    CHECK(nearly_equal(restored, edges));
  }
  const ModelOptions light{.weights = std::vector<double>(300, 1e-200)};
  CHECK(nearly_equal(make_model(points).edges, make_model(points, light).edges, 1e-200));
}

TEST_CASE("automatic weights add just enough edges to connect the graph, within a bounded spread") {
  for (const int neighbors : {1, 2, 10}) {
    Matrix points = generate_gaussians(3000, 4).points;
    for (Index i = 0; i < points.rows(); ++i) points(i, 1) += 100 * static_cast<double>(i % 7);
    points(0, 1) = 1e12;
    const Model plain = make_model(points, {.neighbors = neighbors, .phi = 0});
    const Model model = make_model(points, {.neighbors = neighbors});
    CHECK(count_components(plain) >= 7);
    CHECK(count_components(model) == 1);
    CHECK(edge_count(model) == edge_count(plain) + count_components(plain) - 1);
    const auto [weakest, strongest] = std::ranges::minmax(model.edges, {}, &Edge::weight);
    CHECK(weakest.weight >= 1e-9 * strongest.weight);
  }
}

TEST_CASE("a bridge joins the closest ends of two components") {
  Matrix points(4000, 1);
  for (Index i = 0; i < points.rows(); ++i)
    points(i, 0) = static_cast<double>(i < 2503 ? i : i + 50);
  const Edge weakest = std::ranges::min(make_model(points).edges, {}, &Edge::weight);
  CHECK(weakest.i == 2502);
  CHECK(weakest.j == 2503);
}

TEST_CASE("density weights have mean 1 and follow the true density") {
  const Sample sample = generate_gaussians(1000, 5);
  const std::vector<double> weights = make_model(sample.points, {.density_weights = true}).weights;
  CHECK(std::accumulate(weights.begin(), weights.end(), 0.0) == doctest::Approx(1000));
  const auto dot = [](const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  // Unit weights would give a cosine of 0.87.
  CHECK(dot(weights, sample.weights) >
        0.96 * std::sqrt(dot(weights, weights) * dot(sample.weights, sample.weights)));
}

}  // namespace
}  // namespace sonclust
