// Claims about a range of lambda, and about a nearby table, with witnesses worked out by hand.

#include <cmath>
#include <sstream>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>

#include "certify/certificate_file.hpp"
#include "tests/certify/examples.hpp"
#include "tests/support/paths.hpp"

using namespace sonclust;
using namespace sonclust::examples;

namespace {

constexpr std::string_view kOnlyNearby = "proves only that the labels are exact for a nearby table";

bool is_refused(const Model& model, const RangeProof& range, std::string_view because) {
  const Verdict verdict = verify(model, range);
  INFO(verdict.reason);
  CHECK(std::ranges::count(verdict.proved, !verdict.accepted) == 0);
  return !verdict.accepted && verdict.reason.find(because) != std::string::npos;
}

/// The first two points are fused from lambda 1/2, and meet the third at 19/3.
Model pair_and_point() {
  return with_edges({{0, -0.5}, {0, 0.5}, {9.5, 0}}, {{0, 1, 1}, {0, 2, 0.5}, {1, 2, 0.5}});
}

Station station_of_pair(double lambda, double tolerance) {
  return {lambda, polished({{lambda / 2, 0}, {9.5 - lambda, 0}}, {{0, 0.5}}), {tolerance, 0}};
}

RangeProof range_of_pair(double from, double to, double tolerance = 0.05) {
  return {{0, 0, 1}, {station_of_pair(from, tolerance), station_of_pair(to, tolerance)}};
}

/// Points 2 and 3 fly past the first two, and pull them apart from about 0.28 to 0.54.
Model fly_past() {
  return with_edges({{0, 0}, {0, 0}, {2, 1}, {2, -1}, {20, 0}},
                    {{0, 1, 0.9}, {0, 2, 1}, {0, 4, 5}, {1, 3, 1}, {1, 4, 5}});
}

/// The minimiser with the first two held together, by iterating its optimality conditions.
Station station_of_fly_past(double lambda, double tolerance) {
  double centre = 0;
  double x = 2;
  double y = 1;
  double length = 1;
  for (int step = 0; step < 200'000; ++step) {
    length = std::hypot(x - centre, y);
    const double along = lambda * (x - centre) / length;
    centre += 0.01 * (5 * lambda + along - centre);
    x += 0.01 * (2 - along - x);
    y += 0.01 * (1 - lambda * y / length - y);
  }
  return {lambda,
          polished({{centre, 0}, {x, y}, {x, -y}, {20 - 10 * lambda, 0}},
                   {{0, -lambda * y / length / 0.9}}),
          {tolerance, 0, 0, 0}};
}

std::vector<Knot> knots_of_fly_past(double from, double to, int steps) {
  std::vector<Knot> knots;
  for (int step = 1; step < steps; ++step) {
    const Station station = station_of_fly_past(std::lerp(from, to, 1.0 * step / steps), 0);
    knots.push_back({station.lambda, std::get<PolishedWitness>(station.witness).centroids, {}});
  }
  return knots;
}

}  // namespace

TEST_CASE("the interval test proves a partition between two stations, and not beyond its life") {
  const Model model = pair_and_point();
  CHECK(verify(model, range_of_pair(0.6, 6.3)).accepted);
  CHECK(is_refused(model, range_of_pair(0.49, 6.3), "at lambda 0.49"));
  CHECK(is_refused(model, range_of_pair(0.6, 6.4), "at lambda 6.4"));
  RangeProof endless = range_of_pair(0.6, 6.3);
  endless.has_end = false;
  CHECK(is_refused(model, endless, "has no end"));
}

TEST_CASE("a tolerance must be within the room of its station, and cover the link") {
  const Model model = pair_and_point();
  CHECK(verify(model, range_of_pair(0.6, 3, 0.099)).accepted);
  CHECK(is_refused(model, range_of_pair(0.6, 3, 0.101), "at lambda 0.6"));
  CHECK(is_refused(model, range_of_pair(0.6, 3, 0), "may come apart"));
  CHECK(is_refused(model, range_of_pair(0.6, 3, -1), "negative"));
  CHECK(is_refused(model, range_of_pair(0.6, 3, NAN), "tolerances"));
}

