// The triangular solves go by strips of four columns, so that a row's entry is fetched once for
// all.

#include <algorithm>
#include <array>

#include "solver/general/lanes.hpp"
#include "solver/general/newton_factor.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kWorthGathering = 16;  // Rows, in a block of more than one strip.

/// Some columns of a block, and the unknowns that go with them and with the block's rows.
template <class Entry>
struct Strip {
  const double* values;
  Index height;
  int own_row;  // Of the first column; in a panel it is negative.
  Entry* own;
  Entry* x;
  const int* rows;  // In x; or null if x has been gathered.

  double at(int row, int column) const { return values[column * height + row]; }
  int below(int width) const { return own_row < 0 ? 0 : own_row + width; }
};

template <int Width, class Entry>
void solve_lower(const Strip<Entry>& strip) {
  std::array<Entry, Width> known;
  for (int c = 0; c < Width; ++c) {
    known[c] = strip.own[c];
    for (int k = 0; k < c && strip.own_row >= 0; ++k) {
      known[c] -= strip.at(strip.own_row + c, k) * known[k];
    }
    strip.own[c] = known[c];
  }
  const auto subtract = [&](int i, Entry& out) {
    Entry sum = strip.at(i, 0) * known[0];
    for (int c = 1; c < Width; ++c) sum += strip.at(i, c) * known[c];
    out -= sum;
  };
  if (strip.rows == nullptr) {
    Entry* __restrict const x = strip.x;
    for (int i = strip.below(Width); i < strip.height; ++i) subtract(i, x[i]);
  } else {
    for (int i = strip.below(Width); i < strip.height; ++i) subtract(i, strip.x[strip.rows[i]]);
  }
}

/// With D L'.
template <int Width, class Entry>
void solve_upper(const Strip<Entry>& strip, const double* inverse_pivots) {
  std::array<Entry, Width> sums;
  for (int c = 0; c < Width; ++c) sums[c] = strip.own[c] * inverse_pivots[c];
  int i = strip.below(Width);
  if constexpr (std::is_same_v<Entry, double>) {
    if (strip.rows == nullptr) {
      std::array<Lanes, Width> wide{};
      for (; i + kLanes <= strip.height; i += kLanes) {
        for (int c = 0; c < Width; ++c) {
          wide[c] +=
              four_at(strip.values + c * strip.height + i).lanes * four_at(strip.x + i).lanes;
        }
      }
      for (int c = 0; c < Width; ++c) sums[c] -= sum_of(wide[c]);
    }
  }
  // The nearest rows were the last to be found, so they are the last to be waited for.
  for (int row = static_cast<int>(strip.height) - 1; row >= i; --row) {
    const Entry known = strip.x[strip.rows == nullptr ? row : strip.rows[row]];
    for (int c = 0; c < Width; ++c) sums[c] -= strip.at(row, c) * known;
  }
  for (int c = Width - 1; c >= 0; --c) {
    for (int k = c + 1; k < Width && strip.own_row >= 0; ++k) {
      sums[c] -= strip.at(strip.own_row + k, c) * sums[k];
    }
    strip.own[c] = sums[c];
  }
}

/// Most blocks of a sparse factor are one short column.
template <bool IsUpper, class Entry>
void solve_column(const double* values, const int* rows, int count, Entry& own,
                  double inverse_pivot, Entry* x) {
  Entry known = IsUpper ? own * inverse_pivot : own;
  const auto take = [&](Index i) {
    if constexpr (IsUpper) {
      known -= values[i] * x[rows[i]];
    } else {
      x[rows[i]] -= values[i] * known;
    }
  };
  Index i = count;
  for (; i >= 2; i -= 2) take(i - 1), take(i - 2);
  if (i == 1) take(0);
  if constexpr (IsUpper) own = known;
}

}  // namespace

template <class Entry>
void NewtonFactor::solve_in_place(Entry* x) const {
  Entry* const gathered = x + pivots_.size();
  const double* const all_values = values_.data();
  const double* const inverses = inverse_pivots_.data();
  const int* const all_rows = pattern_.rows.data();
  const auto solve_block = [&](const Block& block, auto is_upper) {
    const int* const rows = all_rows + block.first_row;
    const int width = block.columns.size;
    if (width == 1) {
      const int below = block.own_rows;
      return solve_column<is_upper>(all_values + block.first_value + below, rows + below,
                                    block.height - below, x[block.columns.first],
                                    inverses[block.columns.first], x);
    }
    const auto solve_strip = [&](int first, auto count, bool gathers) {
      const bool is_panel = block.own_rows == 0;
      const int position = block.columns.first + first;
      const Strip<Entry> strip{all_values + block.first_value + Index{first} * block.height,
                               block.height,
                               is_panel ? -1 : first,
                               gathers && !is_panel ? gathered + first : x + position,
                               gathers ? gathered : x,
                               gathers ? nullptr : rows};
      if (is_upper) solve_upper<count>(strip, inverses + position);
      if (!is_upper) solve_lower<count>(strip);
    };
    const auto solve_strips = [&](bool gathers) {
      const int last = (width - 1) / kLanes * kLanes;
      for (int done = 0; done <= last; done += kLanes) {
        const int first = is_upper ? last - done : done;
        with_constant<kLanes>(width - first,
                              [&](auto count) { solve_strip(first, count, gathers); });
      }
    };
    if (width <= kLanes || block.height < kWorthGathering) return solve_strips(false);
    for (int i = 0; i < block.height; ++i) gathered[i] = x[rows[i]];
    solve_strips(true);
    for (int i = 0; i < (is_upper ? block.own_rows : block.height); ++i) x[rows[i]] = gathered[i];
  };
  const std::vector<Block>& blocks = pattern_.blocks;
  for (const Block& block : blocks) solve_block(block, std::false_type());
  for (auto block = blocks.rbegin(); block != blocks.rend(); ++block) {
    solve_block(*block, std::true_type());
  }
}

SONCLUST_WIDE void NewtonFactor::solve(std::span<double> side) {
  for (std::size_t k = 0; k < side.size(); ++k) permuted_[k] = side[pattern_.order[k]];
  solve_in_place(permuted_.data());
  for (std::size_t k = 0; k < side.size(); ++k) side[pattern_.order[k]] = permuted_[k];
}

SONCLUST_WIDE void NewtonFactor::solve(std::span<double> side, std::span<double> other) {
  Two* const x = pairs_.data();
  for (std::size_t k = 0; k < side.size(); ++k) {
    x[k] = Two{side[pattern_.order[k]], other[pattern_.order[k]]};
  }
  solve_in_place(x);
  for (std::size_t k = 0; k < side.size(); ++k) {
    side[pattern_.order[k]] = x[k][0];
    other[pattern_.order[k]] = x[k][1];
  }
}

}  // namespace sonclust::detail::general
