#include <doctest/doctest.h>

#include <cmath>
#include <sstream>

#include <sonclust/error.hpp>
#include <sonclust/page.hpp>

#include "sonclust/api/halves.hpp"
#include "sonclust/graph/graph.hpp"

namespace sonclust {
namespace {

Matrix two_groups() {
  Matrix points(24, 3);
  for (Index row = 0; row < points.rows(); ++row) {
    const Index place = row / 2;
    points(row, 0) = static_cast<double>(row % 2 * 100 + place % 3);
    points(row, 1) = static_cast<double>(row % 2 * 50 + place % 4);
    points(row, 2) = 7;
  }
  return points;
}

TEST_CASE("a fit describes its clusters, refits them and makes a page") {
  Provenance from;
  from.request = {
      .clusters = 2, .standardize = true, .neighbors = 3, .describe = true, .stability = 4};
  from.request.other_columns = {{"side", std::vector<double>(24), {"left", "right"}}};
  for (int row = 1; row < 24; row += 2) from.request.other_columns[0].cells[row] = 1;
  const Fit fitted = fit(two_groups(), from.request);
  from.table = describe_matrix(fitted);

  const Description description = fitted.description.value_or(Description{});
  REQUIRE(description.clusters.size() == 2);
  CHECK(description.moments.means == Matrix{{1, 1.5, 7}, {101, 51.5, 7}});
  CHECK(description.others.at(0).explained == 1);
  CHECK(description.others.at(0).commonest.at(1).at(0).category == "right");
  CHECK(description.influences.back().column == "2");
  CHECK(fitted.stability.value_or(Stability{}).rows == std::vector<double>(24, 1));

  Page page = make_page(from, fitted);
  std::ostringstream out;
  write_page(out, page, fitted.model, fitted.clustering);
  CHECK(out.str().find("The clusters are stable") != std::string::npos);
  page.columns.pop_back();
  CHECK_THROWS_AS(write_page(out, page, fitted.model, fitted.clustering), InputError);
}

TEST_CASE("other columns, descriptions and refits are refused where they do not fit") {
  CHECK_THROWS_AS(fit(two_groups(), {.other_columns = {{"short", {1, 2}}}}), InputError);
  CHECK_THROWS_AS(fit(two_groups(), {.other_columns = {{"odd", std::vector(24, 1.0), {"only"}}}}),
                  InputError);
  CHECK_THROWS_AS(fit_path(two_groups(), {.stability = 2}), InputError);
  CHECK_THROWS_AS(make_page({}, fit(two_groups(), {.lambda = 0})), InputError);
}

TEST_CASE("halves complement each other, and each host has a stretch of a chain") {
  const Model chain = make_model(two_groups(), {.graph = GraphKind::chain});
  detail::Workers workers(1);
  const detail::HalfDrawer drawer(chain, 5, workers);
  const detail::Half half = drawer.draw(2);
  std::vector<int> rows = drawer.draw(3).rows;
  rows.insert(rows.end(), half.rows.begin(), half.rows.end());
  std::ranges::sort(rows);
  CHECK(rows == detail::singletons(24).labels);
  CHECK(half.rows != drawer.draw(0).rows);
  CHECK(std::ranges::is_sorted(half.hosts));
  for (int place = 0; const int row : half.rows) CHECK(half.hosts[row] == place++);
}

}  // namespace
}  // namespace sonclust
