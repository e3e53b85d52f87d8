// What <sonclust/framework.hpp> offers beside the loop, each against its own equation.

#include <doctest/doctest.h>

#include <Eigen/Core>
#include <cmath>

#include <sonclust/error.hpp>
#include <sonclust/framework.hpp>

#include "tests/solver/programs.hpp"

namespace sonclust::testing {
namespace {

using Vector = std::vector<double>;

Vector interior_point(int size, std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  Vector u(size);
  for (double& entry : u) entry = uniform(random);
  u[0] = std::sqrt(size) + std::abs(u[0]);
  return u;
}

void check_equal(std::span<const double> found, std::span<const double> expected) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    CHECK(found[k] == doctest::Approx(expected[k]).epsilon(1e-10));
  }
}

/// A rule that uses nothing but the public interface: fixed centring, and no second direction.
StepFailure long_step(Formulation& formulation, Iteration& iteration) {
  ++iteration.factorizations;
  if (!formulation.factorize() || !formulation.solve_newton(0.2)) return LoopEnd::breakdown;
  const Step step{std::min(1.0, 0.9 * formulation.step_to_boundary({1, 0}))};
  formulation.probe({&step, 1}, {&iteration.position, 1});
  formulation.move(step);
  iteration.step = step.first;
  return std::nullopt;
}

}  // namespace

TEST_CASE("the public cone algebra meets the equations on its interface") {
  std::mt19937 random(1);
  ConeScaling scaling;
  for (const int size : {1, 2, 3, 9}) {
    CAPTURE(size);
    const Vector x = interior_point(size, random);
    const Vector s = interior_point(size, random);
    REQUIRE(scaling.compute(x, s));
    Vector from_s = s;
    Vector from_x = x;
    scaling.apply(from_s);
    scaling.apply_inverse(from_x);
    check_equal(from_s, scaling.v());
    check_equal(from_x, scaling.v());

    Vector square(size);
    cone_product(scaling.v(), scaling.v(), square);
    const double radius = Eigen::VectorXd::Map(square.data(), size).tail(size - 1).norm();
    const auto [smaller, larger] = cone_eigenvalues(x, s);
    check_equal(Vector{smaller, larger}, Vector{square[0] - radius, square[0] + radius});
    scaling.divide(square);
    check_equal(square, scaling.v());

    CHECK(std::isinf(cone_step_to_boundary(x, s)));
    Vector down(size);
    down[0] = -1;
    const double longest = cone_step_to_boundary(x, down);
    Vector moved = x;
    moved[0] = x[0] - 0.999 * longest;
    CHECK(cone_eigenvalues(moved, s).smaller > 0);
    moved[0] = x[0] - 1.001 * longest;
    CHECK(cone_eigenvalues(moved, s).smaller == -1);
    CHECK_FALSE(scaling.compute(moved, s));
  }
  CHECK(cone_eigenvalues(Vector{-2, 1}, Vector{-2, 1}).smaller == -1);
  Vector two(2);
  CHECK_THROWS_AS(scaling.apply(two), InputError);
  CHECK_THROWS_AS(ConeScaling().divide(two), InputError);
  CHECK_THROWS_AS(cone_product(two, Vector(3), two), InputError);
  CHECK_THROWS_AS(cone_eigenvalues({}, {}), InputError);
}

TEST_CASE("both public factors solve, and say when a matrix is not definite") {
  for (const int order : {1, 7, 300}) {
    for (const int negatives : {0, order / 3}) {
      CAPTURE(order);
      CAPTURE(negatives);
      std::mt19937 random(order);
      std::vector<int> rows;
      std::vector<int> columns;
      Vector values;
      Eigen::MatrixXd whole = Eigen::MatrixXd::Zero(order, order);
      const auto add = [&](int i, int j, double value) {
        rows.push_back(i);
        columns.push_back(j);
        values.push_back(value);
        whole(j, i) = whole(i, j) += value;
      };
      for (int k = 0; k < 8 * order; ++k) {  // In either triangle, and some of them twice.
        const int i = static_cast<int>(random() % order);
        add(i, static_cast<int>(random() % order), std::sin(k));
      }
      for (int i = 0; i < order; ++i) add(i, i, i < order - negatives ? 50 : -50);
      const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(order, 1, 2);
      const auto check_factor = [&](CholeskyFactor factor, Vector entries) {
        const Eigen::VectorXd product = whole * x;
        Vector side(product.begin(), product.end());
        REQUIRE(factor.factorize(entries));
        REQUIRE(factor.solve(side));
        check_equal(side, Vector(x.begin(), x.end()));
        side[0] = kInfinity;
        CHECK_FALSE(factor.solve(side));
        for (const double scale : {-1.0, 0.0, std::nan("")}) {
          for (double& entry : entries) entry *= scale;
          CHECK_FALSE(factor.factorize(entries));
        }
        CHECK_THROWS_AS(factor.solve(side), InputError);
      };
      check_factor(CholeskyFactor::sparse(order, rows, columns, negatives, 2), values);
      if (negatives > 0) continue;
      check_factor(CholeskyFactor::dense(order, 2), {whole.data(), whole.data() + whole.size()});
    }
  }
}

TEST_CASE("the public factors refuse what does not fit") {
  const std::vector<int> places{0, 1};
  CHECK_THROWS_AS(CholeskyFactor::dense(0), InputError);
  CHECK_THROWS_AS(CholeskyFactor::dense(2'000'000'000), InputError);
  CHECK_THROWS_AS(CholeskyFactor::dense(2).factorize(Vector(3)), InputError);
  CHECK_THROWS_AS(CholeskyFactor::sparse(1, places, places), InputError);
  CHECK_THROWS_AS(CholeskyFactor::sparse(2, places, std::vector{0, -1}), InputError);
  CHECK_THROWS_AS(CholeskyFactor::sparse(2, places, {}), InputError);
  CHECK_THROWS_AS(CholeskyFactor::sparse(2, places, places, 3), InputError);
  CHECK_THROWS_AS(CholeskyFactor::sparse(2, places, places).factorize(Vector(1)), InputError);
  CHECK_FALSE(CholeskyFactor::sparse(3, places, places).factorize(Vector{1, 1}));
}

TEST_CASE("an outsider's step rule drives the general solver to each kind of answer") {
  using enum ConeStatus;
  std::mt19937 random(3);
  for (const ConeStatus status : {optimal, primal_infeasible, dual_infeasible}) {
    const Planted planted = plant(status, true, random);
    int steps = 0;
    const auto counted = [&](Formulation& formulation, Iteration& iteration) {
      ++steps;
      return long_step(formulation, iteration);
    };
    const ConeSolution solution =
        check_solves(planted.program, status, planted.objective, {.custom_step = counted});
    CHECK(solution.factorizations == steps);
  }
  const auto idle = [](Formulation&, Iteration&) { return StepFailure(); };
  CHECK(solve(plant(optimal, true, random).program, {.custom_step = idle}).status == stalled);
}

}  // namespace sonclust::testing
