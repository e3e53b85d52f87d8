// Good witnesses are proved, and bad ones are not, at the limits of size and of precision.

#include <cmath>

#include <doctest/doctest.h>

#include "tests/certify/examples.hpp"

using namespace sonclust;
using namespace sonclust::examples;

namespace {

Matrix moved(Matrix table, double factor, double shift = 0) {
  for (double& value : table.values()) value = value * factor + shift;
  return table;
}

/// The verdicts of the three tests on two points, given the solution for a partition.
int acceptances(const Model& model, double lambda, bool fused, const PrimalDual& solution) {
  PolishedWitness witness{solution.x, solution.x_low, {}};
  if (fused) witness = polished({{solution.x(0, 0)}}, solution.delta);
  int count = 0;
  for (const Witness& each :
       std::vector<Witness>{witness, PublishedWitness{solution}, PartialWitness{solution}}) {
    count += verify(model, claim_all(lambda, {0, fused ? 0 : 1}, each)).accepted;
  }
  return count;
}

void check_three_points(double factor, double shift) {
  const Model model = complete(moved(three_points().points, factor, shift));
  const PrimalDual unit = three_point_solution();
  const PrimalDual solution = point(moved(unit.x, factor, shift), moved(unit.delta, factor));
  const PolishedWitness witness =
      polished(moved({{4.5, 6}, {24, 32}}, factor, shift), moved({{1.5, 2}}, factor));
  for (const Witness& each :
       std::vector<Witness>{witness, PublishedWitness{solution}, PartialWitness{solution}}) {
    CHECK(verify(model, claim_all(5 * factor, {0, 0, 1}, each)).accepted);
    CHECK(!verify(model, claim_all(2.4 * factor, {0, 0, 1}, each)).accepted);
    CHECK(!verify(model, claim_all(16 * factor, {0, 0, 1}, each)).accepted);
  }
}

}  // namespace

TEST_CASE("the scale and the position of the data do not matter") {
  for (int power = -318; power <= 306; power += 3) check_three_points(std::pow(10.0, power), 0);
  check_three_points(1, 1e9);
  check_three_points(1, -1e15);
}

TEST_CASE("lambda may be tiny or huge") {
  const Model model = complete({{1}, {2}});
  const PrimalDual apart{{{1}, {2}}, {{1e-300}}, {{1e-300}, {-1e-300}}, {}};
  CHECK(acceptances(model, 1e-300, false, apart) == 3);
  CHECK(acceptances(model, 1e300, true, point({{1.5}, {1.5}}, {{0.5}})) == 3);
  CHECK(acceptances(model, 1e300, false, apart) == 0);
  CHECK(acceptances(complete({{1}, {1}}), 1e-300, true, point({{1}, {1}}, {{0}})) == 3);
}

TEST_CASE("products of weights may lie outside the range of double") {
  for (const double weight : {0x1p-700, 0x1p700}) {
    Model model = complete({{0}, {1}});
    model.weights = {weight, weight};
    const PrimalDual fused = point({{0.5}, {0.5}}, {{0.5 / weight}});
    CHECK(acceptances(model, 0.51 / weight, true, fused) == 3);
    CHECK(acceptances(model, 0.49 / weight, true, fused) == 0);
    CHECK(acceptances(model, 0.25 / weight, false, point({{0.25}, {0.75}}, {{0.25 / weight}})) ==
          3);
  }
}

TEST_CASE("one unit in the last place from a fusion value is enough") {
  const Model model = complete({{0}, {1}});
  const double below = std::nextafter(0.5, 0);
  const double above = std::nextafter(0.5, 1);
  const PrimalDual fused = point({{0.5}, {0.5}}, {{0.5}});
  const PrimalDual apart{fused.x, {{below}}, {{below - 0.5}, {0.5 - below}}, {}};
  CHECK(acceptances(model, above, true, fused) == 3);
  CHECK(acceptances(model, below, true, fused) == 0);
  CHECK(acceptances(model, above, false, apart) == 0);
  CHECK(acceptances(model, below, false, apart) == 3);
}

TEST_CASE("no flow proves a fusion one unit in the last place too early") {
  // Double cannot decide some of these, so the verdict rests on the square root of binary128.
  const Model model = complete({{0}, {1}});
  const double below = std::nextafter(0.5, 0);
  for (const double flow : {0.0, 0.25, below})
    CHECK(acceptances(model, below, true, point({{0.5}, {0.5}}, {{flow}})) == 0);
}

TEST_CASE("centroids 1e-20 apart are told apart") {
  // Two points that would just meet at 1, if a third did not pull on one through a weak edge.
  Model model = with_edges({{0}, {2}, {9}}, {{0, 1, 1}, {1, 2, 1e-20}});
  const PolishedWitness witness{{{1}, {1}, {9}}, {{0}, {1e-20}, {-1e-20}}, {}};
  CHECK(verify(model, claim_all(1, {0, 1, 2}, witness)).accepted);
  model.edges.pop_back();
  CHECK(is_rejected(model, claim_all(1, {0, 1, 2}, witness), "separation of clusters 0 and 1"));
}

TEST_CASE("the host's arithmetic does not matter, and is left as it was") {
  const Model model = complete({{0}, {0x1p-1060}});
  const PrimalDual fused = point({{0x1p-1061}, {0x1p-1061}}, {{0x1p-1061}});
  for (const int rounding : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST}) {
    const OddArithmetic odd(rounding);
    std::feclearexcept(FE_ALL_EXCEPT);
    const int above = acceptances(model, 0x1.1p-1061, true, fused);
    const int below = acceptances(model, 0x0.fp-1061, true, fused);
    CHECK(std::fetestexcept(FE_ALL_EXCEPT) == 0);
    CHECK(std::fegetround() == rounding);
    CHECK(above == 3);
    CHECK(below == 0);
  }
}
