// Programs whose numbers carry rounding errors, which must not be taken for facts.

#include <doctest/doctest.h>

#include <cmath>

#include "solver/general/prepared_program.hpp"
#include "tests/solver/programs.hpp"

namespace sonclust::testing {
namespace {

using enum ConeKind;
using enum ConeStatus;

constexpr double kResidue = 0.3 - (0.1 + 0.2);

/// Minimises x'x / 2 - x1 over two variables.
ConeProgram with_squares(const Rows& a, const std::vector<double>& b,
                         const std::vector<Cone>& cones) {
  ConeProgram program = linear_objective({0, -1}, a, b, cones);
  program.P = sparse({{1, 0}, {0, 1}}, 2);
  return program;
}

/// Programs in which x0 has to make up for this offset, and cannot. Their optimum would be -1/2.
std::vector<ConeProgram> short_by(double offset) {
  const std::vector<Cone> one_and_two{{zero, 1}, {nonnegative, 2}};
  return {
      with_squares({{0, 0}, {1, 1}}, {offset, 2}, {{nonnegative, 2}}),
      with_squares({{0, 0}, {1, 0}, {1, 1}}, {offset, 0, 2}, one_and_two),
      with_squares({{1, 0}, {-1, 0}, {1, 1}}, {offset, 0, 2}, {{nonnegative, 3}}),
      with_squares({{1, 0}, {-1, 0}, {1, 1}}, {offset, 0, 2}, one_and_two),
      with_squares({{1, 0}, {1, 0}, {1, 1}}, {offset, 0, 2}, {{zero, 2}, {nonnegative, 1}}),
      with_squares({{0, 0}, {1, 0}, {1, 1}}, {offset, 0, 2}, {{second_order, 2}, {nonnegative, 1}}),
      with_squares({{0, 0}, {0, 0}, {0, 0}, {1, 1}}, {offset, 0, 0, 2},
                   {{second_order, 3}, {nonnegative, 1}})};
}

}  // namespace

TEST_CASE("a rounded zero in b is no proof of infeasibility") {
  for (const double offset : {kResidue, 0.7 * kResidue, -1e-30, -3e-15}) {
    CAPTURE(offset);
    for (const ConeProgram& program : short_by(offset)) check_solves(program, optimal, -0.5);
  }
  for (const ConeProgram& program : short_by(-1e-6))
    CHECK(solve(program).status == primal_infeasible);
}

TEST_CASE("nor is it when b has nothing else") {
  check_solves(with_squares({{0, 0}}, {kResidue}, {{nonnegative, 1}}), optimal, -0.5);
  check_solves(with_squares({{1, 0}, {-1, 0}}, {kResidue, 0}, {{nonnegative, 2}}), optimal, -0.5);
  check_solves(with_squares({{1, 0}, {-1, 0}}, {-1e-18, 0}, {{nonnegative, 2}}), primal_infeasible);
}

TEST_CASE("bounds may cross by less than the tolerance") {
  for (const double size : {0.3, 3e4, 3e9}) {
    for (const double share : {2e-16, 1e-13, 1e-11, 1e-10, 1e-9, 1e-6}) {
      CAPTURE(size);
      CAPTURE(share);
      const ConeProgram program = linear_objective(
          {1, 1}, {{1, 0}, {-1, 0}, {0, -1}}, {size, -size * (1 + share), 0}, {{nonnegative, 3}});
      check_solves(program, share < 1e-8 ? optimal : primal_infeasible, size);
    }
  }
}

TEST_CASE("a row without coefficients is held to the tolerance, or to the rounding of b") {
  const auto status = [](double offset, double other) {
    return solve(with_squares({{0, 0}, {1, 1}}, {offset, other}, {{nonnegative, 2}})).status;
  };
  CHECK(status(-1e-9, 1) == optimal);
  CHECK(status(-1e-7, 1) == primal_infeasible);
  CHECK(status(-1e-7, 1e9) == optimal);
  CHECK(status(-1e-5, 1e20) == primal_infeasible);
}

TEST_CASE("a rounded zero in c is no ray") {
  for (const double cost : {kResidue, 0.7 * kResidue}) {
    const std::vector<Cone> two{{nonnegative, 2}};
    check_solves(linear_objective({1, cost}, {{-1, 0}}, {-1}, {{nonnegative, 1}}), optimal, 1);
    check_solves(linear_objective({1, cost}, {{-1, 0}, {0, -1}}, {-1, 0}, two), optimal, 1);
    check_solves(linear_objective({1, cost}, {{-1, 0}, {1, -1}}, {-1, 3}, two), optimal, 1);
  }
}

// Minimise cost x0 with x0 >= 1 and |x1| <= 5. The terms of x1's dual equation all vanish.
TEST_CASE("an equation is not held to less than the rounding of the largest terms") {
  const auto accepts = [](double cost, double other_cost, double error) {
    const ConeSettings settings;
    detail::general::PreparedProgram program(settings);
    program.load(linear_objective({cost, 0, other_cost},
                                  {{-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, -1}}, {-1, 5, 5, -1},
                                  {{nonnegative, 4}}));
    const auto found = program.assess({{1, 0, 1}, {0, 5, 5, 0}, {cost, error, 0, other_cost}});
    return found.as_solution.dual_residual <= settings.feasibility_tolerance;
  };
  CHECK_FALSE(accepts(1e4, 1e4, 1e-7));
  CHECK(accepts(1e9, 1, 1e-7));
  CHECK_FALSE(accepts(1e15, 1, 1e-5));
  CHECK(accepts(1e15, 1e15, 1e-5));
}

TEST_CASE("a diagonal may be negative by rounding") {
  ConeProgram program = linear_objective({-1, 0}, {}, {}, {});
  for (const double entry : {-1e-30, -1e-17, -2e-10}) {
    program.P = sparse({{1, 0}, {0, entry}}, 2);
    check_solves(program, optimal, -0.5);
  }
  program.P = sparse({{1, 1e-17}, {-1e-17, 0}}, 2);
  check_solves(program, optimal, -0.5);
}

TEST_CASE("a covariance may be a difference of moments, with riskless assets") {
  constexpr int kAssets = 6;
  constexpr int kDays = 50;
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    Eigen::MatrixXd returns = Eigen::MatrixXd::Constant(kDays, kAssets, 1.001 + seed * 1e-4);
    for (double& entry : returns.rightCols(kAssets - 1 - seed % 3).reshaped()) {
      entry += std::normal_distribution(0.0, 0.01)(random);
    }
    const Eigen::VectorXd mean = returns.colwise().mean();
    const Eigen::MatrixXd moments = returns.transpose().lazyProduct(returns) / kDays;
    Rows a(kAssets + 1, std::vector<double>(kAssets));
    for (int j = 0; j < kAssets; ++j) a[0][j] = 1, a[j + 1][j] = -1;
    ConeProgram program = linear_objective(std::vector(kAssets, 0.0), a, {1, 0, 0, 0, 0, 0, 0},
                                           {{zero, 1}, {nonnegative, kAssets}});
    program.P = (moments - mean.lazyProduct(mean.transpose())).sparseView();
    const ConeSolution solution = check_solves(program, optimal, 0);
    CHECK(solution.x.head(1 + seed % 3).sum() == doctest::Approx(1).epsilon(1e-3));
  }
}

}  // namespace sonclust::testing
