#include "solver/general/disguises.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace sonclust::detail::general {
namespace {

constexpr double kLargestToDouble = std::numeric_limits<double>::max() / 2;

bool may_be_disguise(Cone cone) { return cone.kind == ConeKind::second_order && cone.size > 2; }

}  // namespace

void Disguises::compare_rows_with_heads(const ProgramData& data) {
  rows_.clear();
  for (const Cone cone : data.cones) {
    const int first = static_cast<int>(rows_.size());
    for (int i = first; i < first + cone.size; ++i) {
      rows_.push_back({.head = may_be_disguise(cone) ? first : i, .moves_to = i});
    }
  }
  std::pair last_head{-1, -1};
  double last_size = 0;
  data.a.for_each([&](int i, int j, double value) {
    if (value == 0) return;
    Row& row = rows_[i];
    ++row.entries;
    if (row.head == i) {
      last_head = {i, j};
      last_size = std::abs(value);
    } else if (last_head == std::pair{row.head, j} && std::abs(value) == last_size) {
      row.matches += last_size <= kLargestToDouble ? 1 : 0;
    }
  });
}

bool Disguises::is_twin(const ProgramData& data, int i) const {
  const Row& row = rows_[i];
  return row.matches > 0 && row.matches == row.entries && row.matches == rows_[row.head].entries &&
         std::isfinite(data.b[row.head] - data.b[i]);
}

/// The twin goes to the cone's second row. In each column, either u or v is then 0.
void Disguises::unmix(const SparseColumns& a) {
  unmixed_.clear(a.entries());
  for (int j = 0; j < a.columns(); ++j) {
    double of_head = 0;
    for (Index k = a.starts[j]; k < a.starts[j + 1]; ++k) {
      const int i = rows_[a.rows[k]].moves_to;
      const double value = a.values[k];
      if (!rows_[a.rows[k]].is_mixed) {
        unmixed_.append(i, value);
      } else if (value != 0 && of_head == 0) {
        of_head = value;
      } else if (value != 0) {
        const bool in_u = std::exchange(of_head, 0) == value;
        unmixed_.append(in_u ? i - 1 : i, in_u ? value : -2 * value);
      }
    }
    unmixed_.end_column();
  }
}

void Disguises::remove_from(ProgramData& data) {
  found_.clear();
  if (std::none_of(data.cones.begin(), data.cones.end(), may_be_disguise)) return;
  compare_rows_with_heads(data);
  int end = 0;
  for (Cone& cone : data.cones) {
    const int head = std::exchange(end, end + static_cast<int>(cone.size));
    int twin = head;
    while (twin < end && !is_twin(data, twin)) ++twin;
    if (twin == end) continue;
    found_.push_back({head, twin});
    cone.kind = ConeKind::rotated;
    std::swap(rows_[head + 1].moves_to, rows_[twin].moves_to);
    rows_[head].is_mixed = rows_[twin].is_mixed = true;
    std::swap(data.b[head + 1], data.b[twin]);
    const double v = data.b[head] - data.b[head + 1];
    data.b[head] = std::midpoint(data.b[head], data.b[head + 1]);
    data.b[head + 1] = v;
  }
  if (found_.empty()) return;
  unmix(data.a);
  data.a = unmixed_;
}

void Disguises::remove_from(std::span<double> z) const {
  for (const auto [head, twin] : found_) {
    std::swap(z[head + 1], z[twin]);
    const double sum = z[head] + z[head + 1];
    z[head + 1] = (z[head] - z[head + 1]) / 2;
    z[head] = sum;
  }
}

void Disguises::restore(UserPoint& point) const {
  for (const auto [head, twin] : found_) {
    point.s[head + 1] /= 2;
    point.z[head] /= 2;
    for (std::vector<double>* vector : {&point.s, &point.z}) {
      const double u = (*vector)[head];
      const double v = std::exchange((*vector)[head + 1], (*vector)[twin]);
      (*vector)[head] = u + v;
      (*vector)[twin] = u - v;
    }
  }
}

}  // namespace sonclust::detail::general
