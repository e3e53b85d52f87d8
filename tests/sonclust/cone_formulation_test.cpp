#include "sonclust/methods/cone_formulation.hpp"

#include <doctest/doctest.h>
#include <hwy/targets.h>

#include <sonclust/framework.hpp>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/methods/admm.hpp"
#include "tests/sonclust/samples.hpp"

namespace sonclust::detail {
namespace {

using testing::blobs;
using Vector = std::vector<double>;

/// A problem, and its cone program a few iterations along the path.
template <class Scalar>
struct Underway {
  Underway(Model given, double lambda, int threads = 1, LinearSolver solver = LinearSolver::direct)
      : model(std::move(given)), scaled(model), resources(threads) {
    scaled.set_lambda(lambda);
    program = std::make_unique<ConeFormulation<Scalar>>(scaled.problem(), resources, solver);
    follow_path(*program, StepRule::mty, [](const Iteration& at) { return at.number < 3; });
  }

  Model model;
  ScaledModel scaled;
  Resources resources;
  std::unique_ptr<ConeFormulation<Scalar>> program;
};

template <class Scalar>
Vector vector_of(const Tiles<Scalar>& tiles, Index item) {
  Vector entries;
  for (int k = 0; k < tiles.entries(); ++k) entries.push_back(high_part(tiles(item, k)));
  return entries;
}

double largest_difference(const Vector& one, const Vector& other) {
  REQUIRE(one.size() == other.size());
  double largest = 0;
  for (std::size_t k = 0; k < one.size(); ++k) {
    REQUIRE(std::isfinite(one[k] - other[k]));
    largest = std::max(largest, std::abs(one[k] - other[k]));
  }
  return largest;
}

/// The largest error in v o (W^-1 dX + W dS) = (target, 0) - (v o v, or the second-order term).
template <class Scalar>
double complementarity_error(const Cones<Scalar>& cones, Index count, Aim aim) {
  double largest = 0;
  for (Index item = 0; item < count; ++item) {
    const Vector x = vector_of(cones.x, item);
    const Vector s = vector_of(cones.s, item);
    Vector n = x;
    Vector v = x;
    const double eta = nt_scaling(std::span(x), std::span(s), std::span(n), std::span(v)).eta;
    const auto scaled = [&](int direction) {
      std::pair pair{vector_of(cones.dx[direction], item), vector_of(cones.ds[direction], item)};
      apply_inverse_scaling(std::span(n), eta, std::span(pair.first), std::span(pair.first));
      apply_scaling(std::span(n), eta, std::span(pair.second), std::span(pair.second));
      return pair;
    };
    auto [left, ds] = scaled(aim.direction);
    for (std::size_t k = 0; k < left.size(); ++k) left[k] += ds[k];
    jordan_product(std::span(v), std::span(left), std::span(left));
    auto [right, factor] = aim.direction == 0 ? std::pair(v, v) : scaled(0);
    jordan_product(std::span(right), std::span(factor), std::span(right));
    for (double& entry : right) entry = -entry;
    right[0] += aim.target;
    largest = std::max(largest, largest_difference(left, right));
  }
  return largest;
}

/// The largest error in the linear equations, which every direction must leave as they are.
template <class Scalar>
double feasibility_error(const Problem& problem, const ConeFormulation<Scalar>& program,
                         int which) {
  const int d = problem.dimension;
  const Cones<Scalar>& points = program.points();
  const Cones<Scalar>& edges = program.edges();
  Vector errors;
  Vector dual(problem.points.size(), 0.0);
  for (Index i = 0; i < problem.nodes(); ++i) {
    errors.push_back(high_part(points.dx[which](i, 0) - points.dx[which](i, d + 1)));
    errors.push_back(high_part(points.ds[which](i, 0) + points.ds[which](i, d + 1)));
    for (int k = 0; k < d; ++k) {
      dual[i * d + k] = high_part(points.weight(i, 0) * points.ds[which](i, k + 1));
    }
  }
  for (Index e = 0; e < problem.edges(); ++e) {
    const Index i = problem.graph.from[e];
    const Index j = problem.graph.to[e];
    errors.push_back(high_part(edges.ds[which](e, 0)));
    for (int k = 1; k <= d; ++k) {
      errors.push_back(
          high_part(edges.dx[which](e, k) - points.dx[which](i, k) + points.dx[which](j, k)));
      dual[i * d + k - 1] += high_part(edges.weight(e, 0) * edges.ds[which](e, k));
      dual[j * d + k - 1] -= high_part(edges.weight(e, 0) * edges.ds[which](e, k));
    }
  }
  errors.insert(errors.end(), dual.begin(), dual.end());
  return largest_difference(errors, Vector(errors.size(), 0.0));
}

Model sparse_or_dense(bool dense, int dimension) {
  return dense ? testing::complete_model(blobs(13, dimension, 1), testing::random_weights(13, 1))
               : testing::neighbour_model(blobs(150, dimension, 2), 3, 0.1);
}

TEST_CASE_TEMPLATE("both directions satisfy the unreduced Newton equations", Scalar, double,
                   Extended) {
  for (const int dimension : {1, 2, 3, 4, 6}) {
    for (const bool dense : {true, false}) {
      CAPTURE(dimension);
      CAPTURE(dense);
      const Underway<Scalar> run(sparse_or_dense(dense, dimension), dense ? 0.08 : 0.3);
      const Problem& problem = run.scaled.problem();
      ConeFormulation<Scalar>& program = *run.program;
      const Step nowhere;
      Position here;
      program.probe({&nowhere, 1}, {&here, 1});
      REQUIRE(program.factorize());
      REQUIRE(program.solve_newton(0.3));
      REQUIRE(program.solve_correction(0.2));
      for (const Aim aim : {Aim{0, 0.3 * here.mu}, Aim{1, 0.2 * here.mu}}) {
        CHECK(complementarity_error(program.edges(), problem.edges(), aim) < 1e-8 * here.mu);
        CHECK(complementarity_error(program.points(), problem.nodes(), aim) < 1e-8 * here.mu);
        CHECK(feasibility_error(problem, program, aim.direction) < 1e-10);
      }
    }
  }
}

TEST_CASE("a probe foresees the position after a move, and the boundary is where it says") {
  const Underway<double> run(sparse_or_dense(false, 2), 0.3);
  Formulation& program = *run.program;
  REQUIRE((program.factorize() && program.solve_newton(0) && program.solve_correction(0)));
  const double reach = program.step_to_boundary({1, 0.5});
  const std::array steps{Step{0.999 * reach, 0.4995 * reach}, Step{1.001 * reach, 0.5005 * reach},
                         Step{}};
  std::array<Position, 3> foreseen;
  program.probe(steps, foreseen);
  CHECK(foreseen[0].centrality > 0);
  CHECK(foreseen[1].centrality <= 0);
  program.move(steps[0]);
  Position reached;
  program.probe({&steps[2], 1}, {&reached, 1});
  CHECK(reached.mu == doctest::Approx(foreseen[0].mu));
  CHECK(reached.centrality == doctest::Approx(foreseen[0].centrality));
  const double gap = duality_gap(run.scaled.problem(), run.program->solution());
  CHECK(gap > 0);
  CHECK(gap < run.program->gap_at(reached.mu));
}

TEST_CASE("every instruction set agrees with the scalar kernels in extended precision") {
  for (const int dimension : {1, 2, 3, 4, 5}) {
    const Model model = sparse_or_dense(dimension % 2 == 0, dimension);
    const Vector expected = Underway<Extended>(model, 0.1).program->solution().delta;
    Vector first_admm;
    for (std::int64_t left = hwy::SupportedTargets(); left != 0; left &= left - 1) {
      hwy::SetSupportedTargetsForTest(left);
      CAPTURE(choose_kernels<double>(dimension).lanes);
      Underway<double> run(model, 0.1);
      CHECK(largest_difference(run.program->solution().delta, expected) < 1e-8);
      Admm admm(run.scaled.problem(), 0.05, 1.5, run.resources);
      for (int step = 0; step < 10; ++step) admm.step();
      if (first_admm.empty()) first_admm = admm.solution({}).delta;
      CHECK(largest_difference(admm.solution({}).delta, first_admm) < 1e-10);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST_CASE("iterates are the same to the last bit on any number of threads") {
  for (const Model& model : {testing::complete_model(blobs(160, 2, 3)),
                             testing::neighbour_model(blobs(1500, 2, 3), 8, 0.5)}) {
    const Vector alone = Underway<double>(model, 0.01, 1).program->solution().delta;
    CHECK(Underway<double>(model, 0.01, 3).program->solution().delta == alone);
  }
}

TEST_CASE("conjugate gradients follow the direct solver") {
  const Model model = sparse_or_dense(false, 6);
  const Vector direct = Underway<double>(model, 0.3).program->solution().delta;
  const Underway<double> iterative(model, 0.3, 1, LinearSolver::conjugate_gradients);
  const double difference = largest_difference(iterative.program->solution().delta, direct);
  CHECK(difference > 0);
  CHECK(difference < 0.03);
}

}  // namespace
}  // namespace sonclust::detail
