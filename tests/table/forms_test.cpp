#include <bit>
#include <cmath>
#include <cstdint>
#include <random>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "tests/support/paths.hpp"
#include "tests/table/support.hpp"

namespace sonclust::testing {
namespace {

using namespace std::string_literals;
using doctest::Contains;

const Matrix points = {{1.5, -2}, {0.25, 30}, {4, 0.5}};

std::string widened(const std::string& ascii, int size, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) {
    bytes += big_endian ? std::string(size - 1, '\0') + c : c + std::string(size - 1, '\0');
  }
  return bytes;
}

std::string npy(const std::string& type, const std::string& shape, const std::string& data,
                bool by_columns = false) {
  const std::string header = fmt::format("{{'descr': {}, 'fortran_order': {}, 'shape': {}, }}\n",
                                         type, by_columns ? "True" : "False", shape);
  return "\x93NUMPY\x01\0"s + static_cast<char>(header.size()) + '\0' + header + data;
}

template <class T>
std::string bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

TEST_CASE("one table with a header, however it was saved") {
  const std::string plain = "x,y\n1.5,-2\n0.25,30\n4,0.5\n";
  for (const std::string& text : Strings{
           plain, "x;y\n1,5;-2\n0,25;30\n4;0,5\n", "x;y\n1.5;-2\n0.25;30\n4;0.5",
           "x\ty\n1,5\t-2\n0,25\t30\n4\t0,5\n", "x|y\n1.5|-2\n0.25|30\n4|0.5\n",
           "   x    y\n 1.5   -2 \n0.25\t 30\n   4  0.5\n", "x y\n1,5 -2\n0,25 30\n4 0,5\n",
           "x , y \n1.5, -2\n0.25, 30\n4, 0.5\n",
           "\"x\",\"y\"\n\"1.5\",\"-2\"\n\"0.25\", \"30\" \n\"4\",\"0.5\"\n",
           "x,y\n\"1,5\",-2\n\"0,25\",30\n4,\"0,5\"\n", "x,y\r\n1.5,-2\r0.25,30\n4,0.5\r\n\x1a",
           "x,y\n+15e-1,\u22122\n.25,3E1\u00a0\n4.,0.50\n",
           "x,y,\n1.5,-2,\n0.25,30,\n4,0.5,\n,,\n,,\n", "x,y\n1.5,-2,\n0.25,30,\n4,0.5,\n",
           "x,y,\n1.5,-2\n0.25,30\n4,0.5\n",
           "\n# a \"comment\nx,y\n\n1.5,-2\n  \n#7,7\n0.25,30\n% more\n4,0.5\n\n",
           "# x y\n1.5 -2\n0.25 30\n4 0.5\n", "```csv\n" + plain + "```\n", "My results\n" + plain,
           "Results, in full, of 2024\n\n" + plain, "My results,\n,\n" + plain,
           "Author:,Kim\nRows:,3\n\n" + plain, "Position,\n" + plain,
           "x,y\ncm,kg\n1.5,-2\n0.25,30\n4,0.5\n", "Title\nx,y\n[1/s],\n1.5,-2\n0.25,30\n4,0.5\n",
           "x,y\n-,-\n1.5,-2\n0.25,30\n4,0.5\n", "x,y\nfurlongs,stone\n1.5,-2\n0.25,30\n4,0.5\n",
           "sep=:\nx:y\n1.5:-2\n0.25:30\n4:0.5\n",
           "\ufeff\"sep=;\"\r\nx;y\n1,5;-2\n0,25;30\n4;0,5\n",
           "\xff\xfe" + widened(plain, 2, false), "\xfe\xff" + widened(plain, 2, true),
           "\xff\xfe\0\0"s + widened(plain, 4, false), widened(plain, 2, false),
           widened(plain, 2, true),
           "x,y,place\n1.5,-2,K\xf6ln\n0.25,30,\"a, \"\"b\"\"\nc\"\n4,0.5,\"Big\" Al\n",
           "tags,x,y\na;b,1.5,-2\nc;d,0.25,30\n#3,4,0.5\n",
           "\"\",\"x\",\"y\"\n\"1\",1.5,-2\n\"2\",0.25,30\n\"3\",4,0.5\n",
           "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 0.25 30\n\"3\" 4 0.5\n",
           "x\ty\nNew York\t1.5\t-2\nRome\t0.25\t\t30\nOslo\t4\t0.5\n",
           "name,x,y\na,1.5,-2\nb,0.25,30\nc,4,0.5\nTotal,5.75,28.5\n",
           // NOLINTNEXTLINE(bugprone-suspicious-missing-comma): one table, over three lines.
           "% c\n@RELATION r\n@attribute 'x' REAL\n@attribute k{1,2}\n@attribute y integer\n"
           "@attribute s string\n@DATA\n1.5,1,-2,'a, \\'b'\n% c\n{0 0.25, 2 30, 3 'c "
           "d'}\n4,2,.5,e\n",
           "@relation r\n@attribute x real\n@attribute y real\n@data\n1.5 -2\n0.25\t30\n4 0.5\n"}) {
    CAPTURE(text);
    REQUIRE(refusal(text) == "(no error)");
    const Table table = table_from(text);
    CHECK(table.points == points);
    CHECK((table.features == Strings{"x", "y"}));
  }
}

TEST_CASE("one table without a header, however it was saved") {
  for (const std::string& text : Strings{
           "1.5,-2\n0.25,30\n4,0.5", "\ufeff1.5,-2\n0.25,30\n4,0.5", "1,5;-2\n0,25;30\n4;0,5\n",
           "1,5 -2,0\n0,25 30,0\n4,0 0,5\n", "1.5\t-2\n0.25\t\t30\n4\t0.5\t\n",
           "1.5,-2,a\n0.25,30,b\n4,0.5,c\n", "A title\n1.5,-2\n0.25,30\n4,0.5",
           "The results of 2024\n1.5 -2\n0.25 30\n4 0.5", ",0,1\n0,1.5,-2\n1,0.25,30\n2,4,0.5\n",
           npy("'<f8'", "(3, 2)", bytes_of<double>({1.5, -2, 0.25, 30, 4, 0.5})),
           npy("'<f4'", "(3, 2)", bytes_of<float>({1.5, 0.25, 4, -2, 30, 0.5}), true),
           npy("'>f2'", "(3,2)", "\x3e\0\xc0\0\x34\0\x4f\x80\x44\0\x38\0"s)}) {
    CAPTURE(text);
    REQUIRE(refusal(text) == "(no error)");
    CHECK(table_from(text).points == points);
  }
}

TEST_CASE("the smallest tables") {
  CHECK((table_from("7").points == Matrix{{7}}));
  CHECK((table_from("1,2").points == Matrix{{1, 2}}));
  CHECK((table_from("x,y\n1,2").points == Matrix{{1, 2}}));
  CHECK((table_from("my height\n1\n2").points == Matrix{{1}, {2}}));
  CHECK((table_from("x\ncm\n1\n2").points == Matrix{{1}, {2}}));
  CHECK((table_from("name,x\nSample 12,5\nSample 13,6").points == Matrix{{5}, {6}}));
  CHECK((table_from("Sample 12\t5\nSample 13\t6").points == Matrix{{5}, {6}}));
  CHECK((table_from("1;\n2;\n").points == Matrix{{1}, {2}}));
  CHECK((table_from(npy("'<i2'", "(2,)", "\xff\xff\x02\x01")).points == Matrix{{-1}, {258}}));
  CHECK((table_from(npy("'|u1'", "(2,)", "\xff\x01")).points == Matrix{{255}, {1}}));
}

TEST_CASE("every double is read back exactly, with either decimal mark") {
  std::mt19937_64 random(5);
  Matrix expected(300, 2);
  std::string text;
  for (Index i = 0; i < expected.rows(); ++i) {
    for (double& value : expected.row(i)) {
      do {
        value = std::bit_cast<double>(random());
      } while (!std::isfinite(value));
    }
    text += fmt::format("{};{:.17g}\n", expected(i, 0), expected(i, 1));
  }
  CHECK(table_from(text).points == expected);
  std::replace(text.begin(), text.end(), '.', ',');
  CHECK(table_from(text).points == expected);
}

TEST_CASE("digits in groups are read when the decimal mark is clear") {
  for (const char* text : {"x,y\n\"1,234.5\",\"1,000\"\n", "x;y\n1.234,5;1.000\n",
                           "x;y\n1\u00a0234,5;1 000\n", "x;y\n1'234.5;1'000\n"}) {
    CHECK((table_from(text).points == Matrix{{1234.5, 1000}}));
  }
  CHECK(mentions(table_from("x;y\n1,5;1.234\n").warnings, "\"1.234\" was read as 1234"));
  CHECK((table_from("x;y\n1,234;2,500\n").points == Matrix{{1.234, 2.5}}));
}

TEST_CASE("an ambiguous file names the option that settles it, and the option does") {
  const std::string grouped = "x\ty\n1,234\t5\n2,500\t6\n";
  CHECK(refusal(grouped) == Contains("\"1,234\" on line 2 may be 1234 or 1.234; give --decimal"));
  CHECK(table_from(grouped, {.format = {.decimal = '.'}}).points(0, 0) == 1234);
  CHECK(table_from(grouped, {.format = {.decimal = ','}}).points(0, 0) == 1.234);
  CHECK(refusal("x;y\n1.234;1\n987;2\n") == Contains("--decimal"));

  const std::string one_or_two = "x\n1,5\n2,5\n";
  CHECK(refusal(one_or_two) == Contains("--skip-lines 1 for two, or --delimiter ';' for one"));
  CHECK((table_from(one_or_two, {.format = {.delimiter = ';'}}).points == Matrix{{1.5}, {2.5}}));
  CHECK((table_from(one_or_two, {.format = {.decimal = ','}}).points == Matrix{{1.5}, {2.5}}));
  CHECK((table_from(one_or_two, {.format = {.skip_lines = 1}}).points == Matrix{{1, 5}, {2, 5}}));

  const std::string half_named = "x,2020\n1,2\n3,4\n";
  CHECK(refusal(half_named) == Contains("--header"));
  CHECK((table_from(half_named, {.format = {.header = true}}).features == Strings{"x", "2020"}));
  CHECK(mentions(table_from("land,2019,2020\na,1,2\nb,3,5\n").warnings, "may be a header"));
  CHECK(mentions(table_from("0,1\n1.5,2\n3.5,5\n").warnings, "may be a header"));
}

TEST_CASE("names arrive as UTF-8") {
  const TableOptions named{.names = "n"};
  const Table guessed = table_from("n,x\nK\xf6ln \x80,1\n", named);
  CHECK(guessed.names[0] == "Köln €");
  CHECK(mentions(guessed.warnings, "--encoding"));
  CHECK(
      table_from("n,x\n\xc4\xe0,1\n", {.names = "n", .format = {.encoding = "cp1251"}}).names[0] ==
      "Да");
  CHECK(table_from("n,x\n\"a \"\"b\"\"\",1\n", named).names[0] == "a \"b\"");
  CHECK(refusal("x\n1\n", {.format = {.encoding = "no-such"}}) == Contains("not known"));
  CHECK(refusal("\xff\xfe" + widened("x\n1\n", 2, false) + '2') == Contains("UTF-16LE"));
}

TEST_CASE("what is no table is refused by its name") {
  const std::pair<std::string, const char*> cases[] = {
      {"", "empty"},
      {"# only\n\n", "empty"},
      {"x,y\n", "no rows"},
      {"a,b\nc,d\n", "no column of numbers"},
      {"PK\x03\x04....", ".xlsx"},
      {std::string(100, '\0'), "not text"},
      {std::string(1'000'001, ','), "limit of 1000000 columns"},
      {"@relation r\n@attribute x real\n@data\n" + std::string(1'000'001, ','),
       "limit of 1000000 columns"},
      {"@relation r\n@attribute x real\n", "no @data"},
      {"@relation r\n@attribute x relational\n@data\n", "not supported"},
      {"@relation r\n@attribute x real\n@data\n{1 2}\n", "line 4: a sparse row"},
      {npy("'<c16'", "(1,)", std::string(16, '\0')), "astype(float)"},
      {npy("'|O'", "(1,)", ""), "astype(float)"},
      {npy("'<f8'", "(1, 1, 1)", std::string(8, '\0')), "one or two dimensions"},
      {npy("'<f8'", "(2, 2)", std::string(24, '\0')), "needs 32 bytes"},
      {npy("'<f8'", "(9000000000000000000, 4)", ""), "limit"},
      {npy("'<f8'", "(2,)", bytes_of<double>({1, NAN})), "row 1, column 0"}};
  for (const auto& [text, message] : cases) CHECK(refusal(text) == Contains(message));
}

TEST_CASE("files as they were found") {
  struct Found {
    const char* name;
    Index rows, features, left_out;
    double last;
  };
  for (const Found& file : {Found{"iris.data", 150, 4, 1, 1.8},
                            {"wine.data", 178, 14, 0, 560},
                            {"seeds_dataset.txt", 210, 8, 0, 3},
                            {"s1.txt", 5000, 2, 0, 842566},
                            {"flame.arff", 240, 2, 1, 26.9},
                            {"wine.arff", 178, 13, 1, 560},
                            {"USArrests.csv", 50, 4, 1, 15.6},
                            {"winequality-red.csv", 1599, 12, 0, 6}}) {
    const auto path = shared_path("data/as-found/"s + file.name);
    if (!path) return;
    const Table table = read_table(*path);
    CHECK(table.points.rows() == file.rows);
    CHECK(table.points.cols() == file.features);
    CHECK(std::ssize(table.left_out) == file.left_out);
    CHECK(table.points.values().back() == file.last);
  }
}

}  // namespace
}  // namespace sonclust::testing
