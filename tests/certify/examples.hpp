#pragma once

// Small models with witnesses worked out by hand.

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include <algorithm>
#include <cfenv>
#include <string_view>
#include <utility>
#include <vector>

#include <sonclust/certificate.hpp>

namespace sonclust::examples {

inline Model complete(Matrix points) {
  Model model;
  model.weights.assign(points.rows(), 1);
  model.points = std::move(points);
  model.multiplicative = true;
  return model;
}

inline Model with_edges(Matrix points, std::vector<Edge> edges) {
  Model model = complete(std::move(points));
  model.multiplicative = false;
  model.edges = std::move(edges);
  return model;
}

inline Proof claim_all(double lambda, std::vector<int> labels, Witness witness) {
  const std::vector<bool> claimed(*std::max_element(labels.begin(), labels.end()) + 1, true);
  return {lambda, std::move(labels), claimed, std::move(witness)};
}

inline PolishedWitness polished(const Matrix& centroids, Matrix inner_delta = {}) {
  return {centroids, Matrix(centroids.rows(), centroids.cols()), std::move(inner_delta)};
}

inline PrimalDual point(Matrix x, Matrix delta) { return {std::move(x), std::move(delta), {}, {}}; }

/// Three points on a line of slope 4/3. At lambda 5 the first two are fused and the third is not.
inline Model three_points() { return complete({{0, 0}, {3, 4}, {30, 40}}); }

inline PrimalDual three_point_solution() {
  return point({{4.5, 6}, {4.5, 6}, {24, 32}}, {{1.5, 2}, {3, 4}, {3, 4}});
}

/// That partition, with each kind of witness that a positive lambda allows.
inline std::vector<Proof> three_point_proofs() {
  return {claim_all(5, {0, 0, 1}, polished({{4.5, 6}, {24, 32}}, {{1.5, 2}})),
          claim_all(5, {0, 0, 1}, PublishedWitness{three_point_solution()}),
          claim_all(5, {0, 0, 1}, PartialWitness{three_point_solution()})};
}

inline bool is_rejected(const Model& model, const Proof& proof, std::string_view because) {
  const Verdict verdict = verify(model, proof);
  return !verdict.accepted && verdict.reason.find(because) != std::string::npos;
}

/// A host that has changed the rounding mode and, where it can, flushes subnormal numbers to zero.
class OddArithmetic {
 public:
  explicit OddArithmetic(int rounding) {
    std::fesetround(rounding);
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() | 0x8040);
#endif
  }
  ~OddArithmetic() { std::fesetenv(FE_DFL_ENV); }
  OddArithmetic(const OddArithmetic&) = delete;
  OddArithmetic& operator=(const OddArithmetic&) = delete;
};

}  // namespace sonclust::examples
