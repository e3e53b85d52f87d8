// Random programs whose answers are known by construction.

#include <doctest/doctest.h>

#include "tests/solver/programs.hpp"

namespace sonclust::testing {
namespace {

void check_family(int count, const ConeSettings& settings, double row_decades = 0,
                  double column_decades = 0) {
  for (int seed = 0; seed < count; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    Planted planted = plant(static_cast<ConeStatus>(seed % 3), seed % 2 == 1, random);
    misscale(planted.program, row_decades, column_decades, random);
    check_solves(planted.program, planted.status, planted.objective, settings);
  }
}

}  // namespace

TEST_CASE("planted programs are solved by every step rule") {
  check_family(240, {});
  check_family(60, {.step_rule = StepRule::mty});
  check_family(18, {.step_rule = StepRule::mty_narrow});
}

TEST_CASE("planted programs are solved in both Newton forms") {
  check_family(60, {.form = NewtonForm::quasi_definite});
  check_family(60, {.form = NewtonForm::positive_definite});
}

TEST_CASE("coefficients that are only rounding noise do no harm") {
  for (int seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    Planted planted = plant(ConeStatus::optimal, seed % 2 == 1, random);
    Eigen::SparseMatrix<double>& a = planted.program.A;
    for (Index count = a.nonZeros() / 5; count > 0; --count) {
      const auto i = static_cast<Index>(random() % a.rows());
      const auto j = static_cast<Index>(random() % a.cols());
      if (a.col(j).nonZeros() > 1 && planted.program.b[i] != 0) a.coeffRef(i, j) += 1e-17;
    }
    check_solves(planted.program, planted.status, planted.objective);
  }
}

TEST_CASE("rows may differ by sixteen powers of ten") { check_family(90, {}, 8, 0); }

TEST_CASE("rows and columns may both differ by eight powers of ten") { check_family(90, {}, 4, 4); }

}  // namespace sonclust::testing
