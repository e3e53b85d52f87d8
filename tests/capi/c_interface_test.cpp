// The C interface gives the library's own answers, and turns every misuse into a code and a
// message.

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <thread>

#include <sonclust/sonclust.h>
#include <sonclust/fit.hpp>
#include <sonclust/version.hpp>

#include "tests/solver/allocations.hpp"
#include "tests/sonclust/samples.hpp"
#include "tests/support/scratch_folder.hpp"

namespace sonclust::testing {
namespace {

void check_refusal(sonclust_code code, const std::string& words) {
  const std::string message = sonclust_error_message();
  CAPTURE(message);
  CHECK(code == SONCLUST_ERROR_INPUT);
  CHECK(message.find(words) != std::string::npos);
}

template <class Struct>
Struct zeroed() {
  Struct made{};
  made.size = sizeof made;
  return made;
}

/// Minimises x^2 / 2 - 3 x + 1 subject to x <= b0 and -x <= b1.
struct Interval {
  Interval() {
    program.variables = 1;
    program.constraints = 2;
    program.P = {p_starts.data(), rows.data(), values.data()};
    program.A = {a_starts.data(), rows.data(), values.data()};
    program.c = &cost;
    program.b = b.data();
    program.cone_count = 1;
    program.cones = &cone;
    program.constant = 1;
  }
  ~Interval() { sonclust_cone_solver_free(solver); }

  sonclust_code make(const sonclust_cone_settings* settings = nullptr) {
    sonclust_cone_solver_free(solver);
    return sonclust_cone_solver_new(&program, settings, &solver);
  }
  sonclust_code update() { return sonclust_cone_solver_update(solver, &program); }
  sonclust_code solve(int warm = 0) { return sonclust_cone_solver_solve(solver, warm, &solution); }

  std::array<int, 2> p_starts{0, 1};
  std::array<int, 2> a_starts{0, 2};
  std::array<int, 2> rows{0, 1};
  std::array<double, 2> values{1, -1};
  std::array<double, 2> b{2, 0};
  double cost = -3;
  sonclust_cone cone{SONCLUST_CONE_NONNEGATIVE, 2};
  sonclust_cone_program program = zeroed<sonclust_cone_program>();
  sonclust_cone_solver* solver = nullptr;
  const sonclust_cone_point* solution = nullptr;
};

struct Blobs {
  Blobs() {
    data.rows = points.rows();
    data.columns = points.cols();
    data.values = points.values().data();
  }
  ~Blobs() { sonclust_clustering_free(found); }

  sonclust_code run() {
    sonclust_clustering_free(found);
    return sonclust_fit(&data, &request, &found);
  }

  /// Then clears the request for the next.
  void check_same_as(const Request& same) {
    REQUIRE(run() == SONCLUST_OK);
    const Fit expected = fit(points, same);
    CHECK(found->status_name == to_string(expected.clustering.status));
    CHECK(found->lambda == expected.clustering.lambda);
    CHECK(found->method == expected.clustering.method);
    CHECK(found->notice_count == std::ssize(expected.notices));
    CHECK(std::vector(found->labels, found->labels + found->rows) == expected.labels);
    CHECK(std::ranges::equal(std::span(found->centroids, found->clusters * found->features),
                             expected.clustering.centroids.values()));
    request = zeroed<sonclust_request>();
  }

  /// Whether the certificate is accepted.
  bool verifies(const std::string& file, const sonclust_requirements* required = nullptr) const {
    sonclust_verdict* verdict = nullptr;
    REQUIRE(sonclust_verify(file.c_str(), &data, &request, required, &verdict) == SONCLUST_OK);
    const std::unique_ptr<sonclust_verdict, void (*)(sonclust_verdict*)> held(
        verdict, sonclust_verdict_free);
    CHECK(verdict->text[0] != '\0');
    return verdict->accepted != 0;
  }