TEST_CASE("the edges between two blocks share a load, up to the sum of their rooms") {
  const Model model =
      with_edges({{0, 0}, {0, 0}, {0, 0}, {0, 0}, {10, 0}},
                 {{0, 1, 128}, {0, 2, 1}, {0, 4, 0.5}, {1, 3, 1}, {2, 3, 128}, {2, 4, 0.5}});
  const auto range = [](double tolerance, double wasted) {
    RangeProof proof{{0, 0, 0, 0, 1}, {}};
    for (const double lambda : {1.0, 2.0}) {
      // `wasted` goes round the cycle of the four points, and takes up room on both weak edges.
      const Matrix delta{{(wasted - lambda / 4) / 128, 0},
                         {-wasted, 0},
                         {wasted, 0},
                         {(-wasted - lambda / 4) / 128, 0}};
      proof.stations.push_back(
          {lambda, polished({{lambda / 4, 0}, {10 - lambda, 0}}, delta), {tolerance, 0}});
    }
    return proof;
  };
  CHECK(verify(model, range(1.99, 0)).accepted);
  CHECK(is_refused(model, range(2.01, 0), "at lambda 1"));
  CHECK(verify(model, range(0.99, 0.5)).accepted);
  CHECK(is_refused(model, range(1.01, 0.5), "at lambda 1"));
}

TEST_CASE("a knot must be in its place, and near the path") {
  const Model model = pair_and_point();
  RangeProof range = range_of_pair(1, 3);
  range.knots = {{2, {{1, 0}, {7.5, 0}}, {}}};
  CHECK(verify(model, range).accepted);
  range.knots[0].centroids(1, 1) = 0.5;
  CHECK(is_refused(model, range, "may come apart"));
  for (const double lambda : {0.9, 1.0, 3.0, 3.1, double{NAN}}) {
    range.knots = {{lambda, {{lambda / 2, 0}, {9.5 - lambda, 0}}, {}}};
    CHECK(is_refused(model, range, "between two stations"));
  }
  range = range_of_pair(3, 1);
  CHECK(is_refused(model, range, "rising"));
  range.stations.clear();
  CHECK(is_refused(model, range, "needs stations"));
}

TEST_CASE("equal labels at both ends do not prove a range across a crossing") {
  const std::vector<Edge> edges{{0, 1, 1}, {0, 2, 3}, {1, 3, 3}};
  const Model line = with_edges({{0}, {1}, {9}, {-9}}, edges);
  const LineWitness before{{-1, -1, 1}, {}, {}, {}};
  const LineWitness after{{1, -1, 1}, {}, {}, {}};
  CHECK(verify(line, RangeProof{{0, 1, 2, 3}, {{0.05, before}, {0.1, before}}}).accepted);
  CHECK(verify(line, claim_all(0.3, {0, 1, 2, 3}, after)).accepted);
  CHECK(is_refused(line, {{0, 1, 2, 3}, {{0.1, before}, {0.3, after}}}, "same signs"));
  CHECK(is_refused(line, {{0, 1, 2, 3}, {{0.1, before}, {0.3, before}}}, "at lambda 0.3"));

  const Model plane = with_edges({{0, 0}, {1, 0}, {9, 0}, {-9, 0}}, edges);
  const Station first{0.1, polished({{0.4, 0}, {0.6, 0}, {8.7, 0}, {-8.7, 0}}), {0, 0, 0, 0}};
  const Station last{0.3, polished({{0.6, 0}, {0.4, 0}, {8.1, 0}, {-8.1, 0}}), {0, 0, 0, 0}};
  for (const Station& station : {first, last})
    CHECK(verify(plane, claim_all(station.lambda, {0, 1, 2, 3}, station.witness)).accepted);
  CHECK(is_refused(plane, {{0, 1, 2, 3}, {first, last}}, "separation"));
}

