// Each route of routes_for() has a problem that needs it, and the result says that it was taken.

#include <vector>

#include <doctest/doctest.h>

#include <sonclust/make_model.hpp>
#include <sonclust/path.hpp>

#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

TEST_CASE("a tie in one feature needs the exact cuts, even after a named solver") {
  const std::vector<Edge> edges{{0, 1, 1}, {0, 2, 1}, {1, 3, 1}, {2, 3, 1}, {3, 4, 1}, {4, 5, 1}};
  const Model model =
      make_model(Matrix{{0}, {0}, {0}, {0}, {5}, {5}}, {.graph = GraphKind::edges, .edges = edges});
  const Clustering direct = certified(model, 0.25);
  CHECK(direct.route == Route::exact_cuts);
  CHECK(direct.failed_routes.empty());

  const Model chain =
      make_model(Matrix{{0}, {1}, {1}, {2}}, {.graph = GraphKind::edges,
                                              .edges = {{0, 1, 1}, {1, 2, 1}, {2, 3, 1}},
                                              .weights = {1, 2, 3, 1}});
  const Clustering named = certified(chain, 0.25, {.method = Method::mehrotra});
  CHECK(named.route == Route::exact_cuts);
  REQUIRE(named.failed_routes.size() == 1);
  CHECK(named.failed_routes[0].route == Route::whole_program);
}

TEST_CASE("a large problem goes from coarse to fine, unless it is to be solved plainly") {
  const Model model = make_model(blobs(400, 2, 1));
  const Clustering result = certified(model, 1);
  const Clustering plain = certified(model, 1, {.plain = true});
  CHECK(result.route == Route::coarse_to_fine);
  CHECK(plain.route == Route::whole_program);
  CHECK(result.labels == plain.labels);
}

TEST_CASE("at a fusion value the partial proof keeps the other clusters") {
  const Clustering result = cluster(complete_model({{0, 0}, {3, 4}, {300, 400}}), 2.5);
  CHECK(result.route == Route::partial_proof);
  CHECK(result.certified == std::vector{false, false, true});
  REQUIRE(result.failed_routes.size() == 1);
  CHECK(result.failed_routes[0].route == Route::whole_program);
}

TEST_CASE("the polish from the data proves what uneven weights keep from the solver") {
  for (const Model& model :
       {make_model({{1, 7}, {9, 9}, {0, 5}, {2, 2}}, {.weights = {1e16, 1e5, 1e9, 1e17}}),
        make_model({{9, 3}, {7, 9}, {4, 0}, {1, 8}}, {.weights = {1e5, 1e13, 1, 1e14}})}) {
    CHECK(certified(model, 1e-6).route == Route::whole_program);
  }
}

TEST_CASE("a search for a count that is stopped returns its nearest level, and not single rows") {
  Matrix ramp(3000, 1);
  for (Index row = 0; row < ramp.rows(); ++row) ramp(row, 0) = static_cast<double>(row);
  const auto until_a_few_probes = [](const Progress& progress) { return progress.levels < 4; };
  const Clustering result = cluster_into(make_model(ramp), 5, {.progress = until_a_few_probes});
  CHECK(result.status == Status::interrupted);
  CHECK(result.clusters < 50);
}

TEST_CASE("the top of a tree starts near its count, although the rows split the first guess" *
          doctest::test_suite("slow")) {
  for (const int seed : {1, 2, 3}) {
    const Path path = cluster_path_top(make_model(blobs(1500, 6, seed)), 12);
    CHECK(path.status == Status::certified);
    CHECK(path.levels.front().clusters < 100);
  }
}

}  // namespace
}  // namespace sonclust::testing
