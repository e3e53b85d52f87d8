#include <doctest/doctest.h>

#include <limits>
#include <sstream>
#include <string>

#include <sonclust/cbf.hpp>
#include <sonclust/error.hpp>

#include "tests/support/scratch_folder.hpp"

namespace sonclust {
namespace {

const std::string kHead = "VER\n1\nOBJSENSE\nMIN\n";
const std::string kSizes = kHead + "VAR\n2 1\nF 2\nCON\n1 1\nL+ 1\n";  // Ten lines.

const std::string kEveryCone =
    "# A comment, then blank and untidy lines.\r\n\r\nVER\r\n 2 \r\nOBJSENSE\nMAX\n"
    "VAR\n5 3\nF 1\nL-\t1\nQR 3\n"
    "CON\n6 5\nL= 1\nF 1\nL- 1\nL+ 1\nQ 2\n"
    "BCOORD\n3\n2 +4\n0 -1e-3\n1 9\n"
    "ACOORD\n3\n5 4 0.1\n# Inside a block.\n2 0 3\n0 0 -2\n"
    "OBJACOORD\n1\n1 7\nOBJBCOORD\n.5\nCHANGE\nanything";

void check_refusal(const std::string& text, const char* message) {
  CAPTURE(text);
  CHECK_THROWS_WITH_AS(parse_cbf(text), doctest::Contains(message), InputError);
}

std::string written(const ConeProgram& program) {
  std::ostringstream out;
  write_cbf(program, out);
  return out.str();
}

}  // namespace

TEST_CASE("a CBF file becomes a minimisation with s = b - Ax") {
  using enum ConeKind;
  const auto [program, maximize, row_signs] = parse_cbf(kEveryCone);
  CHECK(maximize);
  CHECK(program.constant == -0.5);
  CHECK(program.c[1] == -7);
  CHECK(program.cones == std::vector<Cone>{{zero, 1},
                                           {nonnegative, 1},
                                           {nonnegative, 1},
                                           {nonnegative, 1},
                                           {second_order, 2},
                                           {nonnegative, 1},
                                           {rotated, 3}});
  CHECK((row_signs.size() == 6 && row_signs[2] == -1 && row_signs[3] == 1));
  CHECK((program.b[0] == -1e-3 && program.b[2] == -4));
  CHECK(program.b[1] == std::numeric_limits<double>::infinity());
  CHECK((program.A.coeff(0, 0) == 2 && program.A.coeff(2, 0) == 3));
  CHECK((program.A.coeff(6, 1) == 1 && program.A.coeff(9, 4) == -1));
  CHECK(program.A.nonZeros() == 7);
}

TEST_CASE("a written program reads back exactly, plain or gzipped") {
  const testing::ScratchFolder folder;
  ConeProgram program = parse_cbf(kEveryCone).program;
  program.c[0] = 0.1 + 0.2;
  for (const char* name : {"program.cbf", "program.cbf.gz"}) {
    write_cbf(program, folder / name);
    const ConeProgram again = read_cbf(folder / name).program;
    CHECK((again.c == program.c && again.b == program.b && again.cones == program.cones));
    CHECK(again.A.coeff(5, 4) == -0.1);
    CHECK(written(again) == written(program));
  }
  CHECK(parse_cbf(written({})).program.c.size() == 0);

  program.P.resize(5, 5);
  program.P.insert(0, 0) = 1;
  CHECK_THROWS_WITH_AS(written(program), doctest::Contains("quadratic"), InputError);
}

TEST_CASE("parts that are not second-order are refused by name") {
  check_refusal(kSizes + "INT\n1\n0\n", "line 11: integer variables ('INT')");
  check_refusal(kHead + "PSDVAR\n1\n2\n", "line 5: semidefinite cones ('PSDVAR')");
  check_refusal(kSizes + "HCOORD\n0\n", "semidefinite cones ('HCOORD')");
  check_refusal(kHead + "VAR\n3 1\nEXP* 3\n", "line 7: exponential cones ('EXP*')");
  check_refusal(kHead + "CON\n3 1\n@0:POW 3\n", "power cones ('@0:POW')");
  check_refusal(kHead + "POW*CONES\n1 2\n", "power cones ('POW*CONES')");
  check_refusal(kHead + "VAR\n3 1\nZ 3\n", "line 7: unknown cone 'Z'");
  check_refusal(kHead + "var\x1b\n", "line 5: unknown keyword 'var?'");
}

TEST_CASE("a broken file is refused with its line") {
  check_refusal("", "line 1: a CBF file must begin with VER");
  check_refusal("VER\n9\n", "line 2: version 9");
  check_refusal("VER\n1\n", "line 2: the problem ends without OBJSENSE");
  check_refusal("VER\n1\nOBJSENSE\nmin\n", "line 4: expected MIN or MAX");
  check_refusal(kHead + "OBJSENSE\nMAX\n", "line 5: OBJSENSE occurs twice");
  check_refusal(kHead + "VAR\n3 1\nF 2\n", "line 6: VAR declares 3 entries, but its cones cover 2");
  check_refusal(kHead + "VAR\n1 1\nQR 1\n", "line 7: a QR cone");
  check_refusal(kHead + "VAR\n-1 0\n", "line 6: the total size must be from 0");
  check_refusal(kHead + "BCOORD\n1\n0 1\n", "line 7: found the index of a constraint, but none");
  check_refusal(kSizes + "ACOORD\n1\n0 2 1\n",
                "line 13: the index of a variable must be from 0 to 1");
  check_refusal(kSizes + "ACOORD\n1\n0 1\n", "line 13: a number is missing");
  check_refusal(kSizes + "ACOORD\n1\n0 1 1 1\n", "line 13: unexpected '1'");
  check_refusal(kSizes + "ACOORD\n1\n0 1.0 1\n", "line 13: expected the index of a variable");
  check_refusal(kSizes + "ACOORD\n2\n0 1 1\n", "line 13: the file ends inside ACOORD");
  check_refusal(kSizes + "ACOORD\n3\n0 1 1\n0 0 1\n0 1 2\n",
                "line 15: ACOORD repeats the coordinate of line 13");
  for (const char* number : {"nan", "inf", "1e999", "1,5", "+-1"}) {
    check_refusal(kSizes + "BCOORD\n1\n0 " + number, "line 13: expected a finite number");
  }
}

TEST_CASE("sizes that no data backs are refused") {
  check_refusal(kHead + "VAR\n2000000000 1\nF 2000000000\n", "line 6: 2000000000 variables");
  check_refusal(kHead + "CON\n2000000000 1\nQ 2000000000\n", "line 6: 2000000000 constraints");
  check_refusal(kHead + "VAR\n1 2000000000\nF 1\n", "line 7: the file ends inside VAR");
  check_refusal(kSizes + "ACOORD\n2000000000\n", "line 12: the file ends inside ACOORD");
  check_refusal(kSizes + "ACOORD\n99999999999999999999\n", "line 12: the number of entries");
}

}  // namespace sonclust