TEST_CASE("separation throughout does not prove a range across a split") {
  const Model model = fly_past();
  const std::vector<int> labels{0, 0, 1, 2, 3};
  RangeProof range{labels,
                   {station_of_fly_past(0.1, 0.002), station_of_fly_past(0.7, 0.002)},
                   knots_of_fly_past(0.1, 0.7, 30)};
  for (const Station& station : range.stations)
    CHECK(verify(model, claim_all(station.lambda, labels, station.witness)).accepted);
  CHECK(is_refused(model, range, "may come apart"));
  for (Station& station : range.stations) station.tolerances[0] = 1;
  CHECK(is_refused(model, range, "at lambda 0.1"));

  const RangeProof true_range{labels,
                              {station_of_fly_past(0.1, 0.002), station_of_fly_past(0.12, 0.002)},
                              knots_of_fly_past(0.1, 0.12, 3)};
  CHECK(verify(model, true_range).accepted);
}

TEST_CASE("a nearby table proves nothing about the clusters of the table itself") {
  const Model model = complete({{0}, {1}});
  Proof proof{0.5,
              {0, 1},
              {false, false},
              PartialWitness{point({{0.5 - 1e-12}, {0.5 + 1e-12}}, {{0.5}})},
              1.1e-12};
  CHECK(is_rejected(model, proof, kOnlyNearby));
  CHECK(verify(model, proof).proved == std::vector{false, false});
  CHECK(verify(model, proof).proves_nearby);
  proof.nearby_shift = 0.9e-12;
  CHECK_FALSE(verify(model, proof).proves_nearby);
  CHECK(is_rejected(model, proof, "would have to move"));
  proof.nearby_shift = 1;
  proof.claimed = {true, true};
  CHECK_FALSE(verify(model, proof).accepted);
}

TEST_CASE("the clusters of a nearby table must be connected, and apart from their neighbours") {
  const Model model = with_edges({{0}, {5}, {0}}, {{0, 1, 1}, {1, 2, 1}});
  const auto claim = [](std::vector<int> labels, const Matrix& x) {
    return Proof{1, std::move(labels), {false, false}, PartialWitness{point(x, {{0}, {0}})}, 100};
  };
  CHECK(is_rejected(model, claim({0, 0, 1}, {{1}, {1}, {3}}), kOnlyNearby));
  CHECK(is_rejected(model, claim({0, 1, 0}, {{1}, {3}, {1}}), "no path inside cluster 0"));
  CHECK_FALSE(is_rejected(model, claim({0, 0, 1}, {{1}, {1}, {1}}), kOnlyNearby));
}

TEST_CASE("the samples of version 3 are read and checked") {
  const auto nearby = read_certificate(testing::source_path("tests/certify/samples/nearby.json"));
  CHECK(nearby.proof.nearby_shift == 3e-15);
  CHECK(is_rejected(nearby.model, nearby.proof, kOnlyNearby));

  const auto path = testing::source_path("tests/certify/samples/ranges.json");
  int accepted = 0;
  read_certificate(path, [&](const Model& model, const RangeProof& range) {
    accepted += verify(model, range).accepted && model == fly_past() ? 1 : 0;
  });
  CHECK(accepted == 1);
  CHECK_THROWS_WITH_AS(read_certificate(path), doctest::Contains("holds ranges"), InputError);
}

TEST_CASE("ranges come back from their file, which no earlier version can be") {
  std::vector<RangeProof> ranges{range_of_pair(0.6, 3), range_of_pair(4, 5)};
  ranges[0].knots = {{2, {{1, 0}, {7.5, 0}}, {{1e-20, 0}, {0, 0}}}};
  std::ostringstream out;
  RangeWriter writer(out);
  for (const RangeProof& range : ranges) writer.add(pair_and_point(), range);
  writer.finish(pair_and_point());

  std::vector<RangeProof> read;
  const RangeSink keep = [&](const Model& /*model*/, const RangeProof& range) {
    read.push_back(range);
  };
  std::string text = out.str();
  CHECK(detail::checker::parse_certificate(text, keep).model == pair_and_point());
  CHECK(read == ranges);
  text[text.find('3')] = '2';
  CHECK_THROWS_WITH_AS(detail::checker::parse_certificate(text, keep),
                       doctest::Contains("not in version 2"), InputError);
}
