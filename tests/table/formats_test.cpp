// Formats that would pass for a plain table, and the advice about tables that are not plain.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "tests/table/support.hpp"

namespace sonclust::testing {
namespace {

using doctest::Contains;

const std::string banner = "%%MatrixMarket matrix ";

TEST_CASE("a Matrix Market file is a matrix, and not a table of triples") {
  const std::pair<const char*, Matrix> cases[] = {
      {"coordinate real general\n3 2 2\n1 1 5\n3 2 8.5\n", {{5, 0}, {0, 0}, {0, 8.5}}},
      {"Coordinate INTEGER General\r\n% c\r\n\r\n 2\t2  2\r\n2 1 -3\r\n1 2 4", {{0, 4}, {-3, 0}}},
      {"coordinate pattern general\n2 3 2\n1 3\n2 1\n", {{0, 0, 1}, {1, 0, 0}}},
      {"coordinate real symmetric\n2 2 2\n1 1 1\n2 1 7\n", {{1, 7}, {7, 0}}},
      {"coordinate real skew-symmetric\n2 2 1\n2 1 7\n", {{0, -7}, {7, 0}}},
      {"coordinate real general\n2 1 0\n", {{0}, {0}}},
      {"array real general\n3 2\n1\n2\n3\n4\n5\n6\n", {{1, 4}, {2, 5}, {3, 6}}},
      {"array real symmetric\n2 2\n1\n2\n3\n", {{1, 2}, {2, 3}}},
      {"array real skew-symmetric\n3 3\n1\n2\n3\n", {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}}}};
  for (const auto& one : cases) {
    const std::string text = banner + one.first;
    CAPTURE(text);
    CHECK(table_from(text).points == one.second);
    CHECK(table_from("\ufeff\n" + text.substr(1)).points == one.second);
  }
  CHECK(table_from("# c\n%%MatrixMarket\u00a0matrix array real general\n1 1\n7\n").points(0, 0) ==
        7);
  const Table twice = table_from(banner + "coordinate real general\n1 1 2\n1 1 2\n1 1 3\n");
  CHECK(twice.points(0, 0) == 5);
  CHECK(mentions(twice.warnings, "lines 3 and 4 give the same cell"));
}

TEST_CASE("a damaged Matrix Market file is refused") {
  const std::pair<const char*, const char*> cases[] = {
      {"coordinate complex general\n1 1 1\n1 1 2 3\n", "not \"complex\""},
      {"coordinate real\n1 1 0\n", "line 1"},
      {"array pattern general\n1 1\n", "cannot be a pattern"},
      {"coordinate real general\n", "ends before its size"},
      {"coordinate real general\n2 2 3\n1 1 1\n", "declares 3 entries, but has 1"},
      {"coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", "line 4"},
      {"coordinate real general\n2 2 1\n0 1 1\n", "a row must be a whole number from 1 to 2"},
      {"coordinate real general\n2 2 1\n1 3 1\n", "a column must be"},
      {"coordinate real general\n2 2 1\n1 1\n", "expected a row, a column and a value"},
      {"coordinate real general\n2 2 1\n1 1 x\n", "\"x\" is not a number"},
      {"coordinate real general\n2 2 1\n1 1 inf\n", "row 0, column 0"},
      {"coordinate real symmetric\n2 3 0\n", "must be square"},
      {"coordinate real general\n1000000 1000000 0\n", "passes the limit"},
      {"array real general\n0 1\n", "no rows"}};
  for (const auto& [text, cause] : cases) CHECK(refusal(banner + text) == Contains(cause));
  CHECK(refusal(banner + "coordinate real symmetric\n4 4 1\n2 1 1\n", {.is_distances = true}) ==
        Contains("most of its distances are missing"));
}

TEST_CASE("a wide Matrix Market file stays sparse for a fit") {
  const std::string text = banner + "coordinate real general\n200 60000 2\n200 7 1\n1 60000 2\n";
  Table table = table_from(text, {.for_fit = true});
  CHECK(table.rows.size() == 200);
  const auto sparse = std::get<SparseMatrix>(take_data(table));
  CHECK((sparse.columns == std::vector{59'999, 6}));
  CHECK((sparse.values == std::vector{2.0, 1.0}));
  CHECK(table_from(text, {.columns = {"6"}, .for_fit = true}).points(199, 0) == 1);
}

TEST_CASE("a Matrix Market file of edges is the matrix of their weights") {
  const Table data = table_from("0\nNA\n2\n3\n", {.drop_incomplete = true});
  const auto read = [&](const char* text) {
    return detail::parse_edges({banner + text, {"edges"}}, data, 0, {});
  };
  const std::vector<Edge> expected = {{0, 1, 0.5}, {1, 2, 2}};
  for (const char* text : {"coordinate real symmetric\n4 4 3\n3 1 0.5\n4 3 2\n4 4 9\n",
                           "coordinate real general\n4 4 3\n1 3 0.5\n3 1 0.5\n3 4 2\n",
                           "array real symmetric\n4 4\n0\n0\n0.5\n0\n0\n0\n0\n0\n2\n0\n",
                           "array real general\n2 3\n0\n2\n2\n3\n0.5\n2\n"}) {
    CAPTURE(std::string(text));
    CHECK(read(text).edges == expected);
    CHECK(read(text).warnings.empty());
  }
  CHECK(mentions(read("coordinate pattern symmetric\n4 4 1\n2 1\n").warnings, "dropped rows"));
  const std::pair<const char*, const char*> refused[] = {
      {"coordinate real general\n3 3 1\n1 2 1\n", "the shape (4, 4)"},
      {"coordinate real general\n4 4 2\n1 3 1\n3 1 2\n", "not symmetric"},
      {"coordinate real general\n4 4 1\n1 3 -1\n", "line 3"}};
  for (const auto& one : refused)
    CHECK(refusal_of([&] { read(one.first); }) == Contains(one.second));
}

TEST_CASE("a table that declares its layout is read by it") {
  for (const char* text : {
           "#1.2\n2\t2\nName\tDescription\tx\ty\n101\t7\t1\t2\n102\t8\t3\t4\n",
           "#1."
           "3\t\t\n2\t2\t1\t2\nid\tgene\tx\ty\ndose\t\t5\t6\ncell\tna\tA\tB\na\t7\t1\t2\nb\t8\t3\t4"
           "\n",
           "^DATASET = D\n!n = 2\n#x = a\n!dataset_table_begin\nID_REF\tx\ty\n1\t1\t2\n2\t3\t4\n"
           "!dataset_table_end\n",
           "!Series_title\t\"A\"\r\n!series_matrix_table_begin\r\n\"ID_REF\"\t\"x\"\t\"y\"\r\n"
           "\"1\"\t1\t2\r\n\"2\"\t3\t4\r\n!series_matrix_table_end\r\n",
           "x\ty\tkind\tn\nc\tcontinuous\td\tc\n\t\tclass\tmeta\n1\t2\t0\t5\n3\t4\t1\t6\n",
           "x\ty\tkind\nc\tc\t0 1\n\n1\t2\t0\n3\t4\t1\n",
           "YORF\tNAME\tGWEIGHT\tx\ty\nEWEIGHT\t\t\t1\t1\na\tp\t1\t1\t2\nb\tq\t1\t3\t4\n",
           "# c\nx,y,kind\n\nc,c,d\n,,class\n1,2,0\n3,4,1\n",
           "YORF\tx\ty\nEWEIGHT\t1\t1\na\t1\t2\nb\t3\t4\n",
       }) {
    CAPTURE(std::string(text));
    const Table table = table_from(text);
    CHECK((table.points == Matrix{{1, 2}, {3, 4}}));
    CHECK((table.features == Strings{"x", "y"}));
    CHECK(table.warnings.empty());
  }
  CHECK(mentions(table_from("x\ty\nc\tc\n\tclass\n1\t2\n").warnings,
                 "\"y\" is declared as the class"));
  CHECK(refusal("#1.2\n3\t1\nName\tDescription\tx\na\tb\t1\n") == Contains("declares 3 rows"));
  CHECK(refusal("Title\nx\ty\nc\tc\n\t\n1\t2\n") == Contains("--skip-lines 1 passes over"));
  const std::string soft = "^S\n!sample_table_begin\nID\tx\na\t1\n";
  CHECK(refusal(soft) == Contains("cut short"));
  CHECK(refusal(soft + "!sample_table_end\n" + soft) == Contains("several tables"));
}

TEST_CASE("a known format is still known after an editor or a spreadsheet") {
  const Matrix expected{{1, 2}, {3, 4}};
  const std::string gct = "#1.3,,,\n2,2,1,1\nid,chr,x,y\ndose,,1,10\ng,7,1,2\nh,8,3,4\n";
  const std::string orange = "x\ty\tk\nc\tc\tc\n \n\t\tmeta\n1\t2\t0\n3\t4\t1\n";
  const std::string market =
      banner + "coordinate real general\n2 2 4\n1 1 1\n1 2 2\n2 1 3\n2 2 4\n";
  const std::string soft = "!set_table_begin\nID\tGSM1\tGSM2\n7\t1\t2\n8\t3\t4\n!set_table_end\n";
  for (const std::string& text : {gct, orange, market, soft}) {
    CAPTURE(text);
    CHECK(table_from(text).points == expected);
    const std::string titled = std::string("My data\n\n") + text;
    CHECK(refusal(titled, {.drop_incomplete = true}) == Contains("--skip-lines 2 passes over"));
    CHECK(table_from(titled, {.format = {.skip_lines = 2}}).points == expected);
  }
  CHECK(table_from("#1.2\n1,2\n3,4\n").points == expected);
  CHECK(table_from("x\ty\nc\tc\n\n1\t2\n3\t4\n").points == expected);
}

TEST_CASE("other formats are refused by name, even if incomplete rows may be dropped") {
  const std::pair<const char*, const char*> cases[] = {
      {"+1 1:0.5 3:1\n-1 2:0.25 3:1\n", "LIBSVM"},
      {"# c\n3 qid:1 1:1 2:1 # d\n2\n", "LIBSVM"},
      {"[\n[1,2,3],\n[4,5,6]\n]\n", "JSON"},
      {"{\"a\": 1, \"b\": 2}\n{\"a\": 3, \"b\": 4}\n", "JSON"},
      {"<?xml version=\"1.0\"?>\n<a> 1 </a>\n", "XML"},
      {"##fileformat=VCFv4.2\n1\t100\tA\n", "VCF"}};
  for (const auto& [text, name] : cases) {
    CHECK(refusal(text, {.drop_incomplete = true}) == Contains(name));
  }
  CHECK(table_from("1.5 9:30\n2.5 10:45\n").points.rows() == 2);
  CHECK(table_from("[x],[y]\n1,2\n").points.rows() == 1);
}

TEST_CASE("a header may have numbers among its names") {
  for (const char* corner : {"gene", "ID", ""}) {
    const Table table = table_from(fmt::format("{},0,15min\na,0,1\nb,0,2\n", corner));
    CHECK((table.features == Strings{"0", "15min"}));
    CHECK((table.points == Matrix{{0, 1}, {0, 2}}));
  }
  CHECK(mentions(table_from("gene,0,15\na,0,1\nb,0,2\n").warnings, "may be a header"));
  CHECK(table_from("gene,0,15\ngene,0,1\nexon,0,2\n").warnings.empty());
}

TEST_CASE("dropping rows is not advised where it would lose the table") {
  const std::pair<const char*, const char*> cases[] = {
      {"strain,0,15min\na,0,1\nb,0,2\n", "give --header"},
      {"\"\",\"1\",\"2\"\n\"1\",0,5\n\"2\",5,0\n", "give --header"},
      {"x;y\n1,5;2.5\n2,5;3.5\n3,5;4.5\n", "--decimal"},
      {"a,b,c,d\n0,,,\n1,0,,\n2,3,0,\n4,5,6,0\n", "form a triangle"},
      {"x,y\n1,\n2,\n3,\n4,5\n", "3 of the 4 rows are incomplete, too many to leave out; --impute"},
      {"x,y\n1,(3)\n2,4\n3,5\n", "as plain numbers"},
      {"x,y\n1,2\n2,4.5-\n3,5\n", "as plain numbers"},
      {"x,y\n1,2\n2,<= 0.01\n3,5\n", "as plain numbers"},
      {"x,y\n1,2\n3,4\n5\n6,7,8\n9,1,2,3\n", "may not be a plain table"}};
  for (const auto& [text, advice] : cases) {
    const std::string message = refusal(text).c_str();
    CAPTURE(message);
    CHECK(message.find(advice) != std::string::npos);
    CHECK(message.find("--drop-incomplete") == std::string::npos);
  }
  CHECK(refusal("x,y\n1,\n2,3\n4,5\n") == Contains("--drop-incomplete"));
}

}  // namespace
}  // namespace sonclust::testing
