#include "solver/general/termwise_proof.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sonclust::detail::general {
namespace {

constexpr int kMostRounds = 50;
constexpr double kSignificant = 1e-8;

struct Sum {
  double value = 0;
  double terms = 0;

  void add(double term) {
    value += term;
    terms += std::abs(term);
  }
  bool vanishes(double share) const { return std::abs(value) <= share * terms; }
};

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

/// Clears the entries in each equation of matrix' vector = 0 that fails.
bool clear_failing_columns(const SparseColumns& matrix, std::vector<double>& vector, double share) {
  bool changed = false;
  for (int j = 0; j < matrix.columns(); ++j) {
    Sum sum;
    for (Index k = matrix.starts[j]; k < matrix.starts[j + 1]; ++k) {
      sum.add(matrix.values[k] * vector[matrix.rows[k]]);
    }
    for (Index k = matrix.starts[j]; k < matrix.starts[j + 1] && !sum.vanishes(share); ++k) {
      if (matrix.values[k] != 0) changed |= clear(vector[matrix.rows[k]]);
    }
  }
  return changed;
}

/// The same for Ax + s = 0, where an inequality may keep a slack of any size.
bool clear_failing_rows(const ProgramData& data, std::vector<double>& x, std::vector<double>& s,
                        double share) {
  std::vector<Sum> sums(data.rows());
  data.a.for_each([&](int i, int j, double value) { sums[i].add(value * x[j]); });
  std::vector<bool> fails(data.rows());
  bool changed = false;
  int i = 0;
  for (const auto [kind, size] : data.cones) {
    for (Index k = 0; k < size; ++k, ++i) {
      if (kind == ConeKind::nonnegative) {
        s[i] = std::isinf(data.b[i]) ? -sums[i].value : std::max(-sums[i].value, 0.0);
      }
      sums[i].add(s[i]);
      fails[i] = !sums[i].vanishes(share);
      if (fails[i]) changed |= clear(s[i]);
    }
  }
  data.a.for_each([&](int row, int j, double value) {
    if (fails[row] && value != 0) changed |= clear(x[j]);
  });
  return changed;
}

/// Whether the offsets' product with the vector is still negative when nothing more is cleared.
template <class ClearMore>
bool stays_negative(const std::vector<double>& offsets, const std::vector<double>& vector,
                    double share, const ClearMore& clear_more) {
  for (int round = 0; round < kMostRounds; ++round) {
    if (clear_more()) continue;
    Sum sum;
    for (std::size_t k = 0; k < vector.size(); ++k) {
      if (vector[k] != 0) sum.add(offsets[k] * vector[k]);
    }
    return sum.value < 0 && !sum.vanishes(std::max(share, kSignificant));
  }
  return false;
}

}  // namespace

bool proves_infeasibility_termwise(const ProgramData& data, UserPoint& point, double share) {
  std::vector<double>& z = point.z;
  return stays_negative(data.b, z, share, [&] {
    const bool changed = clear_failing_columns(data.a, z, share);
    return clear_headless_tails(data.cones, z) || changed;
  });
}

bool is_ray_termwise(const ProgramData& data, UserPoint& point, double share) {
  return stays_negative(data.c, point.x, share, [&] {
    bool changed = clear_failing_rows(data, point.x, point.s, share);
    changed |= clear_failing_columns(data.p, point.x, share);
    return clear_headless_tails(data.cones, point.s) || changed;
  });
}

}  // namespace sonclust::detail::general
