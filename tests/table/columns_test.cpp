#include <doctest/doctest.h>
#include <fmt/format.h>

#include "tests/table/support.hpp"

namespace sonclust::testing {
namespace {

using doctest::Contains;

TEST_CASE("columns are chosen by name, in any case, or by position") {
  const std::string text = "Name, Größe ,Y,w,kind\na,1,2,0.5,p\nb,3,4,2,q\n";
  const Table table = table_from(text, {.columns = {" y", "GRÖßE"}, .weights = "W", .names = "0"});
  CHECK((table.points == Matrix{{2, 1}, {4, 3}}));
  CHECK((table.weights == std::vector{0.5, 2.0}));
  CHECK((table.names == Strings{"a", "b"}));
  CHECK((table.left_out == Strings{"Name (names)", "w (weights)", "kind (not chosen)"}));
  CHECK((table_from("1,2,3\n", {.ignore = {"1"}}).features == Strings{"0", "2"}));
  CHECK(table_from("x,X\n1,2\n", {.columns = {"X"}}).points(0, 0) == 2);

  CHECK(refusal(text, {.ignore = {"z"}}) == Contains("no column \"z\"; choose among \"Name\""));
  CHECK(refusal("1,2\n", {.columns = {"2"}}) == Contains("positions 0 to 1"));
  CHECK(refusal("x,x\n1,2\n", {.columns = {"x"}}) == Contains("both called"));
  CHECK(refusal(text, {.columns = {"y", "Y"}}) == Contains("twice"));
  CHECK(refusal(text, {.columns = {"w"}, .weights = "w"}) == Contains("holds the weights"));
  CHECK(refusal(text, {.columns = {"kind"}}) == Contains("\"p\" is not a number"));
  CHECK(refusal("x\n1\n", {.ignore = {"x"}}) == Contains("no column is left"));
  CHECK(refusal("x,w\n1,1\n2,0\n", {.weights = "w"}) ==
        Contains("line 3 (row 1), column \"w\": a weight must be positive"));
}

TEST_CASE("a bad cell is named wherever it stands, and can be dropped with its row") {
  for (const char* bad : {"", "NA", "nan", "inf", "-Infinity", "1e999", "1.2.3", "1O", "oops",
                          "#N/A", "#DIV/0!", "0x10", "--1", "1e", "5 kg", "\"1,5\""}) {
    for (const bool header : {false, true}) {
      for (int cell = 0; cell < 8; ++cell) {
        std::string text = header ? "x,y\n" : "";
        for (int k = 0; k < 8; ++k)
          text += (k == cell ? bad : fmt::format("{}.5", k)) + ",\n"[k % 2];
        const int row = cell / 2;
        const char* names[] = {"0", "1", "\"x\"", "\"y\""};
        CAPTURE(text);
        CHECK(refusal(text) ==
              Contains(fmt::format("line {} (row {}), column {}:", row + 1 + header, row,
                                   names[cell % 2 + 2 * header])
                           .c_str()));
        const Table table = table_from(text, {.drop_incomplete = true});
        CHECK(table.dropped_rows == std::vector{row});
        CHECK(table.points.rows() == 3);
        CHECK(table.points.cols() == 2);
        CHECK(mentions(table.warnings, "dropped 1 incomplete row"));
      }
    }
  }
}

TEST_CASE("a damaged row is never taken for a title, a header, units or a comment") {
  const std::pair<const char*, const char*> cases[] = {
      {"1.5x\n2\n3\n", "line 1 (row 0)"},
      {"NA,NA\n1,2\n3,4\n", "line 1 (row 0)"},
      {"x,y\nNA,NA\n1,2\n", "line 2 (row 0)"},
      {"x\nabc\n1\n2\n", "line 2 (row 0)"},
      {"x\n1\n\"\"\n2\n", "line 3 (row 1)"},
      {"name,x,y\na,,\nb,1,2\n", "line 2 (row 0)"},
      {"1\n2,3\n4,5\n", "line 1 (row 0) has 1 cell"},
      {"x,y\n1,2,3\n4,5\n", "line 2 (row 0) has 3 cells"},
      {"x,y\n1,2\n3\n", "line 3 (row 1) has 1 cell"},
      {"x,y\n1,2\n3\n4\n5\n", "line"},
      {"x y\n1 2\n3\n4 5\n", "line 3 (row 1) has 1 cell"},
      {"x\ty\tz\n1\t2\t3\n4\t\t6\n", "line 3 (row 1), column \"y\""},
      {"x,y\n1,2,3\n4,5,6\n", "line 1 has 2 names but line 2 has 3 cells"},
      {"x,y\n1,2\nx,y\n3,4\n", "line 3 (row 1)"},
      {"x;y\n1,5;2.5\n2,5;3.5\n3,5;4.5\n", "--decimal"},
      {"x,s\n1,\"a\nb\"\n?,c\n", "line 4 (row 1)"},
      {"x,s\n1,\"a\n2,\"b\"\n", "line 2 opens a quote"},
      {"x;s\n1;\"a\n2;b\n", "line 2 opens a quote"},
      {"@relation r\n@attribute x real\n@attribute y real\n@data\n1,?\n", "line 5 (row 0)"}};
  for (const auto& [text, message] : cases) {
    const std::string table = text;
    CAPTURE(table);
    CHECK(refusal(table) == Contains(message));
  }
}

TEST_CASE("a flaw far below the top is found too") {
  std::string text = "x\ty\n";
  for (int i = 0; i < 2000; ++i) text += "1\t2\n";
  CHECK(refusal(text + "3\tfour\n") == Contains("line 2002 (row 2000), column \"y\""));
  CHECK(table_from(text + "3\t\t4\n").points(2000, 1) == 4);
  CHECK(table_from(text + "3\t4,5\n").points(2000, 1) == 4.5);
}

TEST_CASE("what is legal but doubtful draws a warning") {
  const std::pair<const char*, const char*> cases[] = {
      {"n,x\n1,5\n2,3\n3,4\n4,4\n", "column \"n\" looks like the row number"},
      {"x,y\n1e120,1\n-1e120,2\n", "column \"x\" swamps"},
      {"x,Class\n1,1\n2,0\n", "named like a label"},
      {"x,share\n1,5%\n2,7%\n", "column \"share\" was left out"},
      {"x,film\n1,Up\n2,1917\n3,Jaws\n", "although it has 1 number"},
      {"x,y\n1,NA\n2,NA\n", "no values"},
      {"x,y\n1,2\n,\n3,4\n", "line 3 has only delimiters"},
      {"Title\nx,y\n1,2\n", "skipped 1 line"},
      {"n,x\na,1\nb,2\nTotal,9\n", "it was kept"}};
  for (const auto& [text, warning] : cases) {
    const std::string table = text;
    CAPTURE(table);
    CHECK(mentions(table_from(table).warnings, warning));
  }
  CHECK(table_from("x,y\n1000,1\n0,2\n", {.check_scales = false}).warnings.empty());
  CHECK(table_from("x,y,z,name\n1,2,7,a\n3,5,7,b\n").warnings.empty());
}

const Table four_rows = table_from("0\n1\n2\n3\n");
const Table row_one_dropped = table_from("0\nNA\n2\n3\n", {.drop_incomplete = true});

EdgeList edges_from(const std::string& text, int first_row = 0, const Table& table = four_rows) {
  return detail::parse_edges({text, {"edges"}}, table, first_row, {});
}

TEST_CASE("one edge list, however it was saved") {
  const std::vector<Edge> expected = {{0, 1, 0.5}, {1, 3, 2}};
  for (const char* text :
       {"i,j,weight\n0,1,0.5\n1,3,2\n", "3 1 2\n0 1 .5\n", "0;1;0,5\n1;3;2\n",
        "Weight,note,J,I\n0.5,a,1,0\n2,b,3,1\n", "weight,a,b\n0.5,0.0,1.0\n2,1,3\n",
        ",from,to,cost\n0,0,1,0.5\n1,1,3,2\n", "0,1,0.5\n1,0,0.5\n2,2,9\n0,2,0\n1,3,2\n"}) {
    CAPTURE(std::string(text));
    CHECK(edges_from(text).edges == expected);
  }
  CHECK(edges_from("1,2,0.5\n2,4,2\n", 1).edges == expected);
  CHECK((edges_from("0,1\n").edges == std::vector<Edge>{{0, 1, 1}}));
  CHECK(edges_from("i,j,weight\n").edges.empty());
  CHECK(edges_from("0,1,0.5\n1,0,0.5\n2,2,9\n0,2,0\n").warnings.size() == 3);
  CHECK(mentions(edges_from("1,2,1\n").warnings, "--edges-from-one"));
  CHECK((edges_from("0,1,1\n0,3,2\n", 0, row_one_dropped).edges == std::vector<Edge>{{0, 2, 2}}));
}

TEST_CASE("a bad edge is named") {
  const std::pair<const char*, const char*> cases[] = {
      {"0,4,1", "line 3 (row 1), column \"j\": 4 is not a row"},
      {"-1,2,1", "column \"i\": -1 is not a row"},
      {"0.5,2,1", "0.5 is not a row"},
      {"1e30,2,1", "is not a row"},
      {"0,2,-1", "column \"weight\": the weight -1 is negative"},
      {"0,2,inf", "not a finite number"},
      {"0,2,", "the cell is empty"},
      {"0,2", "has 2 cells"},
      {"1,2,1", "line 3 (row 1) repeats the edge between 1 and 2 of line 2"},
      {"2,1,3", "repeats"},
      {"2,1,1\n1,2,1", "line 4 (row 2) repeats"},
      {"3,4,1", "--edges-from-one"}};
  for (const auto& edge : cases) {
    const std::string text = std::string("i,j,weight\n1,2,1\n") + edge.first;
    CHECK(refusal_of([&] { edges_from(text); }) == Contains(edge.second));
  }
  CHECK(refusal_of([] { edges_from("0,1,1,1\n"); }) == Contains("has 4 columns"));
}

std::vector<int> labels_from(const std::string& text, const Table& table = four_rows) {
  return detail::parse_labels({text, {"labels"}}, table, {}, {});
}

TEST_CASE("labels are numbers or text, with a header or none") {
  for (const char* text :
       {"7\n-1\n7.0\n2\n", "k\n7\n-1\n7\n2\n", "a b\nc d\na b\ne f\n", "kind\na\nb\na\nc\n",
        "noise\n1\nnoise\n2\n", "\"\",\"x\"\n\"1\",3\n\"2\",1\n\"3\",3\n\"4\",2\n",
        "row,cluster,certified\n2,0,true\n0,0,true\n3,2,true\n1,1,false\n",
        "name,Label\np,a\nq,b\nr,a\ns,c\n"}) {
    CAPTURE(std::string(text));
    CHECK((labels_from(text) == std::vector{0, 1, 0, 2}));
  }
  CHECK((labels_from("5\n6\n5\n7\n", row_one_dropped) == std::vector{0, 0, 1}));
  CHECK((labels_from("5\n5\n7\n", row_one_dropped) == std::vector{0, 0, 1}));
  CHECK(refusal_of([] { labels_from("label\n1\n2\n3\n"); }) == Contains("3 labels"));
  CHECK(refusal_of([] { labels_from("1\n2\nnan\n3\n"); }) == Contains("line 3"));
  CHECK(refusal_of([] { labels_from("1,1\n2,2\n3,3\n4,4\n"); }) == Contains("--label-column"));
}

}  // namespace
}  // namespace sonclust::testing
