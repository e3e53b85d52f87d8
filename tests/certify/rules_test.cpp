#include <doctest/doctest.h>

#include "tests/certify/examples.hpp"

using namespace sonclust;
using namespace sonclust::examples;
using Flags = std::vector<bool>;

TEST_CASE("each kind of witness proves a true partition") {
  for (const Proof& proof : three_point_proofs()) {
    const Verdict verdict = verify(three_points(), proof);
    CHECK(verdict.accepted);
    CHECK(verdict.proved == Flags{true, true});
    CHECK(verdict.reason == "");
  }
}

TEST_CASE("the points 0 and 1 at lambda 1/2 are never two clusters") {
  const Model model = complete({{0}, {1}});
  for (double apart = 0.25; apart > 1e-300; apart /= 7) {
    const Matrix high{{0.5}, {0.5}};
    const Matrix low{{-apart}, {apart}};
    const PrimalDual solution{high, {{0.5}}, low, {}};
    for (const Witness& witness :
         std::vector<Witness>{PolishedWitness{high, low, {}}, PublishedWitness{solution},
                              PartialWitness{solution}}) {
      CHECK(verify(model, claim_all(0.5, {0, 1}, witness)).proved == Flags{false, false});
    }
  }
}

TEST_CASE("the polished test proves nothing if one candidate fails") {
  // Alone, {0} would pass. In truth it is fused with 0.1.
  const Proof proof = claim_all(0.1, {0, 1, 1}, polished({{0.2}, {4.95}}, {{0.1}}));
  const Verdict verdict = verify(complete({{0}, {0.1}, {10}}), proof);
  CHECK(verdict.proved == Flags{false, false});
  CHECK(verdict.reason.find("fusion of cluster 1 fails at the edge between rows 1 and 2") == 0);
}

TEST_CASE("the one-candidate rule is not fooled by that guess, and proves what is right in one") {
  const Model model = complete({{0}, {0.1}, {10}});
  const PrimalDual solution = point({{0.15}, {0.15}, {9.8}}, {{0.05}, {0.1}, {0.1}});
  const PrimalDual contracted = point({{0.2}, {4.95}, {4.95}}, {{0.1}, {0.1}, {0.1}});
  for (const PrimalDual& given : {solution, contracted}) {
    CHECK(verify(model, claim_all(0.1, {0, 1, 1}, PartialWitness{given})).proved == Flags(2));
    CHECK(verify(model, claim_all(0.1, {0, 1, 1}, PublishedWitness{given})).proved == Flags(2));
  }
  Proof proof = claim_all(0.1, {0, 1, 2}, PartialWitness{solution});
  CHECK(verify(model, proof).proved == Flags{false, false, true});
  CHECK(is_rejected(model, proof, "separation of clusters 0 and 1"));
  proof.claimed = {false, false, true};
  CHECK(verify(model, proof).accepted);
  proof.claimed = {false, false, false};
  CHECK(verify(model, proof).proved == Flags{false, false, true});
  CHECK(is_rejected(model, proof, "claims no cluster"));
}

TEST_CASE("the published test breaks a failed candidate into points") {
  // {0.1, 10} is far from {0} as a whole, and from {50}, but only one of those is a cluster.
  const Model model = complete({{0}, {0.1}, {10}, {50}});
  const PrimalDual solution =
      point({{0.25}, {0.25}, {9.9}, {49.7}}, {{0.05}, {0.1}, {0.1}, {0.1}, {0.1}, {0.1}});
  const Proof proof = claim_all(0.1, {0, 1, 1, 2}, PublishedWitness{solution});
  CHECK(verify(model, proof).proved == Flags{false, false, true});
  CHECK(is_rejected(model, proof, "fusion (CGR) of cluster 1 fails at rows 1 and 2"));
}

TEST_CASE("the published test is refused for other weights") {
  const Proof proof = claim_all(10, {0, 0}, PublishedWitness{point({{0.5}, {0.5}}, {{0.5}})});
  CHECK(verify(complete({{0}, {1}}), proof).accepted);
  CHECK(is_rejected(with_edges({{0}, {1}}, {{0, 1, 0.01}}), proof, "multiplicative"));
}

TEST_CASE("a tie with no slack is not proved either way") {
  const Model chain = with_edges({{0}, {1}, {1}, {2}}, {{0, 1, 1}, {1, 2, 1}, {2, 3, 1}});
  CHECK(is_rejected(chain, claim_all(0.5, {0, 1, 1, 2}, polished({{0.5}, {1}, {1.5}}, {{0.5}})),
                    "fusion"));
  CHECK(is_rejected(chain, claim_all(0.5, {0, 1, 2, 3}, polished({{0.5}, {1}, {1}, {1.5}})),
                    "separation"));
}

