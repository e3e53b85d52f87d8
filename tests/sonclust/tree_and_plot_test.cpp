#include <algorithm>
#include <random>
#include <sstream>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>
#include <sonclust/generate.hpp>
#include <sonclust/make_model.hpp>
#include <sonclust/plot.hpp>
#include <sonclust/tree.hpp>

#include "report/projection.hpp"

namespace sonclust {
namespace {

Model model_of(const Matrix& points) { return make_model(points, {.graph = GraphKind::edges}); }

Model model_of(Index rows) { return model_of(Matrix(rows, 1)); }

Clustering level(double lambda, const std::vector<int>& labels, Index features = 1) {
  Clustering result;
  result.status = Status::certified;
  result.lambda = lambda;
  result.clusters = std::ranges::max(labels) + 1;
  result.labels = labels;
  result.certified.assign(labels.size(), true);
  result.centroids = Matrix(result.clusters, features);
  return result;
}

Path path_of(std::vector<Clustering> levels) {
  Path path;
  path.levels = std::move(levels);
  return path;
}

std::string newick(const Tree& tree, const std::vector<std::string>& names = {}) {
  std::ostringstream out;
  write_newick(out, tree, names);
  return out.str();
}

template <class Plot, class Result>
std::string svg(Plot plot, const Model& model, const Result& result,
                const PlotOptions& options = {}) {
  std::ostringstream out;
  plot(out, model, result, options);
  return out.str();
}

bool contains(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

TEST_CASE("a many-way fusion is a run of the linkage and one node of Newick") {
  const Tree tree = make_tree(
      model_of(5),
      path_of({level(1, {0, 1, 2, 1, 3}), level(3, {0, 1, 0, 1, 0}), level(4, {0, 0, 0, 0, 0})}));
  CHECK(tree.linkage == Matrix{{1, 3, 1, 2}, {0, 2, 3, 2}, {4, 6, 3, 3}, {5, 7, 4, 5}});
  CHECK(tree.warning.empty());
  CHECK(newick(tree) == "((1:1,3:1):3,(4:3,0:3,2:3):1);\n");
  CHECK(newick(tree, {"it's", "a_b", "", "x\ny", "(é):;"}) ==
        "(('a_b':1,'x y':1):3,('(é):;':3,'it''s':3,'':3):1);\n");
  CHECK_THROWS_AS(newick(tree, {"too few"}), InputError);
  CHECK_THROWS_AS(newick({Matrix{{0, 2, 1, 2}}, ""}), InputError);
}

TEST_CASE("a tree warns of splits, unproved levels and a root that is no fusion") {
  Path path = path_of({level(1, {0, 0, 1}), level(2, {0, 1, 1}), level(3, {0, 0, 0})});
  path.levels[2].status = Status::inconclusive;
  const Tree tree = make_tree(model_of(3), path);
  CHECK(tree.linkage == Matrix{{1, 2, 2, 2}, {0, 3, 4, 3}});
  for (const char* part : {"split", "1 level that is not certified", "not a fusion"}) {
    CHECK(contains(tree.warning, part));
  }
}

TEST_CASE("trees of one row, of no levels and of merged rows") {
  CHECK(newick(make_tree(model_of(1), path_of({level(1, {0})}))) == "0;\n");
  CHECK(make_tree(model_of(2), {}).linkage == Matrix{{0, 1, 1, 2}});
  CHECK(make_tree(make_model({{1}, {2}, {1}}), path_of({level(5, {0, 0, 0})})).linkage ==
        Matrix{{0, 2, 0, 2}, {1, 3, 5, 3}});
  CHECK_THROWS_AS(make_tree(model_of(2), path_of({level(1, {0})})), InputError);
  CHECK_THROWS_AS(make_tree(model_of(1), path_of({level(2, {0}), level(1, {0})})), InputError);
}

TEST_CASE("on any path, each pair joins at its last fusion") {
  constexpr int kRows = 12;
  std::mt19937 random(1);
  for (int trial = 0; trial < 30; ++trial) {
    Path path;
    for (int k = 0; k < 4; ++k) {
      std::vector<int> labels(kRows);
      for (int& label : labels) label = static_cast<int>(random() % (k < 3 ? 3 : 1 + trial % 2));
      path.levels.push_back(level(k, labels));
    }
    const auto last_fusion = [&](int a, int b) {
      int k = 4;
      while (k > 0 && path.levels[k - 1].labels[a] == path.levels[k - 1].labels[b]) --k;
      return k == 4 ? 6 : k;
    };
    const Matrix linkage = make_tree(model_of(kRows), path).linkage;
    std::vector<std::vector<int>> members(kRows);
    for (int row = 0; row < kRows; ++row) members[row] = {row};
    for (Index step = 0; step < linkage.rows(); ++step) {
      std::vector<int> left = std::move(members.at(static_cast<int>(linkage(step, 0))));
      const std::vector<int> right = std::move(members.at(static_cast<int>(linkage(step, 1))));
      for (const int a : left) {
        for (const int b : right) CHECK(linkage(step, 2) == last_fusion(a, b));
      }
      left.insert(left.end(), right.begin(), right.end());
      CHECK(linkage(step, 3) == left.size());
      CHECK(linkage(step, 2) >= linkage(std::max<Index>(step - 1, 0), 2));
      members.push_back(left);
    }
    CHECK(members.back().size() == kRows);
  }
}

TEST_CASE("a tree of a million rows needs no deep stack" * doctest::test_suite("slow")) {
  constexpr int kRows = 1'000'000;
  const Tree tree = make_tree(model_of(kRows), path_of({level(1, std::vector<int>(kRows))}));
  CHECK(tree.linkage(kRows - 2, 3) == kRows);
  const std::string text = newick(tree);
  CHECK(std::count(text.begin(), text.end(), ',') == kRows - 1);
}

TEST_CASE("names stay text in a plot") {
  const Model model = model_of({{0, 0}, {1, 1}});
  const PlotOptions options{"<script>", {"a&b", "\x01\xff"}, {"\"é\"", "</text>"}};
  const Path path = path_of({level(1, {0, 1}, 2)});
  for (const std::string& text :
       {svg(plot_clusters, model, path.levels[0], options), svg(plot_path, model, path, options)}) {
    for (const char* part : {">&lt;script&gt;<", ">a&amp;b<", ">\uFFFD\uFFFD<", ">&quot;é&quot;<",
                             ">&lt;/text&gt;<"}) {
      CHECK(contains(text, part));
    }
    CHECK_FALSE(contains(text, "<script"));
  }
  CHECK_THROWS_AS(svg(plot_path, model, path, {.row_names = {"one"}}), InputError);
  CHECK_THROWS_AS(svg(plot_clusters, model, level(1, {0, 1}, 3)), InputError);
}

TEST_CASE("a plot says what is not proved") {
  const Model model = model_of({{0}, {1}, {2}});
  Clustering result = level(1, {0, 1, 1});
  CHECK_FALSE(contains(svg(plot_clusters, model, result), "not "));
  result.status = Status::inconclusive;
  result.certified = {true, false, false};
  CHECK(contains(svg(plot_clusters, model, result), "2 rows not proved"));
  CHECK(contains(svg(plot_clusters, model, result), "not certified"));
  CHECK(contains(svg(plot_dendrogram, model, path_of({result})), "1 unproved left out"));
}

TEST_CASE("plots of extreme data have finite coordinates") {
  for (const Matrix& points :
       {Matrix{{0}}, Matrix{{5, 5, 5}, {5, 5, 5}}, Matrix{{1e9, 0}, {1e9 + 1, 1e-120}},
        Matrix{{0}, {5e-324}}, Matrix{{-1.7e308, 1}, {1.7e308, 1 + 3e-16}},
        Matrix{{1e308, -1e308, 0}, {-1e308, 1e308, 1}}}) {
    for (const double lambda : {0.0, 1e-320, 1.7e308}) {
      const Model model = model_of(points);
      const Path path = path_of({level(lambda, std::vector<int>(points.rows()), points.cols())});
      const std::string text = svg(plot_clusters, model, path.levels[0]) +
                               svg(plot_path, model, path) +
                               svg(plot_centroid_paths, model, Path{});
      CHECK_FALSE(contains(text, "nan"));
      CHECK_FALSE(contains(text, "inf"));
    }
  }
}

TEST_CASE("a plot of many rows stays small" * doctest::test_suite("slow")) {
  const Sample sample = generate_moons(100'000, 1);
  const Path path = path_of({level(1, sample.classes, 2)});
  CHECK(svg(plot_path, model_of(sample.points), path).size() < 1'500'000);
}

TEST_CASE("wide data is drawn on its principal components") {
  // 9 u, 3 v and 1 w either way from (1, 1, 1), for the orthonormal u = (1, 2, 2) / 3 and so on.
  const Matrix points{{4, 7, 7},
                      {-2, -5, -5},
                      {3, 2, -1},
                      {-1, 0, 3},
                      {5.0 / 3, 1.0 / 3, 4.0 / 3},
                      {1.0 / 3, 5.0 / 3, 2.0 / 3}};
  const detail::Projection projection(points, {});
  CHECK(std::abs(projection(points.row(0))[0]) == doctest::Approx(9));
  CHECK(std::abs(projection(points.row(2))[1]) == doctest::Approx(3));
  CHECK(projection(points.row(4))[1] == doctest::Approx(0).epsilon(1e-4));
  CHECK(contains(projection.title(0), "89%"));
}

}  // namespace
}  // namespace sonclust
