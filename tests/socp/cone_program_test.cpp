#include <doctest/doctest.h>

#include <limits>

#include <sonclust/cone_program.hpp>
#include <sonclust/error.hpp>

namespace sonclust {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

void check_refusal(const char* message, void (*spoil)(ConeProgram&)) {
  ConeProgram program{.cones = {{ConeKind::nonnegative, 1}, {ConeKind::rotated, 2}}};
  program.P.resize(2, 2);
  program.c.setZero(2);
  program.A.resize(3, 2);
  program.b.setZero(3);
  program.b[0] = kInfinity;
  CHECK_NOTHROW(validate(program));
  spoil(program);
  CHECK_THROWS_WITH_AS(validate(program), doctest::Contains(message), InputError);
}

}  // namespace

TEST_CASE("a program of the wrong shape is refused") {
  check_refusal("A is 3 x 3", [](ConeProgram& p) { p.A.resize(3, 3); });
  check_refusal("A is 0 x 0", [](ConeProgram& p) { p.A.resize(0, 0); });
  check_refusal("P is 2 x 1", [](ConeProgram& p) { p.P.resize(2, 1); });
  check_refusal("the cones cover 1 rows", [](ConeProgram& p) { p.cones.pop_back(); });
  check_refusal("cone 1 runs past", [](ConeProgram& p) { p.cones[1].size = Index{1} << 62; });
  check_refusal("cone 0 has the negative size", [](ConeProgram& p) { p.cones[0].size = -1; });
  check_refusal("cone 0 is rotated", [](ConeProgram& p) { p.cones[0].kind = ConeKind::rotated; });
  check_refusal("A(7, 0) lies outside", [](ConeProgram& p) {
    p.A.insert(0, 0) = 1;
    p.A.innerIndexPtr()[0] = 7;
  });
}

TEST_CASE("a number that is not finite is refused by its place") {
  check_refusal("c[1] is inf", [](ConeProgram& p) { p.c[1] = kInfinity; });
  check_refusal("b[0] is -inf", [](ConeProgram& p) { p.b[0] = -kInfinity; });
  check_refusal("b[0] is nan", [](ConeProgram& p) { p.b[0] = kNan; });
  check_refusal("b[1] is inf", [](ConeProgram& p) { p.b[1] = kInfinity; });
  check_refusal("A(2, 1) is nan", [](ConeProgram& p) { p.A.insert(2, 1) = kNan; });
  check_refusal("P(0, 0) is inf", [](ConeProgram& p) { p.P.insert(0, 0) = kInfinity; });
  check_refusal("constant", [](ConeProgram& p) { p.constant = kNan; });
}

TEST_CASE("a P with two different triangles is refused") {
  check_refusal("P(1, 0) differs from P(0, 1)", [](ConeProgram& p) {
    p.P.insert(0, 1) = 1;
    p.P.insert(1, 0) = 2;
  });
}

}  // namespace sonclust