TEST_CASE("equal points with no edge between them are not one cluster") {
  const Model model = with_edges({{1}, {1}}, {});
  CHECK(is_rejected(model, claim_all(1, {0, 0}, polished({{1}})), "no path"));
  CHECK(is_rejected(model, claim_all(1, {0, 0}, PartialWitness{point({{1}, {1}}, {})}), "no path"));
  CHECK(is_rejected(model, claim_all(0, {0, 0}, ExactWitness{}), "no path"));
  CHECK(verify(model, claim_all(1, {0, 1}, polished({{1}, {1}}))).accepted);
}

TEST_CASE("a multiplier that is too long carries only what lambda allows") {
  // The long edge would balance the points, and the other has room for the little that is left.
  const Model model = with_edges({{0}, {1}, {0.5}}, {{0, 1, 1}, {0, 2, 0.01}, {1, 2, 0.01}});
  const Matrix delta{{0.5}, {0}, {0}};
  const PrimalDual solution = point({{0.5}, {0.5}, {0.5}}, delta);
  for (const Witness& witness :
       std::vector<Witness>{polished({{0.5}}, delta), PartialWitness{solution}}) {
    CHECK(is_rejected(model, claim_all(0.4, {0, 0, 0}, witness), "fusion"));
    CHECK(verify(model, claim_all(0.5 - 1e-15, {0, 0, 0}, witness)).accepted);
  }
}

TEST_CASE("lambda 0 is decided by comparing rows") {
  const Model model = complete({{1, 0.0}, {2, 0}, {1, -0.0}, {1, 0x1p-1074}});
  const OddArithmetic odd(FE_TONEAREST);
  CHECK(verify(model, claim_all(0, {0, 1, 0, 2}, ExactWitness{})).accepted);
  CHECK(verify(model, claim_all(0, {0, 1, 0, 0}, ExactWitness{})).proved == Flags{false, true});
  CHECK(verify(model, claim_all(0, {0, 1, 2, 3}, ExactWitness{})).proved ==
        Flags{false, true, false, true});
  CHECK(is_rejected(model, claim_all(0x1p-1074, {0, 1, 0, 2}, ExactWitness{}), "lambda 0"));
}

TEST_CASE("a merged group has the sum of its weights") {
  // With weights 3 and 1, the points 0 and 1 fuse at 3/4; with 1 and 1 they would at 1/2.
  Model model = with_edges({{0}, {1}, {0}}, {{0, 1, 1}});
  model.weights = {1, 1, 2};
  model.merged_into = {0, 1, 0};
  CHECK(verify(model, claim_all(0.6, {0, 1, 0}, polished({{0.2}, {0.4}}))).accepted);
  CHECK(
      verify(model, claim_all(0.6, {0, 1, 0}, PartialWitness{point({{0.2}, {0.4}, {99}}, {{0.6}})}))
          .accepted);
  CHECK(is_rejected(model, claim_all(0.6, {0, 0, 0}, polished({{0.5}}, {{0.5}})), "fusion"));
  CHECK(is_rejected(model, claim_all(0.6, {0, 1, 1}, polished({{0.2}, {0.4}})), "labels differ"));
}

TEST_CASE("an error in one component of the graph does not spoil another") {
  const Model model = with_edges({{0}, {1}, {0}, {1}}, {{0, 1, 1}, {2, 3, 1}});
  const PrimalDual solution = point({{0.25}, {0.75}, {7}, {3}}, {{0.25}, {0}});
  CHECK(verify(model, claim_all(0.25, {0, 1, 2, 3}, PartialWitness{solution})).proved ==
        Flags{true, true, false, false});
}

TEST_CASE("a thin edge need carry only the lighter side, but all of it") {
  // The light points 2 and 3 hang in a chain from 1, and are held if the first link carries both.
  const auto holds = [](double first_link) {
    Model model =
        with_edges({{-0.1}, {0.1}, {1}, {1}}, {{0, 1, 1}, {1, 2, first_link}, {2, 3, 1.5e-30}});
    model.weights = {1, 1, 1e-30, 1e-30};
    return verify(model, claim_all(1, {0, 0, 0, 0}, polished({{0}}, {{0.1 + 1e-15}, {0}, {0}})))
        .accepted;
  };
  CHECK(holds(2.1e-30));
  CHECK(!holds(1.9e-30));
}