  Matrix points = blobs(24, 2, 1);
  sonclust_data data = zeroed<sonclust_data>();
  sonclust_request request = zeroed<sonclust_request>();
  sonclust_clustering* found = nullptr;
};

}  // namespace

TEST_CASE_FIXTURE(Interval, "a control loop in C is right, and allocates nothing") {
  REQUIRE(make() == SONCLUST_OK);
  REQUIRE(solve() == SONCLUST_OK);
  CHECK(solution->objective == doctest::Approx(-3));
  CHECK(solution->z[0] == doctest::Approx(1));
  CHECK(solution->s[1] == doctest::Approx(2));
  b[0] = 2.01;
  const long before = allocations_so_far();
  const std::array codes{update(), solve(1)};
  const long made = allocations_so_far() - before;
  REQUIRE(codes == std::array{SONCLUST_OK, SONCLUST_OK});
  CHECK(made == 0);
  CHECK(solution->x[0] == doctest::Approx(2.01));
  CHECK(std::string(solution->attempt) == "warm_start");

  const std::array<double, 2> no_point{std::nan(""), 0};
  REQUIRE(sonclust_cone_solver_start_from(solver, no_point.data(), no_point.data()) == SONCLUST_OK);
  REQUIRE(solve(1) == SONCLUST_OK);
  CHECK(std::string(solution->attempt) == "equilibrated");
  b[0] = -1;
  REQUIRE(update() == SONCLUST_OK);
  REQUIRE(solve(1) == SONCLUST_OK);
  CHECK(solution->status == SONCLUST_CONE_PRIMAL_INFEASIBLE);
  CHECK(std::string(solution->status_name) == "primal_infeasible");
}

TEST_CASE_FIXTURE(Interval, "a C callback sees the iterates, and cannot enter its solver") {
  auto settings = zeroed<sonclust_cone_settings>();
  settings.context = this;
  settings.callback = [](const sonclust_cone_point* iterate, void* context) {
    check_refusal(static_cast<Interval*>(context)->update(), "a callback cannot");
    CHECK(iterate->s[0] > 0);
    return iterate->iterations < 2 ? 1 : 0;
  };
  REQUIRE(make(&settings) == SONCLUST_OK);
  REQUIRE(solve() == SONCLUST_OK);
  CHECK(solution->status == SONCLUST_CONE_INTERRUPTED);
  CHECK(solution->iterations == 2);

  settings.callback = [](const sonclust_cone_point*, void*) -> int { throw 1; };
  REQUIRE(make(&settings) == SONCLUST_OK);
  CHECK(solve() == SONCLUST_ERROR_INTERNAL);
  CHECK(solution == nullptr);
  CHECK(update() == SONCLUST_OK);
}

TEST_CASE_FIXTURE(Interval, "a bad program is refused by its cause, and the old one stays") {
  REQUIRE(make() == SONCLUST_OK);
  const auto check_with = [&](auto& field, auto value, const char* words) {
    const auto good = std::exchange(field, value);
    check_refusal(update(), words);
    field = good;
  };
  check_with(program.size, 0, "program.size is 0");
  check_with(program.variables, -1, "variables");
  check_with(program.c, nullptr, "c is NULL");
  check_with(program.A.starts, nullptr, "starts is NULL");
  check_with(a_starts[1], -1, "A.starts");
  check_with(rows[1], 2, "A");
  check_with(cone.kind, 4, "unknown kind");
  check_with(cone.rows, 3, "runs past");
  check_with(values[0], -1, "not convex");
  REQUIRE(solve() == SONCLUST_OK);
  CHECK(solution->objective == doctest::Approx(-3));
  check_refusal(sonclust_cone_solver_solve(nullptr, 0, &solution), "solver is NULL");
  check_refusal(sonclust_cone_solver_solve(solver, 0, nullptr), "result is NULL");
  auto settings = zeroed<sonclust_cone_settings>();
  settings.step_rule = "newton";
  check_refusal(make(&settings), "mehrotra, mty, mty-narrow");
  CHECK(solver == nullptr);
  std::thread([] { CHECK(std::string(sonclust_error_message()).empty()); }).join();
}

TEST_CASE_FIXTURE(Blobs, "sonclust_fit gives what fit gives") {
  CHECK(sonclust_version() == version());
  check_same_as({});
  request.has_lambda = 1;
  check_same_as({.lambda = 0});

  std::vector<double> weights = random_weights(24, 2);
  weights[3] = 0;
  const std::array<double, 2> column_weights{1, 2};
  request.lambda = 0.3;
  request.weights = weights.data();
  request.column_weights = column_weights.data();
  request.standardize = 1;
  request.neighbors = 4;
  request.phi = 0.1;
  request.solver = "mehrotra";
  check_same_as({.lambda = 0.3,
                 .columns = {{}, {.weight = 2}},
                 .weights = weights,
                 .standardize = true,
                 .neighbors = 4,
                 .phi = 0.1,
                 .solving = {.method = Method::mehrotra}});
  CHECK(found->labels[3] == -1);
  CHECK(std::count(found->certified, found->certified + 24, 1) == 23);

  const std::array<sonclust_edge, 2> edges{{{0, 1, 1}, {2, 1, 3}}};
  request.lambda = 1;
  request.edges = edges.data();
  request.edge_count = 2;
  check_same_as({.lambda = 1, .edges = {{{0, 1, 1}, {2, 1, 3}}}});
  CHECK(std::string(found->notices[0]->code) == "disconnected_graph");

  points(5, 1) = std::nan("");
  check_refusal(run(), "drop_incomplete");
  request.impute = 1;
  request.clusters = 3;
  check_same_as({.clusters = 3, .impute = true});
}

TEST_CASE_FIXTURE(Blobs, "sparse rows give the labels of the dense ones") {
  request.clusters = 3;
  REQUIRE(run() == SONCLUST_OK);
  const std::vector dense(found->labels, found->labels + 24);
  std::vector<Index> starts{0};
  std::vector<int> columns;
  for (int row = 0; row < 24; ++row) {
    columns.insert(columns.end(), {0, 1});
    starts.push_back(std::ssize(columns));
  }
  data.row_starts = starts.data();
  data.value_columns = columns.data();
  REQUIRE(run() == SONCLUST_OK);
  CHECK(std::vector(found->labels, found->labels + 24) == dense);
  columns[7] = 2;
  check_refusal(run(), "column");
  starts[2] = -1;
  check_refusal(run(), "row_starts");
}

TEST_CASE_FIXTURE(Blobs, "a struct of an earlier or a later release is understood") {
  request.clusters = 2;
  request.graph = "beyond the end, and so not read";
  request.size = offsetof(sonclust_request, lambdas);
  check_same_as({.clusters = 2});

  struct {
    sonclust_request known;
    double added;
  } later{request, 0};
  later.known.size = sizeof later;
  sonclust_clustering* result = nullptr;
  CHECK(sonclust_fit(&data, &later.known, &result) == SONCLUST_OK);
  sonclust_clustering_free(result);
  later.added = 1;
  check_refusal(sonclust_fit(&data, &later.known, &result), "sets a field");
  CHECK(result == nullptr);
  check_refusal(sonclust_fit(nullptr, nullptr, &result), "data is NULL");
}

TEST_CASE_FIXTURE(Blobs, "a certificate is written, and rejected unless it is the caller's") {
  const ScratchFolder folder;
  const std::string file = folder / "proof.json";
  request.clusters = 3;
  request.certificate = file.c_str();
  REQUIRE(run() == SONCLUST_OK);
  std::vector labels(found->labels, found->labels + 24);
  auto required = zeroed<sonclust_requirements>();
  required.labels = labels.data();
  required.label_count = 24;
  CHECK(verifies(file, &required));
  labels[0] = 1;
  CHECK_FALSE(verifies(file, &required));
  request.clusters = 2;
  CHECK_FALSE(verifies(file));
  request.clusters = 0;
  points(0, 0) += 1e-9;
  CHECK_FALSE(verifies(file));
  sonclust_verdict* verdict = nullptr;
  check_refusal(sonclust_verify((folder / "absent").c_str(), nullptr, nullptr, nullptr, &verdict),
                "absent");

  request.may_continue = [](void*) { return 0; };
  REQUIRE(run() == SONCLUST_OK);
  CHECK(found->status == SONCLUST_INTERRUPTED);
  CHECK(std::count(found->certified, found->certified + 24, 1) == 0);
}

TEST_CASE_FIXTURE(Blobs, "a path has the library's levels, and a certificate of its ranges") {
  const ScratchFolder folder;
  const std::string file = folder / "path.json";
  request.max_clusters = 3;
  request.certificate = file.c_str();
  sonclust_path* path = nullptr;
  REQUIRE(sonclust_fit_path(&data, &request, &path) == SONCLUST_OK);
  const Path expected = fit_path(points, {.max_clusters = 3, .ranges = true}).path;
  CHECK(path->status == SONCLUST_CERTIFIED);
  CHECK(path->linkage_rows == 23);
  REQUIRE(path->level_count == std::ssize(expected.levels));
  request = zeroed<sonclust_request>();
  for (int k = 0; k < path->level_count; ++k) {
    const sonclust_clustering& level = *path->levels[k];
    CHECK(std::vector(level.labels, level.labels + 24) == expected.levels[k].labels);
    request.lambda = level.range_from;
    request.clusters = level.clusters;
    CHECK(verifies(file));
  }
  sonclust_path_free(path);
  check_refusal(sonclust_fit_path(&data, &request, &path), "goal for fit");
}

}  // namespace sonclust::testing
