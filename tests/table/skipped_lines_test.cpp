// No row is lost in silence.

#include <doctest/doctest.h>

#include "tests/table/support.hpp"

namespace sonclust::testing {

TEST_CASE("a line with the cells of a row is a row, however it starts") {
  const Table table = table_from("name,x\na,0\n#2,1\n% b,2\n# c,9\n# prose\nd,10\n//e,11\n");
  CHECK((table.points == Matrix{{0}, {1}, {2}, {9}, {10}, {11}}));
  CHECK(mentions(table.warnings, "line 4 was read as a row, but starts like a comment"));
  CHECK(table_from("name,x\n#1,0\n#2,1\n").points.rows() == 2);
  CHECK(table_from("#1,0\na,1\n#3,2\n").points.rows() == 3);
  CHECK(table_from("name\tx\na\t0\n#\t1\n").points.rows() == 2);
  CHECK(table_from("tint\nred\n#00ff00\n", {.categorical = {"tint"}}).points.rows() == 2);
  CHECK(refusal("name,x\na,0\n#2,NA\nc,1\n") == doctest::Contains("line 3 (row 1)"));
}

TEST_CASE("a skipped line that could be a row draws a warning, and no other does") {
  for (const std::string& text :
       Strings{"x,y\n1,2\n#7,7\n3,4\n", "x y\n1 2\n# 7 7\n3 4\n", "x\n1\n%7\n3\n", "x\n1\n\n3\n",
               "x,y\n1,2\n,\n3,4\n", "1,2\n3,4\n,\n", "n,x\na,1\n#2,\nb,3\n",
               "n x\na 1\n# b 2\nc 3\n"}) {
    CAPTURE(text);
    const Table table = table_from(text);
    CHECK(table.points.rows() == 2);
    CHECK(mentions(table.warnings, "line 3 "));
  }
  for (const std::string& text : Strings{"x,y\n1,2\n# a \"note, or two\n\n3,4\n\n", "x\n1\n3\n\n",
                                         "n,x\na,1\n# well, then\nb,3\n"}) {
    CAPTURE(text);
    CHECK(table_from(text).warnings.empty());
  }
}

TEST_CASE("a header is not taken for a row in silence") {
  CHECK((table_from("year,inf\n1948,8.1\n1949,1.2\n").features == Strings{"year", "inf"}));
  CHECK(refusal("x,y\ninf,inf\n1,2\n") == doctest::Contains("line 2 (row 0)"));
  CHECK(mentions(table_from("1991,1992,1994\n0,5,3\n7,1,2\n").warnings, "may be a header"));
}

TEST_CASE("ARFF rows are read as Weka reads them") {
  const std::string head =
      "@relation r\n@attribute k {'#2',b} % kinds\n@attribute x real\n@attribute y real\n@data\n";
  const Table table =
      table_from(head +
                     "#2,3,5\nb,1,2 % note, 7\nb 4, 6,{3}\n% b,0,0\n{1 7}, {0.5} %\n"
                     "{0 b, 2 8}\n",
                 {.names = "k"});
  CHECK((table.points == Matrix{{3, 5}, {1, 2}, {4, 6}, {7, 0}, {0, 8}}));
  CHECK((table.names == Strings{"#2", "b", "b", "#2", "b"}));
  CHECK((table.weights == std::vector<double>{1, 1, 3, 0.5, 1}));
  CHECK(table_from(head + "'5% {of}\\tit',1,2\n", {.names = "k"}).names[0] == "5% {of}\tit");
  CHECK(refusal(head + "b,1,2,{0}\n") == doctest::Contains("line 6: a weight must be"));
  CHECK(refusal(head + "b,1,2,{3} 4\n") == doctest::Contains("line 6: only a weight"));
  CHECK(refusal(head + "'b,1,2\n") == doctest::Contains("line 6 opens a quote"));
}

}  // namespace sonclust::testing
