// What the cells and columns of a table mean: categories, gaps, weights, identifiers and distances.

#include <cmath>
#include <functional>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <sonclust/predictor.hpp>

#include "tests/table/support.hpp"

namespace sonclust::testing {
namespace {

using doctest::Contains;

/// The categories of the column c, with "gap" for each row that has none.
Strings categories_in(const std::string& text, const Strings& missing = {}) {
  const Table table =
      table_from(text, {.drop_incomplete = true, .categorical = {"c"}, .missing = missing});
  Strings values = table.categories[0].values;
  values.insert(values.end(), table.dropped_rows.size(), "gap");
  return values;
}

Strings codes_of(const Table& table) {
  Strings codes;
  for (const Notice& notice : table.notices) codes.push_back(notice.code);
  return codes;
}

TEST_CASE("a category is its text") {
  const std::string arff = "@relation r\n@attribute x real\n@attribute c ";
  const std::pair<std::string, Strings> cases[] = {
      {"x,c\n1,\"EU\"\n8,\"NA\"\n", {"EU", "NA"}},
      {"x,c\n1,\"a\"\n2,\"null\"\n3,NA\n", {"a", "null", "gap"}},
      {"\"x\",\"c\"\n\"1\",\"male\"\n\"2\",\"NA\"\n", {"male", "gap"}},
      {"x,c\n1,EU\n8,NA\n", {"EU", "NA"}},
      {"x,c,note\n1,NY,NA\n8,NA,b\n", {"NY", "gap"}},
      {"x,c\n1,male\n8,NA\n", {"male", "gap"}},
      {"x,c\n1,01\n2,1\n3,1.0\n4,+1\n5,1E1\n6,10\n", {"+1", "01", "1", "10", "1E1"}},
      {arff + "{EU,NA}\n@data\n1,EU\n2,NA\n3,?\n4,null\n", {"EU", "NA", "gap", "gap"}},
      {arff + "{y,'?'}\n@data\n1,y\n2,'?'\n3,?\n", {"?", "y", "gap"}},
      {arff + "string\n@data\n1,nan\n2,?\n", {"nan", "gap"}},
      {arff + "{a b c}\n@data\n{0 1}\n{1 b}\n{1 a}\n", {"a", "b"}},
      {arff + "{a b, c}\n@data\n{0 1}\n2,c\n", {"a b", "c"}}};
  for (const auto& one : cases) {
    CAPTURE(one.first);
    CHECK(categories_in(one.first) == one.second);
  }
}

TEST_CASE("a word that could be a gap or a category is never decided in silence") {
  const TableOptions options{.impute = true, .categorical = {"c"}};
  CHECK(mentions(table_from("x,c\n1,Fe\n2,Na\n", options).warnings, "\"Na\" was taken for a gap"));
  CHECK(mentions(table_from("x,c\n1,EU\n2,NA\n", options).warnings, "--missing NA"));
  CHECK(refusal("x,c\n1,Fe\n2,Na\n", {.categorical = {"c"}}) == Contains("--missing"));
}

TEST_CASE("the user may name the gaps") {
  const std::string text = "x,c\n1,Fe\n2,Na\n3,\"?\"\n4,\n";
  CHECK((categories_in(text, {"?"}) == Strings{"Fe", "Na", "gap", "gap"}));
  CHECK((categories_in(text, {""}) == Strings{"?", "Fe", "Na", "gap"}));
  CHECK((categories_in("x,c\n1,9.0\n2,09\n", {"9"}) == Strings{"09", "gap"}));

  const std::string numbers = "x;y\nlost;lost\n1;-999,0\n2;lost\n3;NA\n4;0,5\n";
  const Table table = table_from(numbers, {.drop_incomplete = true, .missing = {"-999", "lost"}});
  CHECK((table.points == Matrix{{4, 0.5}}));
  CHECK((table.dropped_rows == std::vector{0, 1, 2, 3}));
  CHECK(refusal("x\n1\n-999\n", {.missing = {"-999"}}) == Contains("marks a missing value"));

  const Table frame =
      make_table({{"x", std::vector{1.0, -999.0}}, {"c", Strings{"?", "a"}}},
                 {.impute = true, .categorical = {"c"}, .for_fit = true, .missing = {"-999", "?"}});
  const Matrix fresh =
      match_columns({{"c", Strings{"?", "a"}}, {"x", std::vector{1.0, -999.0}}}, frame.columns);
  for (const Matrix& cells : {frame.points, fresh}) {
    CHECK((cells(0, 0) == 1 && std::isnan(cells(0, 1)) && std::isnan(cells(1, 0)) &&
           cells(1, 1) == 0));
  }
}

TEST_CASE("a column's weight acts after standardising, and its features say so") {
  const std::string text = "x,y,c\n1,10,a\n2,30,b\n6,20,a\n";
  const auto fit_with = [&](TableOptions options, bool standardize) {
    options.categorical = {"c"};
    const Request request{.lambda = 0, .standardize = standardize};
    const Table table = table_from(text, options_for(request, options));
    return fit(table.points, request_for(table, request));
  };
  const Matrix values{{1, 10, 1, 0}, {2, 30, 0, 1}, {6, 20, 1, 0}};
  const double weights[] = {3, 1, 0.25, 0.25};
  for (const bool standardize : {false, true}) {
    const Fit plain = fit_with({}, standardize);
    const Fit weighted = fit_with({.column_weights = {{"X", 3}, {"2", 0.25}}}, standardize);
    for (Index i = 0; i < 3; ++i) {
      for (Index f = 0; f < 4; ++f) {
        const double coordinate = weighted.model.points(i, f);
        const Feature& feature = weighted.features[f];
        CHECK(coordinate == weights[f] * plain.model.points(i, f));
        CHECK(feature.centre + feature.spread * coordinate == doctest::Approx(values(i, f)));
      }
    }
  }
  // The new row has the x of row 2, and the y of row 1.
  const Matrix fresh{{6, 30, 0}};
  CHECK(Predictor(fit_with({}, false)).predict(fresh)[0] == 1);
  CHECK(Predictor(fit_with({.column_weights = {{"x", 3}}}, false)).predict(fresh)[0] == 2);

  CHECK(table_from(text, {.column_weights = {{"y", 0.5}}}).points(1, 1) == 15);
  CHECK(refusal(text, {.column_weights = {{"c", 2}}}) == Contains("no feature (text)"));
  CHECK(refusal(text, {.column_weights = {{"x", 0}}}) == Contains("must be positive"));
  CHECK(refusal(text, {.column_weights = {{"x", 1e308}}}) == Contains("out of range"));
  CHECK(table_from("x,y\n1000,1\n0,2\n", {.column_weights = {{"x", 1e-3}}}).warnings.empty());
}

TEST_CASE("an identifier among the features draws a warning, and a measurement does not") {
  using Values = std::function<double(int)>;
  const auto is_doubted = [](const char* name, const Values& value, bool leads) {
    std::string text = leads ? fmt::format("{},x\n", name) : fmt::format("x,{}\n", name);
    for (int i = 0; i < 40; ++i) {
      const double x = std::sin(i);
      text += fmt::format("{},{}\n", leads ? value(i) : x, leads ? x : value(i));
    }
    return mentions(table_from(text).warnings, "looks like an identifier");
  };
  const Values scattered = [](int i) { return i * 7919 % 10'007; };
  const Values repeated = [](int i) { return i % 7; };
  for (const char* name : {"OTU ID", "CustomerID", "patient_id", "ID_REF", "zip"}) {
    CHECK(is_doubted(name, repeated, false));
  }
  CHECK(is_doubted("Account No.", scattered, false));
  CHECK(is_doubted(
      "k", [](int i) { return 500 + i * 7 % 40; }, false));
  CHECK(is_doubted("entrez", scattered, true));
  for (const char* name : {"width", "lipid", "number", "Idle"})
    CHECK(!is_doubted(name, repeated, true));
  CHECK(!is_doubted("population", scattered, false));
  CHECK(!is_doubted(
      "id score", [](int i) { return i + 0.5 * i * i; }, true));
  CHECK(table_from("user_id,x\n5,1\n3,2\n", {.columns = {"user_id", "x"}}).warnings.empty());
}

TEST_CASE("a matrix that compares the rows draws a warning with advice that fits it") {
  const std::pair<const char*, Strings> cases[] = {
      {"0,1,4\n1,0,2\n4,2.000001,0\n", {"distances_as_features"}},
      {",a,b,c\na,0,1,4\nb,1,0,2\nc,4,2,0\n", {"distances_as_features"}},
      {"1,.5,-.2\n.5,1,.1\n-.2,.1,1\n", {"similarities_as_features"}},
      {"0,1,0\n1,0,1\n0,1,0\n", {"similarities_as_features"}},
      {"0,1,4\n1,0,2\n4,3,0\n", {}},
      {"1,0,0\n0,1,0\n0,0,1\n", {}}};
  for (const auto& one : cases) {
    CAPTURE(std::string(one.first));
    CHECK(codes_of(table_from(one.first)) == one.second);
  }
}

}  // namespace
}  // namespace sonclust::testing
