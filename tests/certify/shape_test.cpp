#include <cmath>
#include <functional>
#include <utility>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>

#include "tests/certify/examples.hpp"

using namespace sonclust;
using namespace sonclust::examples;

template <class Target>
using Faults = std::vector<std::pair<const char*, std::function<void(Target&)>>>;

TEST_CASE("edges are counted whether stored or not") {
  CHECK(edge_count(with_edges({{0}, {1}, {2}}, {{0, 2, 1}})) == 1);
  CHECK(edge_count(complete(Matrix(100000, 1))) == 4999950000);
}

TEST_CASE("a model that breaks a rule is refused, with the place") {
  Model good = with_edges({{0}, {1}, {1}, {2}}, {{0, 1, 1}, {1, 3, 1}});
  good.merged_into = {0, 1, 1, 3};
  const Proof proof = claim_all(0, {0, 1, 1, 2}, ExactWitness{});
  CHECK(verify(good, proof).accepted);
  const Faults<Model> faults{
      {"no points", [](Model& m) { m = {}; }},
      {"no coordinates", [](Model& m) { m.points = Matrix(4, 0); }},
      {"row 3 has the coordinate inf", [](Model& m) { m.points(3, 0) = INFINITY; }},
      {"3 point weights", [](Model& m) { m.weights.pop_back(); }},
      {"row 2 has the weight 0", [](Model& m) { m.weights[2] = 0; }},
      {"row 2 has the weight nan", [](Model& m) { m.weights[2] = NAN; }},
      {"3 entries", [](Model& m) { m.merged_into.pop_back(); }},
      {"not the first row",
       [](Model& m) {
         m.merged_into = {0, 2, 2, 3};
       }},
      {"not the first row", [](Model& m) { m.merged_into[3] = 2; }},
      {"not the first row", [](Model& m) { m.merged_into[3] = -1; }},
      {"coordinates differ", [](Model& m) { m.points(2, 0) = 1.5; }},
      {"merged rows", [](Model& m) { m.multiplicative = true; }},
      {"list of edges",
       [](Model& m) {
         m = {m.points, m.weights, true, m.edges, {}};
       }},
      {"edge (1, 4) must", [](Model& m) { m.edges[1].j = 4; }},
      {"edge (1, 1) must", [](Model& m) { m.edges[1].j = 1; }},
      {"edge (-1, 1) must", [](Model& m) { m.edges[0].i = -1; }},
      {"repeated", [](Model& m) { m.edges[1] = m.edges[0]; }},
      {"out of order", [](Model& m) { std::swap(m.edges[0], m.edges[1]); }},
      {"has the weight -1", [](Model& m) { m.edges[0].weight = -1; }},
      {"merged into another", [](Model& m) { m.edges[1].i = 2; }}};
  for (const auto& fault : faults) {
    Model model = good;
    fault.second(model);
    CHECK_THROWS_AS(validate(model), InputError);
    CHECK_MESSAGE(is_rejected(model, proof, fault.first), fault.first);
  }
}

TEST_CASE("a proof of the wrong shape is rejected, with the cause") {
  const auto centroids = [](Proof & p) -> auto& { return std::get<PolishedWitness>(p.witness); };
  const auto solution = [](Proof & p) -> auto& {
    return p.witness.emplace<PartialWitness>(PartialWitness{three_point_solution()}).point;
  };
  const Faults<Proof> faults{
      {"2 labels for 3 rows", [](Proof& p) { p.labels.pop_back(); }},
      {"label 2, but", [](Proof& p) { p.labels[2] = 2; }},
      {"no row has the label 2", [](Proof& p) { p.claimed.push_back(false); }},
      {"positive, finite lambda", [](Proof& p) { p.lambda = 0; }},
      {"positive, finite lambda", [](Proof& p) { p.lambda = NAN; }},
      {"positive, finite lambda", [](Proof& p) { p.lambda = INFINITY; }},
      {"centroids has 2 rows of 3", [&](Proof& p) { centroids(p).centroids = Matrix(2, 3); }},
      {"centroids_low has 1", [&](Proof& p) { centroids(p).centroids_low = Matrix(1, 2); }},
      {"inner_delta has 3", [&](Proof& p) { centroids(p).inner_delta = Matrix(3, 2); }},
      {"row 1 of centroids holds nan", [&](Proof& p) { centroids(p).centroids(1, 1) = NAN; }},
      {"x has 0", [&](Proof& p) { solution(p).x = {}; }},
      {"x_low has 2", [&](Proof& p) { solution(p).x_low = Matrix(2, 2); }},
      {"delta_low has 3 rows of 1", [&](Proof& p) { solution(p).delta_low = Matrix(3, 1); }},
      {"row 2 of delta holds inf", [&](Proof& p) { solution(p).delta(2, 0) = INFINITY; }}};
  for (const auto& fault : faults) {
    Proof proof = three_point_proofs().front();
    fault.second(proof);
    CHECK_MESSAGE(is_rejected(three_points(), proof, fault.first), fault.first);
    CHECK(verify(three_points(), proof).proved == std::vector<bool>(proof.claimed.size()));
  }
}
