#include "solver/general/stiffness.hpp"

#include <algorithm>
#include <cmath>

#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr double kLeastShare = 1e-3;  // Of its side's typical size, for a number that is near 0.
constexpr double kLongestMove = 1e8;  // Times its own size, for an unknown with no neighbours.
// Only the order of size matters, so a result serves again while the point keeps its scale.
constexpr int kMostUses = 8;
constexpr double kDrift = 10;

}  // namespace

Stiffness::Stiffness(const StandardForm& form)
    : form_(form),
      sizes_(form.layout.nodes),
      terms_(form.layout.nodes),
      inverse_terms_(form.layout.nodes),
      stiffness_(form.layout.nodes) {}

SONCLUST_WIDE std::span<const double> Stiffness::at(std::span<const double> y,
                                                    std::span<const double> t, double tau) {
  const int n = form_.layout.variables;
  const int nodes = form_.layout.nodes;
  const auto least_of = [&](std::span<const double> of_variables, std::span<const double> of_rows) {
    const double size = norm(of_variables.first(n)) + norm(of_rows.subspan(n, nodes - n)) + tau;
    return kLeastShare * size / std::sqrt(nodes);
  };
  const double primal = least_of(y, t);
  const double dual = least_of(t, y);
  const std::array<double, 3> scales{primal, dual, tau};
  const auto is_near = [](double a, double b) { return a < kDrift * b && b < kDrift * a; };
  if (++uses_ <= kMostUses && std::ranges::equal(scales, scales_, is_near)) return stiffness_;
  scales_ = scales;
  uses_ = 1;

  for (int k = 0; k < nodes; ++k) {
    sizes_[k] = std::abs(y[k]) + (k < n ? primal : dual);
    terms_[k] = std::abs(t[k]) + std::abs(form_.q[k]) * tau + form_.diagonal[k] * sizes_[k] +
                (k < n ? dual : primal);
  }
  const SparseColumns& lower = form_.lower;
  for (int j = 0; j < lower.columns(); ++j) {
    const double own = sizes_[j];
    double sum = 0;
    for (Index k = lower.starts[j]; k < lower.starts[j + 1]; ++k) {
      sum += std::abs(lower.values[k]) * sizes_[lower.rows[k]];
      terms_[lower.rows[k]] += std::abs(lower.values[k]) * own;
    }
    terms_[j] += sum;
  }
  share_largest(form_.layout.cones, terms_);

  // Until the last step, stiffness_ holds the inverse of the largest move.
  for (int k = 0; k < nodes; ++k) {
    inverse_terms_[k] = 1 / terms_[k];
    stiffness_[k] = form_.diagonal[k] * inverse_terms_[k] + 1 / (kLongestMove * sizes_[k]);
  }
  for (int j = 0; j < lower.columns(); ++j) {
    const double own = inverse_terms_[j];
    double largest = stiffness_[j];
    for (Index k = lower.starts[j]; k < lower.starts[j + 1]; ++k) {
      const int i = lower.rows[k];
      largest = std::max(largest, std::abs(lower.values[k]) * inverse_terms_[i]);
      stiffness_[i] = std::max(stiffness_[i], std::abs(lower.values[k]) * own);
    }
    stiffness_[j] = largest;
  }
  share_largest(form_.layout.cones, stiffness_);
  for (int k = 0; k < nodes; ++k) stiffness_[k] *= terms_[k];
  return stiffness_;
}

}  // namespace sonclust::detail::general
