// The callers of the driver: a count, and the top of the tree.

#include <algorithm>
#include <set>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>
#include <sonclust/make_model.hpp>
#include <sonclust/path.hpp>

#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

bool mentions(const std::string& text, const char* words) {
  return text.find(words) != std::string::npos;
}

StageReport stage(const std::vector<StageReport>& stages, const char* name) {
  const auto found = std::ranges::find(stages, name, &StageReport::name);
  REQUIRE(found != stages.end());
  return *found;
}

Model grid_model(int side) {
  Matrix points(Index{side} * side, 2);
  for (int i = 0; i < side * side; ++i) {
    const auto [row, column] = std::div(i, side);
    points(i, 0) = row;
    points(i, 1) = column;
  }
  return make_model(points);
}

TEST_CASE("the search for a count works on the rows only a few times" *
          doctest::test_suite("slow")) {
  constexpr int rows = 6000;
  for (const int dimension : {2, 16}) {
    const Clustering result = cluster_into(make_model(blobs(rows, dimension, 1)), 3);
    REQUIRE(result.status == Status::certified);
    CHECK(result.clusters == 3);
    CHECK(stage(result.stages, "check").runs == 1);
    CHECK(stage(result.stages, "route").points < 6 * rows);
    // All the solves together see fewer points than one solve of the model would.
    CHECK(stage(result.stages, "solve").points < rows);
  }
}

TEST_CASE("the count that is found is the plain method's at that lambda, on any threads") {
  for (const int dimension : {2, 9}) {
    const Model model = make_model(blobs(130, dimension, 2));
    const Clustering result = cluster_into(model, 4, {.threads = 1});
    REQUIRE(result.clusters == 4);
    CHECK(certified(model, result.lambda, {.plain = true}).labels == result.labels);
    const Clustering shared = cluster_into(model, 4, {.threads = 3});
    CHECK(shared.lambda == result.lambda);
    CHECK(shared.centroids == result.centroids);
  }
}

TEST_CASE("a count is found in a narrow interval, and where it rises with lambda") {
  CHECK(cluster_into(complete_model({{0}, {1}, {100}, {101.0000001}}), 3).clusters == 3);
  const Model parting =
      make_model({{0}, {1}, {1}}, {.graph = GraphKind::edges, .edges = {{0, 1, 3}, {1, 2, 1}}});
  CHECK(cluster_into(parting, 3).clusters == 3);
}

TEST_CASE("a count is called skipped only with a proved level on each side") {
  const Model square = complete_model({{1, 0}, {0, 1}, {-1, 0}, {0, -1}});
  const Clustering result = cluster_into(square, 2);
  CHECK(mentions(result.message, "4 are proved at lambda"));
  CHECK(mentions(result.message, "and 1 at lambda"));
  CHECK(stage(result.stages, "check").runs >= 2);
}

TEST_CASE("where hundreds fuse at once, the rows are checked only a few times" *
          doctest::test_suite("slow")) {
  const Clustering result = cluster_into(grid_model(20), 30);
  CHECK(result.status == Status::certified);
  CHECK(mentions(result.message, "skipped"));
  CHECK(stage(result.stages, "check").runs <= 5);
}

TEST_CASE("a search that a limit ends names it") {
  const Model model = make_model(blobs(100, 4, 3));
  CHECK(mentions(cluster_into(model, 3, {.max_iterations = 1}).message, "iteration limit of 1"));
  CHECK(mentions(cluster_into(model, 3, {.time_limit = 0}).message, "time limit"));
}

TEST_CASE("a search can be stopped at any call of its callback, and says which stage it is in") {
  const Model model = make_model(blobs(100, 2, 3));
  std::set<std::string_view> stages;
  const auto note = [&](const Progress& at) { return stages.insert(at.stage), true; };
  cluster_into(model, 3, {.progress = note});
  CHECK(stages.contains("solve"));
  CHECK(stages.contains("polish"));
  for (const int allowed : {0, 1, 3, 10, 30}) {
    int calls = 0;
    const auto stop = [&](const Progress&) { return calls++ < allowed; };
    const Clustering result = cluster_into(model, 3, {.progress = stop});
    // A stop that comes during the last check lets it finish.
    if (result.status != Status::interrupted) {
      CHECK(allowed >= 10);
      CHECK(verify(model, result.proof).accepted);
    }
    CHECK(result.labels.size() == 100);
    CHECK(calls == allowed + 1);
  }
}

TEST_CASE("the top of the tree has each count, as a fresh solve gives it") {
  const Model model = make_model(blobs(150, 3, 4));
  const Path path = cluster_path_top(model, 8);
  REQUIRE(path.status == Status::certified);
  std::set<int> counts;
  for (const Clustering& level : path.levels) {
    counts.insert(level.clusters);
    CHECK(certified(model, level.lambda, {.plain = true}).labels == level.labels);
  }
  for (int count = 1; count <= 8; ++count) {
    const bool exists = cluster_into(model, count, {.plain = true}).clusters == count;
    CHECK(counts.contains(count) == exists);
  }
  CHECK(stage(path.stages, "check").runs <= 10);
}

TEST_CASE("the top of a small tree is all of it, and of no tree is refused") {
  const Model model = complete_model({{0}, {1}, {5}});
  const Path path = cluster_path_top(model, 50);
  CHECK(path.levels.front().clusters == 3);
  CHECK(path.levels.back().clusters == 1);
  CHECK(cluster_path_top(model, 1).levels.size() == 1);
  CHECK_THROWS_AS(cluster_path_top(model, 0), InputError);
}

TEST_CASE("the building of a graph can be stopped" * doctest::test_suite("slow")) {
  CHECK_THROWS_AS(make_model(blobs(100'000, 8, 1), {.may_continue = [] { return false; }}),
                  Interrupted);
}

}  // namespace
}  // namespace sonclust::testing
