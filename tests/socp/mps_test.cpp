#include <doctest/doctest.h>
#include <fmt/format.h>

#include <fstream>
#include <string>

#include <sonclust/error.hpp>
#include <sonclust/problem_file.hpp>

#include "tests/support/scratch_folder.hpp"

namespace sonclust {
namespace {

using Rows = std::vector<std::vector<double>>;

const std::string kHead = "NAME t\nROWS\n N cost\n L r\nCOLUMNS\n x cost 1 r 2\n";  // Six lines.

/// Each row of the program as its coefficients and then its b. Equalities are first.
Rows rows_of(const ConeProgram& program) {
  Rows rows(program.b.size());
  for (Index i = 0; i < program.b.size(); ++i) {
    for (Index j = 0; j < program.c.size(); ++j) rows[i].push_back(program.A.coeff(i, j));
    rows[i].push_back(program.b[i]);
  }
  return rows;
}

Rows rows_with(const std::string& sections) {
  return rows_of(parse_problem(kHead + sections + "ENDATA\n").program);
}

void check_refusal(const std::string& text, const char* message) {
  CAPTURE(text);
  CHECK_THROWS_WITH_AS(parse_problem(text), doctest::Contains(message), InputError);
}

}  // namespace

TEST_CASE("an MPS file becomes a minimisation, with its sense and its constant") {
  for (const char* sense : {"OBJSENSE\n    MAX\n", "OBJSENSE MAXIMIZE\n", "objsense\nmax\n"}) {
    const ProblemFile problem = parse_problem(
        std::string("\xEF\xBB\xBF* A comment.\r\nNAME\r\n") + sense +
        "ROWS\n G low\n N gain\n N spare\n e RHS\nCOLUMNS\n\tx\tgain +3 low 1.5D1 $ A comment.\n"
        " NAME RHS -1 spare 9\nRHS\n RHS gain 7 RHS 2\n low .5\n spare 4\nENDATA\nanything");
    CHECK(problem.maximize);
    CHECK(problem.program.constant == 7);
    CHECK(problem.program.c == Eigen::Vector2d(-3, 0));
    CHECK(rows_of(problem.program) == Rows{{0, -1, 2}, {-15, 0, -0.5}, {-1, 0, 0}, {0, -1, 0}});
    CHECK(problem.program.cones ==
          std::vector<Cone>{{ConeKind::zero, 1}, {ConeKind::nonnegative, 3}});
    CHECK(problem.variable_names == std::vector<std::string>{"x", "NAME"});
    CHECK(problem.constraint_names == std::vector<std::string>{"low", "RHS"});
    CHECK(problem.multipliers * Eigen::Vector4d(1, 2, 3, 4) == Eigen::Vector2d(-2, 1));
    CHECK(problem.warnings.empty());
  }
}

TEST_CASE("OBJNAME chooses the objective among the rows of type N") {
  const std::string rest = "\nROWS\n N a\n N b\n L r\nCOLUMNS\n x a 1 b 2\nENDATA\n";
  CHECK(parse_problem("OBJNAME a" + rest).program.c[0] == 1);
  CHECK(parse_problem("OBJNAME\n b" + rest).program.c[0] == 2);
  check_refusal("OBJNAME r" + rest, "'r' is not of type N");
  check_refusal("OBJNAME z" + rest, "'z' is not in ROWS");
  check_refusal(kHead + "OBJNAME cost\nENDATA\n", "line 7: expected the name of the objective");
}

TEST_CASE("a range reaches away from the right side, and on an equality in its own direction") {
  const auto ranged = [](const std::string& type, const std::string& range) {
    return rows_of(parse_problem("ROWS\n " + type + " r\nCOLUMNS\n x r 1\nRANGES\n R r " + range +
                                 "\nRHS\n B r 5\nBOUNDS\n FR B x\nENDATA")
                       .program);
  };
  for (const char* range : {"2", "-2"}) {
    CHECK(ranged("L", range) == Rows{{-1, -3}, {1, 5}});
    CHECK(ranged("G", range) == Rows{{-1, -5}, {1, 7}});
  }
  CHECK(ranged("E", "2") == Rows{{-1, -5}, {1, 7}});
  CHECK(ranged("E", "-2") == Rows{{-1, -3}, {1, 5}});
  CHECK(ranged("L", "0") == Rows{{1, 5}});
  CHECK(ranged("E", "1e30") == Rows{{-1, -5}});
}

TEST_CASE("every type of bound, with or without the name of its set") {
  const std::string free_row = "RHS\n B r 1e20\nBOUNDS\n";
  CHECK(rows_with(free_row) == Rows{{-1, 0}});
  CHECK(rows_with(free_row + " UP B x 4\n LO x -1\n") == Rows{{-1, 1}, {1, 4}});
  CHECK(rows_with(free_row + " FX B x 4\n") == Rows{{1, 4}});
  CHECK(rows_with(free_row + " MI B x\n UP B x -4\n") == Rows{{1, -4}});
  CHECK(rows_with(free_row + " PL B x 0\n") == Rows{{-1, 0}});
  for (const char* none : {" FR B x\n", " FR x\n", " MI x 0\n", " LO B x -Inf\n UP B x 1e30\n"}) {
    CHECK(rows_with(free_row + none).empty());
  }
}

TEST_CASE("a quadratic objective is a triangle or the whole matrix") {
  for (const char* section :
       {"QUADOBJ\n x x 2 y -1\n y y 4\n", "QSECTION cost\n x x 2\n y x -1\n y y 1\n y y 3\n",
        "QMATRIX\n x x 2\n x y -1\n y x -1\n y y 4\n"}) {
    const ProblemFile problem = parse_problem(kHead + section + "ENDATA");
    CHECK(Eigen::Matrix2d(problem.program.P) == Eigen::Matrix2d{{2, -1}, {-1, 4}});
  }
  CHECK(
      parse_problem("OBJSENSE MAX\n" + kHead + "QUADOBJ\n x x -2\nENDATA").program.P.coeff(0, 0) ==
      2);
}

TEST_CASE("in fixed format a name may hold spaces") {
  const std::string text =
      "NAME          FIXED\nROWS\n N  THE COST\n L  ROW 1\nCOLUMNS\n"
      "    X 1       THE COST            1.   ROW 1               2.\n"
      "RHS\n              ROW 1               6.\n"
      "BOUNDS\n UP SET 1     X 1                 9.\n";
  const ProblemFile problem = parse_problem(text + "ENDATA\n");
  CHECK(problem.variable_names == std::vector<std::string>{"X 1"});
  CHECK(rows_of(problem.program) == Rows{{2, 6}, {-1, 0}, {1, 9}});
  check_refusal(text + " LO SET 1     X 1               nine\nENDATA\n",
                "line 11: expected a number");
}

TEST_CASE("what solvers read in different ways gets a warning") {
  const auto check = [](const std::string& sections, const Rows& rows, const char* warning) {
    const ProblemFile problem = parse_problem(kHead + sections + "ENDATA");
    CHECK(rows_of(problem.program) == rows);
    REQUIRE(problem.warnings.size() == 1);
    CHECK(problem.warnings[0].starts_with(warning));
  };
  check(" x r 3\n", {{2, 0}, {-1, 0}}, "line 7: this column's entry in the row 'r'");
  check("RHS\n A r 1\n B r 5\n", {{2, 1}, {-1, 0}}, "line 9: the right side of 'r'");
  check("BOUNDS\n FR B x\n UP B x 1\n", {{2, 0}}, "line 9: such a bound of 'x'");
  check("BOUNDS\n UP B x -1\n", {{2, 0}, {-1, 0}, {1, -1}}, "line 8: the upper bound of 'x'");
  check("BOUNDS\n FR B y\n", {{2, 0, 0}, {-1, 0, 0}}, "line 8: 'y' is not in COLUMNS");
  std::string many = kHead;
  for (int k = 0; k < 25; ++k) many += " x r 3\n";
  CHECK(parse_problem(many + "ENDATA").warnings.back() == "and 15 more like those");
}

TEST_CASE("what is no cone program is refused by name") {
  check_refusal(kHead + " M 'MARKER' 'INTORG'\n y r 1\n", "line 8: integer variables ('y')");
  for (const std::string type : {"BV", "LI", "UI"}) {
    check_refusal(fmt::format("{}BOUNDS\n {} B x 1\n", kHead, type), "line 8: integer variables");
  }
  check_refusal(kHead + "BOUNDS\n SC B x 1\n", "semi-continuous");
  check_refusal(kHead + "SOS\n", "special ordered sets");
  check_refusal(kHead + "QCMATRIX r\n", "quadratic constraints");
  check_refusal(kHead + "CSECTION k 0 QUAD\n", "cones in MPS");
  check_refusal("\\ A comment\nMinimize\n x", "LP files");
  check_refusal("max: 3x + 2y;", "LP files");
}

TEST_CASE("a broken MPS file is refused by its line") {
  check_refusal(kHead, "line 6: the file ends without ENDATA");
  check_refusal("NAME\nENDATA", "no ROWS");
  check_refusal("NAME\n x r 1\n", "line 2: expected a section");
  check_refusal("OBJSENSE\n UP\n", "line 2: expected MIN or MAX");
  check_refusal("ROWS\n X r\n", "line 2: expected the type");
  check_refusal("ROWS\n L r\n G r\n", "line 3: the row 'r' occurs twice");
  check_refusal(kHead + " y r\n", "line 7: expected a column");
  check_refusal(kHead + " y s 1\n", "line 7: the row 's' is not in ROWS");
  check_refusal(kHead + " y r 1\n x r 1\n", "line 8: the lines of the column 'x'");
  for (const std::string number : {"1,5", "nan", "--1", "1e"}) {
    check_refusal(fmt::format("{} y r {}\n", kHead, number), "line 7: expected a number");
  }
  check_refusal(kHead + " y r 1e999\n", "line 7: the coefficient");
  check_refusal(kHead + "RHS\n B r -1e30\n", "line 8: the bound '-1e30' is infinite");
  check_refusal(kHead + "BOUNDS\n UP B x\n", "line 8: expected a bound");
  check_refusal(kHead + "BOUNDS\n XX B x 1\n", "line 8: unknown type of bound");
  check_refusal(kHead + "BOUNDZ\n", "line 7: unknown section");
  check_refusal("a,b\n1,2\n", "line 1: a CBF file must begin with VER, and an MPS file");
}

TEST_CASE("a file's extension settles its format, and else its first lines") {
  const testing::ScratchFolder folder;
  const auto read = [&](const char* name, const std::string& text) {
    std::ofstream(folder / name) << text;
    return read_problem(folder / name);
  };
  CHECK(read("a.txt", kHead + "ENDATA").variable_names.size() == 1);
  CHECK(read("b", "# CBF\nVER\n1\nOBJSENSE\nMAX\n").maximize);
  CHECK_THROWS_WITH_AS(read("c.cbf", kHead), doctest::Contains("c.cbf: line 1: a CBF"), InputError);
  CHECK_THROWS_WITH_AS(read("d.QPS", "VER\n"), doctest::Contains("unknown section"), InputError);
  CHECK_THROWS_WITH_AS(read("e.lp.gz", "x"), doctest::Contains("LP files"), InputError);
}

}  // namespace sonclust
