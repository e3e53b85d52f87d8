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

/// For each row, whether its coefficients are those of its cone's head, but for their signs.
std::vector<bool> find_twins(const ProgramData& data) {
  std::vector<int> head_of(data.rows());
  std::iota(head_of.begin(), head_of.end(), 0);
  int row = 0;
  for (const Cone cone : data.cones) {
    if (may_be_disguise(cone)) std::fill_n(head_of.begin() + row, cone.size, row);
    row += static_cast<int>(cone.size);
  }
  std::vector<int> entries(data.rows());
  std::vector<int> matches(data.rows());
  std::pair last_head{-1, -1};
  double last_size = 0;
  data.a.for_each([&](int i, int j, double value) {
    if (value == 0) return;
    ++entries[i];
    if (head_of[i] == i) {
      last_head = {i, j};
      last_size = std::abs(value);
    } else if (last_head == std::pair{head_of[i], j} && std::abs(value) == last_size) {
      matches[i] += last_size <= kLargestToDouble ? 1 : 0;
    }
  });
  std::vector<bool> twins(data.rows());
  for (int i = 0; i < data.rows(); ++i) {
    twins[i] = matches[i] > 0 && matches[i] == entries[i] && matches[i] == entries[head_of[i]] &&
               std::isfinite(data.b[head_of[i]] - data.b[i]);
  }
  return twins;
}

/// The twin goes to the cone's second row. In each column, either u or v is then 0.
SparseColumns unmixed(const SparseColumns& a, const std::vector<Disguise>& disguises, int rows) {
  std::vector<int> new_row(rows);
  std::iota(new_row.begin(), new_row.end(), 0);
  std::vector<bool> is_mixed(rows);
  for (const auto [head, twin] : disguises) {
    std::swap(new_row[head + 1], new_row[twin]);
    is_mixed[head] = is_mixed[twin] = true;
  }
  SparseColumns result;
  result.rows.reserve(a.entries());
  result.values.reserve(a.entries());
  for (int j = 0; j < a.columns(); ++j) {
    double of_head = 0;
    for (Index k = a.starts[j]; k < a.starts[j + 1]; ++k) {
      const int i = new_row[a.rows[k]];
      const double value = a.values[k];
      if (!is_mixed[a.rows[k]]) {
        result.append(i, value);
      } else if (value != 0 && of_head == 0) {
        of_head = value;
      } else if (value != 0) {
        const bool in_u = std::exchange(of_head, 0) == value;
        result.append(in_u ? i - 1 : i, in_u ? value : -2 * value);
      }
    }
    result.end_column();
  }
  return result;
}

}  // namespace

std::vector<Disguise> remove_disguises(ProgramData& data) {
  if (std::none_of(data.cones.begin(), data.cones.end(), may_be_disguise)) return {};
  const std::vector<bool> twins = find_twins(data);
  std::vector<Disguise> disguises;
  int end = 0;
  for (Cone& cone : data.cones) {
    const int head = std::exchange(end, end + static_cast<int>(cone.size));
    const auto found = std::find(twins.begin() + head, twins.begin() + end, true);
    const int twin = static_cast<int>(found - twins.begin());
    if (twin == end) continue;
    disguises.push_back({head, twin});
    cone.kind = ConeKind::rotated;
    std::swap(data.b[head + 1], data.b[twin]);
    const double v = data.b[head] - data.b[head + 1];
    data.b[head] = std::midpoint(data.b[head], data.b[head + 1]);
    data.b[head + 1] = v;
  }
  if (!disguises.empty()) data.a = unmixed(data.a, disguises, data.rows());
  return disguises;
}

void restore_disguises(const std::vector<Disguise>& disguises, UserPoint& point) {
  for (const auto [head, twin] : disguises) {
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
