#include <algorithm>
#include <array>

#include "solver/general/newton_factor.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kWorthGathering = 3;  // Columns.

/// Four running sums, since one would wait on each addition in turn.
template <class Entry>
Entry weighted_sum(const double* weights, const Entry* entries, int count) {
  std::array<Entry, 4> sums{};
  int k = 0;
  for (; k + 4 <= count; k += 4) {
    for (int lane = 0; lane < 4; ++lane) sums[lane] += weights[k + lane] * entries[k + lane];
  }
  for (; k < count; ++k) sums[0] += weights[k] * entries[k];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

}  // namespace

template <class Entry>
void NewtonFactor::solve_lower(Entry* x, Entry* gathered) const {
  for (const Block& block : pattern_.blocks) {
    const int* rows = rows_of(block);
    const double* column = values_.data() + block.first_value;
    const int first = block.columns.first;
    if (block.columns.size < kWorthGathering) {
      for (int j = 0; j < block.columns.size; ++j, column += block.height) {
        const Entry known = x[first + j];
        for (int i = std::min(j + 1, block.own_rows); i < block.height; ++i) {
          x[rows[i]] -= known * column[i];
        }
      }
      continue;
    }
    for (int i = 0; i < block.height; ++i) gathered[i] = x[rows[i]];
    for (int j = 0; j < block.columns.size; ++j, column += block.height) {
      const Entry known = block.own_rows == 0 ? x[first + j] : gathered[j];
      for (int i = std::min(j + 1, block.own_rows); i < block.height; ++i) {
        gathered[i] -= known * column[i];
      }
    }
    for (int i = 0; i < block.height; ++i) x[rows[i]] = gathered[i];
  }
}

/// With D L'.
template <class Entry>
void NewtonFactor::solve_upper(Entry* x, Entry* gathered) const {
  for (auto next = pattern_.blocks.rbegin(); next != pattern_.blocks.rend(); ++next) {
    const Block& block = *next;
    const int* rows = rows_of(block);
    const bool gathers = block.columns.size >= kWorthGathering;
    for (int i = block.own_rows; i < block.height && gathers; ++i) gathered[i] = x[rows[i]];
    for (int j = block.columns.size - 1; j >= 0; --j) {
      const double* column = values_.data() + block.first_value + Index{j} * block.height;
      const int below = std::min(j + 1, block.own_rows);
      const int position = block.columns.first + j;
      Entry sum = x[position] * inverse_pivots_[position];
      if (gathers) {
        sum -= weighted_sum(column + below, gathered + below, block.height - below);
        if (block.own_rows > 0) gathered[j] = sum;
      } else {
        for (int i = block.height - 1; i >= below; --i) sum -= column[i] * x[rows[i]];
      }
      x[position] = sum;
    }
  }
}

void NewtonFactor::solve(std::span<double> side) {
  for (std::size_t k = 0; k < side.size(); ++k) permuted_[k] = side[pattern_.order[k]];
  solve_lower(permuted_.data(), product_.data());
  solve_upper(permuted_.data(), product_.data());
  for (std::size_t k = 0; k < side.size(); ++k) side[pattern_.order[k]] = permuted_[k];
}

void NewtonFactor::solve(std::span<double> side, std::span<double> other) {
  Two* const x = pairs_.data();
  for (std::size_t k = 0; k < side.size(); ++k) {
    x[k] = Two{side[pattern_.order[k]], other[pattern_.order[k]]};
  }
  solve_lower(x, x + side.size());
  solve_upper(x, x + side.size());
  for (std::size_t k = 0; k < side.size(); ++k) {
    side[pattern_.order[k]] = x[k][0];
    other[pattern_.order[k]] = x[k][1];
  }
}

}  // namespace sonclust::detail::general
