// The test on a line, and what a reader may expect of a certificate.

#include <cmath>
#include <sstream>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>

#include "certify/certificate_file.hpp"
#include "tests/certify/examples.hpp"

using namespace sonclust;
using namespace sonclust::examples;

namespace {

Model chain() { return with_edges({{0}, {1}, {1}, {2}}, {{0, 1, 1}, {1, 2, 1}, {2, 3, 1}}); }
Proof tie() { return claim_all(0.3, {0, 1, 1, 2}, LineWitness{{-1, -1}, {true}, {}, {}}); }

Model triangle() { return with_edges({{0}, {1}, {1}}, {{0, 1, 1}, {0, 2, 1}, {1, 2, 1}}); }
Proof fused(double lambda, std::vector<bool> tree, std::vector<double> chords) {
  return claim_all(lambda, {0, 0, 0}, LineWitness{{}, std::move(tree), std::move(chords), {}});
}

std::string to_json(const Model& model, const Proof& proof) {
  std::ostringstream out;
  write_certificate(out, model, proof);
  return out.str();
}

}  // namespace

TEST_CASE("a branch may be exactly full, and the centroids are exact where they can be") {
  const Verdict verdict = verify(chain(), tie());
  REQUIRE(verdict.accepted);
  CHECK(verdict.centroids(0, 0) == 0.3);
  CHECK(verdict.centroids(1, 0) == 1);
  CHECK(verdict.centroid_error.value_or(1) < 2e-16);
  CHECK(verdict.centroid_error.value_or(0) > 0);  // 2 - 0.3 is no double.
}

TEST_CASE("at a fusion value the points are one cluster, and one bit below it two") {
  const Model pair = complete({{0}, {1}});
  const auto together = [](double l) {
    return claim_all(l, {0, 0}, LineWitness{{}, {true}, {}, {}});
  };
  const auto apart = [](double l) { return claim_all(l, {0, 1}, LineWitness{{-1}, {}, {}, {}}); };
  const double below = std::nextafter(0.5, 0.0);
  CHECK(verify(pair, together(0.5)).accepted);
  CHECK(is_rejected(pair, apart(0.5), "coincide"));
  CHECK(is_rejected(pair, together(below), "exceeds"));
  CHECK(verify(pair, apart(below)).accepted);
  CHECK(is_rejected(pair, apart(0.6), "other order"));
}

TEST_CASE("the branches must be a spanning tree, and a chord carries no more than lambda") {
  CHECK(verify(triangle(), fused(0.375, {true, false, true}, {0.375})).accepted);
  CHECK(is_rejected(triangle(), fused(0.375, {true, true, true}, {}), "cycle"));
  CHECK(is_rejected(triangle(), fused(0.125, {false, false, true}, {0, 0}), "does not join"));
  CHECK(is_rejected(triangle(), fused(0.3, {true, false, true}, {0.4}), "exceeds"));
}

TEST_CASE("a witness of the wrong shape, or for two features, is rejected") {
  CHECK(is_rejected(triangle(), fused(1, {true, true}, {}), "tree has 2 entries"));
  CHECK(is_rejected(triangle(), fused(1, {true, false, true}, {}), "chord_delta has 0"));
  CHECK(is_rejected(triangle(), fused(1, {true, false, true}, {NAN}), "nan"));
  CHECK(is_rejected(triangle(), fused(0, {true, false, true}, {0}), "positive"));
  CHECK(is_rejected(chain(), claim_all(0.3, {0, 1, 1, 2}, LineWitness{{-1, 0}, {true}, {}, {}}),
                    "neither"));
  Model plane = chain();
  plane.points = {{7, 0}, {7, 1}, {7, 1}, {7, 2}};
  CHECK(verify(plane, tie()).accepted);
  plane.points(2, 0) = std::nextafter(7.0, 8.0);
  CHECK(is_rejected(plane, tie(), "at most one feature"));
}

TEST_CASE("the test on a line is exact at the ends of the range, in any host arithmetic") {
  const Model pair = with_edges({{0}, {0x1p-1073}, {1e308}}, {{0, 1, 0x1p-1000}});
  const Proof proof = claim_all(0x1p-74, {0, 0, 1}, LineWitness{{}, {true}, {}, {}});
  Proof weaker = proof;
  weaker.lambda = std::nextafter(proof.lambda, 0.0);
  const OddArithmetic odd(FE_UPWARD);
  CHECK(verify(pair, proof).accepted);
  CHECK(!verify(pair, weaker).accepted);
}

TEST_CASE("only the test on a line is written as version 2") {
  std::string text = to_json(chain(), tie());
  CHECK(detail::checker::parse_certificate(text).proof == tie());
  REQUIRE(text.find("\"version\": 2") != std::string::npos);
  text.replace(text.find('2'), 1, "1");
  CHECK_THROWS_AS(detail::checker::parse_certificate(text), InputError);
  for (const Proof& proof : three_point_proofs()) {
    CHECK(to_json(three_points(), proof).find("\"version\": 1") != std::string::npos);
  }
}

TEST_CASE("each test bounds the error of a rough centroid") {
  for (Proof proof : three_point_proofs()) {
    std::visit(
        [](auto& witness) {
          if constexpr (requires { witness.point; }) witness.point.x(2, 0) += 1e-3;
          if constexpr (requires { witness.centroids; }) witness.centroids(1, 0) += 1e-3;
        },
        proof.witness);
    const Verdict verdict = verify(three_points(), proof);
    REQUIRE(verdict.accepted);
    CHECK(verdict.centroid_error.value_or(0) >= verdict.centroids(1, 0) - 24);
    CHECK(verdict.centroid_error.value_or(1) < 1e-2);
  }
}

TEST_CASE("a certificate that is not the expected one is rejected at the first difference") {
  const Certificate certificate{chain(), tie()};
  const auto against = [&](const auto& change) {
    Model model = chain();
    change(model);
    return verify(certificate, {.model = &model}).reason;
  };
  CHECK(against([](Model&) {}).empty());
  CHECK(against([](Model& m) { m.points(2, 0) = 5; }).starts_with("row 2 differs"));
  CHECK(against([](Model& m) { m.weights[3] = 2; }).starts_with("row 3 has the weight"));
  CHECK(against([](Model& m) {
          m.edges[1].weight = 2;
        }).starts_with("the edge between rows 1 and 2 has"));
  CHECK(against([](Model& m) {
          m.edges.pop_back();
        }).starts_with("the edge between rows 2 and 3 is in the cert"));
  CHECK(against([](Model& m) {
          m.edges[1] = {0, 3, 1};
        }).starts_with("the edge between rows 0 and 3 is in the data"));
  CHECK(against([](Model& m) { m = complete(m.points); }).starts_with("the graph of"));

  const auto with = [&](std::vector<int> labels) {
    return verify(certificate, {.labels = labels}).reason;
  };
  CHECK(with({7, -1, -1, 0}).empty());
  CHECK(with({0, 1, 2, 3}).starts_with("row 2 shares a cluster"));
  CHECK(with({0, 1, 1, 0}).starts_with("row 3 shares a label"));
  CHECK(!with({0, 1, 1}).empty());

  Certificate part = certificate;
  part.proof.claimed[1] = false;
  CHECK(verify(part, {}).accepted);
  CHECK(!verify(part, {.whole = true}).accepted);
}
