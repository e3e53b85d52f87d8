#include <sonclust/path.hpp>

#include <algorithm>
#include <cmath>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>
#include <sonclust/make_model.hpp>

#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

void check_brackets(const Path& path) {
  REQUIRE(path.status == Status::certified);
  CHECK(path.splits.empty());
  CHECK(path.levels.back().clusters == 1);
  for (const Transition& fusion : path.fusions) {
    CHECK(fusion.upper - fusion.lower <= 1e-6 * fusion.lower);
  }
}

TEST_CASE("on a line the brackets hold the exact fusion values") {
  for (int seed = 0; seed < 3; ++seed) {
    const Model model = complete_model(blobs(14, 1, seed), random_weights(14, seed));
    const std::vector<double> exact = fusions_on_line(model);
    const Path path = cluster_path(model);
    check_brackets(path);
    REQUIRE(path.fusions.size() == exact.size());
    for (int k = 0; k < std::ssize(exact); ++k) {
      CHECK(path.fusions[k].lower < exact[k]);
      CHECK(path.fusions[k].upper > exact[k]);
      CHECK(path.fusions[k].clusters == 13 - k);
    }
  }
}

TEST_CASE("ties and fusions of many are one event") {
  const Path line =
      cluster_path(complete_model({{0}, {1}, {2}, {10}, {11}, {11}}, {1, 1, 1, 1, 0.5, 0.5}));
  check_brackets(line);
  REQUIRE(line.fusions.size() == 2);
  CHECK(line.levels.front().clusters == 5);
  CHECK(line.fusions[0].clusters == 2);
  CHECK((line.fusions[0].lower < 0.5 && line.fusions[0].upper > 0.5));

  const Path square = cluster_path(complete_model({{1, 0}, {0, 1}, {-1, 0}, {0, -1}}));
  check_brackets(square);
  CHECK(square.fusions.size() == 1);
}

TEST_CASE("in the plane every fusion is bracketed, and each level is what a fresh solve gives") {
  const Model model = complete_model(blobs(24, 2, 4), random_weights(24, 4));
  const Path path = cluster_path(model);
  check_brackets(path);
  for (std::size_t k = 0; k < path.levels.size(); k += 5) {
    CHECK(certified(model, path.levels[k].lambda).labels == path.levels[k].labels);
  }
}

TEST_CASE("general weights can split a cluster, and the path says so") {
  // Rows 1 and 2 are pulled outwards past each other. They meet at lambda 1/22; to stay together
  // their edge would have to carry 10 lambda - 1/2, which exceeds lambda from 1/18 on.
  const Model model =
      make_model({{100}, {0}, {1}, {-100}},
                 {.graph = GraphKind::edges, .edges = {{0, 1, 10}, {1, 2, 1}, {2, 3, 10}}});
  const Path path = cluster_path(model, std::vector{0.06, 0.04, 0.05});
  REQUIRE(path.status == Status::certified);
  CHECK(path.levels[1].labels == std::vector{0, 1, 1, 2});
  REQUIRE(path.fusions.size() == 1);
  REQUIRE(path.splits.size() == 1);
  CHECK(path.splits[0].lower == 0.05);
  CHECK(path.splits[0].upper == 0.06);
  CHECK(path.splits[0].clusters == 4);
}

TEST_CASE("an adaptive path runs from single points to one cluster") {
  const Model model = make_model(blobs(120, 2, 6));
  const Path path = cluster_path(model);
  REQUIRE(path.status == Status::certified);
  CHECK(path.levels.front().clusters == 120);
  CHECK(path.levels.back().clusters == 1);
  CHECK(std::ranges::is_sorted(path.levels, {}, &Clustering::lambda));
  CHECK(std::ranges::count(path.levels, 3, &Clustering::clusters) > 0);
  for (std::size_t k = 0; k < path.levels.size(); k += 4) {
    CHECK(certified(model, path.levels[k].lambda).labels == path.levels[k].labels);
  }
}

TEST_CASE("an interrupted path keeps the levels already proved") {
  const ClusterOptions options{.progress = [](const Progress& at) { return at.levels < 12; }};
  for (const Model& model : {make_model(blobs(60, 2, 1)), complete_model(blobs(20, 2, 1))}) {
    const Path path = cluster_path(model, options);
    CHECK(path.status == Status::interrupted);
    CHECK(path.levels.size() >= 2);
    CHECK(path.levels.back().clusters > 1);
    CHECK(std::ranges::count(path.levels, Status::certified, &Clustering::status) ==
          std::ssize(path.levels));
  }
}

TEST_CASE("a path of one point has one level, and a bad list is refused") {
  const Model model = make_model({{1, 2}});
  CHECK(cluster_path(model).levels.size() == 1);
  CHECK(cluster_path(complete_model({{1, 2}})).levels.size() == 1);
  CHECK_THROWS_AS(cluster_path(model, std::vector{1.0, -1.0}), InputError);
  CHECK_THROWS_AS(cluster_path(model, std::vector<double>{}), InputError);
}

TEST_CASE("every count on a line is found, well inside its interval") {
  const Model model = complete_model(blobs(10, 1, 2), random_weights(10, 2));
  const std::vector<double> fusions = fusions_on_line(model);
  for (int count = 1; count <= 10; ++count) {
    CAPTURE(count);
    const Clustering result = cluster_into(model, count);
    REQUIRE(result.status == Status::certified);
    CHECK(result.clusters == count);
    CHECK(result.message.empty());
    CHECK(verify(model, result.proof).accepted);
    if (count == 1 || count == 10) continue;
    const double lower = fusions[9 - count];
    const double share = std::log(result.lambda / lower) / std::log(fusions[10 - count] / lower);
    CHECK((share > 0.25 && share < 0.75));
  }
}

TEST_CASE("a count that cannot be had gives the nearest, and says why") {
  const auto check = [](const Model& model, int wanted, int found, const char* reason) {
    const Clustering result = cluster_into(model, wanted);
    CHECK(result.status == Status::certified);
    CHECK(result.clusters == found);
    CHECK(result.message.find(reason) != std::string::npos);
  };
  const Model square = complete_model({{1, 0}, {0, 1}, {-1, 0}, {0, -1}});
  check(square, 2, 1, "skipped");
  check(square, 3, 4, "skipped");
  check(square, 9, 4, "only 4 points");
  check(complete_model({{0, 0}, {0, 0}, {1, 1}}), 3, 2, "only 2 distinct points");
  check(neighbour_model({{0}, {1}, {50}, {52}}, 1, 0), 1, 2, "2 components");
  CHECK_THROWS_AS(cluster_into(square, 0), InputError);
}

}  // namespace
}  // namespace sonclust::testing
