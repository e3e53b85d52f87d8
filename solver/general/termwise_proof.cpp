#include "solver/general/termwise_proof.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sonclust::detail::general {
namespace {

constexpr int kMostRounds = 50;
constexpr double kSignificant = 1e-8;

/// Sets an entry to 0, and says whether that changed it.
bool clear(double& entry) { return std::exchange(entry, 0) != 0; }

/// A cone that has lost a head has no room for a tail.
bool clear_headless_tails(const std::vector<Cone>& cones, std::vector<double>& vector) {
  bool changed = false;
  Index row = 0;
  for (const auto [kind, size] : cones) {
    const Index heads = kind == ConeKind::rotated ? 2 : kind == ConeKind::second_order ? 1 : size;
    if (heads < size && (vector[row] == 0 || vector[row + heads - 1] == 0)) {
      for (Index k = heads; k < size; ++k) changed |= clear(vector[row + k]);
    }
    row += size;
  }
  return changed;
}

}  // namespace

void TermwiseProof::Sum::add(double term) {
  value += term;
  terms += std::abs(term);
}

bool TermwiseProof::Sum::vanishes(double share) const { return std::abs(value) <= share * terms; }

/// Clears the entries in each equation of matrix' vector = 0 that fails.
bool TermwiseProof::clear_failing_columns(const SparseColumns& matrix,
                                          std::vector<double>& vector) const {
  bool changed = false;
  for (int j = 0; j < matrix.columns(); ++j) {
    Sum sum;
    for (Index k = matrix.starts[j]; k < matrix.starts[j + 1]; ++k) {
      sum.add(matrix.values[k] * vector[matrix.rows[k]]);
    }
    for (Index k = matrix.starts[j]; k < matrix.starts[j + 1] && !sum.vanishes(share_); ++k) {
      if (matrix.values[k] != 0) changed |= clear(vector[matrix.rows[k]]);
    }
  }
  return changed;
}

/// The same for Ax + s = 0, where an inequality may keep a slack of any size.
bool TermwiseProof::clear_failing_rows() {
  std::vector<double>& x = cleared_.x;
  std::vector<double>& s = cleared_.s;
  sums_.assign(data_.rows(), {});
  data_.a.for_each([&](int i, int j, double value) { sums_[i].add(value * x[j]); });
  bool changed = false;
  int i = 0;
  for (const auto [kind, size] : data_.cones) {
    for (Index k = 0; k < size; ++k, ++i) {
      if (kind == ConeKind::nonnegative) {
        s[i] = std::isinf(data_.b[i]) ? -sums_[i].value : std::max(-sums_[i].value, 0.0);
      }
      sums_[i].add(s[i]);
      if (!sums_[i].vanishes(share_)) changed |= clear(s[i]);
    }
  }
  data_.a.for_each([&](int row, int j, double value) {
    if (value != 0 && !sums_[row].vanishes(share_)) changed |= clear(x[j]);
  });
  return changed;
}

bool TermwiseProof::clear_more(bool is_ray) {
  bool changed = is_ray ? clear_failing_rows() : clear_failing_columns(data_.a, cleared_.z);
  if (is_ray) changed |= clear_failing_columns(data_.p, cleared_.x);
  return clear_headless_tails(data_.cones, is_ray ? cleared_.s : cleared_.z) || changed;
}

// The product with the offsets must still be negative when nothing more is cleared.
bool TermwiseProof::holds(const UserPoint& point, bool is_ray, double share) {
  cleared_ = point;
  share_ = share;
  for (int round = 0; clear_more(is_ray); ++round) {
    if (round == kMostRounds) return false;
  }
  const std::vector<double>& offsets = is_ray ? data_.c : data_.b;
  const std::vector<double>& vector = is_ray ? cleared_.x : cleared_.z;
  Sum sum;
  for (std::size_t k = 0; k < vector.size(); ++k) {
    if (vector[k] != 0) sum.add(offsets[k] * vector[k]);
  }
  return sum.value < 0 && !sum.vanishes(std::max(share, kSignificant));
}

}  // namespace sonclust::detail::general
