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
