#include <sonclust/cluster.hpp>

#include <algorithm>
#include <cmath>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>
#include <sonclust/make_model.hpp>

#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {
namespace {

Model edge_model(Matrix points, std::vector<Edge> edges) {
  return make_model(std::move(points), {.graph = GraphKind::edges, .edges = std::move(edges)});
}

template <class Change>
Matrix changed(Matrix points, const Change& change) {
  for (Index i = 0; i < points.rows(); ++i) change(points.row(i));
  return points;
}

TEST_CASE("on a line the solution is the isotonic regression") {
  for (int seed = 0; seed < 6; ++seed) {
    const Model model = complete_model(blobs(25, 1, seed), random_weights(25, seed));
    for (const double lambda : {0.003, 0.03, 0.06, 0.1}) {
      const LineSolution exact = solve_on_line(model, lambda);
      const Clustering result = certified(model, lambda);
      REQUIRE(result.labels == exact.labels);
      for (int row = 0; row < 25; ++row) {
        CHECK(std::abs(result.centroids(result.labels[row], 0) - exact.x[row]) < 1e-12);
      }
    }
  }
}

TEST_CASE("just either side of a fusion value is certified, and right") {
  for (int seed = 0; seed < 3; ++seed) {
    const Model model = complete_model(blobs(7, 1, seed), random_weights(7, seed));
    for (const double fusion : fusions_on_line(model)) {
      for (const double distance : {-1e-9, 1e-9, -1e-12, 1e-12}) {
        const double lambda = fusion * (1 + distance);
        CHECK(certified(model, lambda).labels == solve_on_line(model, lambda).labels);
      }
    }
  }
}

TEST_CASE("extended precision carries on where double gives out") {
  const Model model = complete_model(blobs(7, 1, 1), random_weights(7, 1));
  const double lambda = fusions_on_line(model)[2] * (1 - 1e-9);
  ClusterOptions options{.test = Test::published, .suggest_lambda = false};
  CHECK(certified(model, lambda, options).labels == solve_on_line(model, lambda).labels);
  options.precision = Precision::double_only;
  CHECK(cluster(model, lambda, options).status == Status::inconclusive);
}

TEST_CASE("at a fusion value the other clusters are still proved, and a nearby lambda is offered") {
  const Model model = complete_model({{0, 0}, {3, 4}, {30, 40}, {30.75, 41}, {90, 120}});
  const Clustering result = cluster(model, 2.5);
  CHECK(result.status == Status::inconclusive);
  CHECK(result.certified == std::vector{false, false, true, true, true});
  CHECK(verify(model, result.proof).accepted);
  const double nearby = result.nearby_lambda.value_or(0);
  CHECK(std::abs(nearby - 2.5) < 5e-5);
  CHECK(certified(model, nearby).clusters == (nearby > 2.5 ? 3 : 4));
}

TEST_CASE("an exact tie in the plane is inconclusive over a whole interval") {
  const Model chain =
      edge_model({{0, 0}, {3, 4}, {3, 4}, {6, 8}}, {{0, 1, 1}, {1, 2, 1}, {2, 3, 1}});
  const Clustering result = cluster(chain, 0.5);
  CHECK(result.status == Status::inconclusive);
  CHECK(result.certified == std::vector{true, false, false, true});
  CHECK_FALSE(result.nearby_lambda.has_value());
}

TEST_CASE("clusters do not depend on order, position, orientation or scale") {
  for (int seed = 0; seed < 4; ++seed) {
    const Matrix points = blobs(30, 2, seed);
    for (const bool complete : {true, false}) {
      const auto labels_of = [&](Matrix given, double scale = 1) {
        const Model model = complete ? complete_model(std::move(given))
                                     : neighbour_model(std::move(given), 4, 0.5 / scale / scale);
        return certified(model, (complete ? 0.075 : 0.25) * scale).labels;
      };
      const std::vector<int> labels = labels_of(points);
      const int count = std::ranges::max(labels) + 1;
      CHECK((count > 1 && count < 30));

      Matrix reversed = points;
      for (int i = 0; i < 30; ++i) std::ranges::copy(points.row(29 - i), reversed.row(i).begin());
      CHECK(same_partition(labels_of(reversed), {labels.rbegin(), labels.rend()}));
      CHECK(labels_of(changed(points, [](auto row) { row[1] += 1e6; })) == labels);
      CHECK(labels_of(changed(points, [](auto row) {
              const double x = 0.6 * row[0] - 0.8 * row[1];
              row[1] = 0.8 * row[0] + 0.6 * row[1];
              row[0] = x;
            })) == labels);
      for (const double scale : {1e-120, 3.0, 1e120}) {
        const auto stretch = [&](auto row) {
          std::ranges::for_each(row, [&](double& v) { v *= scale; });
        };
        CHECK(labels_of(changed(points, stretch), scale) == labels);
      }
    }
  }
}

TEST_CASE("an integer weight is the same as repeating the point") {
  for (int seed = 0; seed < 4; ++seed) {
    const Matrix points = blobs(12, 3, seed);
    std::vector<double> weights;
    std::vector<double> repeated;
    std::vector<int> origin;
    for (int i = 0; i < 12; ++i) {
      weights.push_back(1 + (i + seed) % 3);
      for (int copy = 0; copy < weights.back(); ++copy) {
        repeated.insert(repeated.end(), points.row(i).begin(), points.row(i).end());
        origin.push_back(i);
      }
    }
    const Clustering weighted = certified(complete_model(points, weights), 0.1);
    const Clustering copied = certified(complete_model({std::ssize(origin), 3, repeated}), 0.1);
    for (int& row : origin) row = weighted.labels[row];
    CHECK(copied.labels == origin);
    CHECK(copied.objective == doctest::Approx(weighted.objective).epsilon(1e-12));
  }
}

TEST_CASE("any lambda from 0 to huge works, with repeated rows and two components") {
  const Matrix points{{0, 0}, {0, 0}, {1, 0.5}, {0.25, 2}, {9, 9}, {8, 9.5}, {5, 5}};
  const Model parts = edge_model(points, {{0, 1, 5}, {1, 2, 1}, {0, 3, 2}, {2, 3, 1}, {4, 5, 1}});
  const Model whole = complete_model(points);
  for (const Method method : {Method::mty, Method::admm}) {
    for (const double lambda : {0.0, 1e-300, 1e-30, 1e-9}) {
      CHECK(certified(parts, lambda, {.method = method}).labels ==
            std::vector{0, 0, 1, 2, 3, 4, 5});
      CHECK(certified(whole, lambda, {.method = method}).clusters == 6);
    }
    for (const double lambda : {100.0, 1e30, 1e300}) {
      CHECK(certified(parts, lambda, {.method = method}).labels ==
            std::vector{0, 0, 0, 0, 1, 1, 2});
      CHECK(certified(whole, lambda, {.method = method}).clusters == 1);
    }
  }
}

TEST_CASE("valid extremes of the data are solved") {
  CHECK(certified(make_model({{3, 4}}), 1).centroids == Matrix{{3, 4}});
  for (const GraphKind graph : {GraphKind::knn, GraphKind::complete}) {
    const Model equal = make_model({{1e9, 2}, {1e9, 2}, {1e9, 2}}, {.graph = graph});
    CHECK(certified(equal, 0.5).centroids == Matrix{{1e9, 2}});
  }
  const Model far_out = complete_model({{1e9, 1e300}, {1e9 + 1, 1e300}, {1e9 + 5, 1e300}});
  CHECK(certified(far_out, 0.75).centroids == Matrix{{1e9 + 1.25, 1e300}, {1e9 + 3.5, 1e300}});
  CHECK(certified(complete_model(blobs(6, 40, 1)), 0.01).clusters == 6);
}

TEST_CASE("edge weights may span thirty powers of ten") {
  for (int seed = 0; seed < 3; ++seed) {
    Model model = neighbour_model(blobs(40, 2, seed), 3, 0);
    for (int e = 0; Edge & edge : model.edges) edge.weight = std::pow(10.0, -(7 * e++ % 31));
    for (const double lambda : {1.0, 1e10, 1e20, 1e29}) certified(model, lambda);
  }
}

TEST_CASE("point weights twenty powers of ten apart are solved") {
  const Model model =
      complete_model({{-0.59, 1.52}, {-0.24, -1.07}, {-0.38, -0.22}}, {1.3e10, 2e-10, 4e-9});
  CHECK(certified(model, 7e-11).clusters == 3);
}

TEST_CASE("the shortcut, the plain method and any number of threads agree") {
  for (const int dimension : {2, 12}) {
    const Model model = neighbour_model(blobs(dimension == 2 ? 900 : 150, dimension, 5), 6, 0.1);
    for (const double lambda : {0.06, 0.4}) {
      const Clustering plain = certified(model, lambda, {.plain = true});
      for (const int threads : {1, 3}) {
        const Clustering quick = certified(model, lambda, {.threads = threads});
        CHECK(quick.labels == plain.labels);
        CHECK(quick.objective == doctest::Approx(plain.objective).epsilon(1e-12));
      }
    }
  }
}

TEST_CASE("a graph large enough to be renumbered is answered in the order of its rows" *
          doctest::test_suite("slow")) {
  const Model model = neighbour_model(blobs(17000, 2, 1), 5, 0.5);
  const Clustering result = certified(model, 0.3);
  int fresh = 0;
  CHECK(std::ranges::all_of(result.labels,
                            [&](int label) { return label < fresh || label == fresh++; }));
  CHECK(fresh == result.clusters);
}

TEST_CASE("each limit ends the run with its own status and a guess for every row") {
  const Model model = complete_model(blobs(30, 2, 1));
  const auto status_with = [&](const ClusterOptions& options) {
    const Clustering result = cluster(model, 0.075, options);
    CHECK(result.labels.size() == 30);
    CHECK(result.centroids.rows() == result.clusters);
    CHECK_FALSE(result.message.empty());
    return result.status;
  };
  CHECK(status_with({.max_iterations = 1}) == Status::iteration_limit);
  CHECK(status_with({.method = Method::admm, .max_iterations = 0}) == Status::iteration_limit);
  CHECK(status_with({.time_limit = 0}) == Status::time_limit);
  CHECK(status_with({.progress = [](const Progress& at) { return at.iterations < 2; }}) ==
        Status::interrupted);
}

TEST_CASE("bad options are refused by name") {
  const Model model = neighbour_model(blobs(10, 2, 1), 3, 1);
  const auto refusal = [&](double lambda, const ClusterOptions& options, const char* word) {
    CHECK_THROWS_WITH_AS(cluster(model, lambda, options), doctest::Contains(word), InputError);
  };
  refusal(-1, {}, "lambda");
  refusal(std::nan(""), {}, "lambda");
  refusal(1, {.test = Test::published}, "multiplicative");
  refusal(1, {.max_iterations = -1}, "iteration limit");
  refusal(1, {.threads = -1}, "threads");
  refusal(1, {.nu = 0}, "nu");
  refusal(1, {.method = Method::admm, .precision = Precision::extended}, "ADMM");
}

TEST_CASE("anybody's approximate solution is proved, or refused with a reason") {
  const Model model = complete_model(blobs(20, 2, 2));
  const Clustering truth = certified(model, 0.11, {.test = Test::published});
  REQUIRE((truth.clusters > 1 && truth.clusters < 20));
  PrimalDual point = std::get<PublishedWitness>(truth.proof.witness).point;
  CHECK(prove_solution(model, 0.11, point, {.test = Test::published}).status == Status::certified);
  for (int at = 0; double& entry : point.x.values()) entry += 1e-5 * std::sin(++at);
  const Clustering proved = prove_solution(model, 0.11, point);
  CHECK(proved.status == Status::certified);
  CHECK(proved.labels == truth.labels);

  const PrimalDual collapsed{Matrix(20, 2), Matrix(190, 2), {}, {}};
  const Clustering refused = prove_solution(model, 0.11, collapsed);
  CHECK(refused.status == Status::inconclusive);
  CHECK(refused.message.find("duality gap") != std::string::npos);
  CHECK_THROWS_AS(prove_solution(model, 0.11, {Matrix(19, 2), Matrix(190, 2), {}, {}}), InputError);
}

TEST_CASE("a proposed partition is proved, or its mistake is named") {
  const Model model = complete_model({{0}, {0.1}, {10}, {20}});
  CHECK(prove_partition(model, 0.1, std::vector{7, 7, -3, 5}).status == Status::certified);

  const Clustering joined = prove_partition(model, 0.1, std::vector{0, 1, 1, 2});
  CHECK(joined.status == Status::inconclusive);
  CHECK(joined.labels == std::vector{0, 1, 1, 2});
  CHECK(joined.certified == std::vector{false, false, false, true});
  CHECK(joined.message.find("rows 1 and 2 share a label") != std::string::npos);

  const Clustering parted = prove_partition(model, 0.1, std::vector{0, 1, 2, 3});
  CHECK(parted.certified == std::vector{false, false, true, true});
  CHECK(parted.message.find("rows 0 and 1 have different labels") != std::string::npos);
  CHECK_THROWS_AS(prove_partition(model, 0.1, std::vector{0, 1}), InputError);
}

}  // namespace
}  // namespace sonclust::testing
