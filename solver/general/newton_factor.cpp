// A left-looking factorisation: each supernode takes the updates of earlier blocks, and then
// eliminates its own columns. Both go by strips of four columns, whose sums stay in registers.

#include "solver/general/newton_factor.hpp"

#include <cblas.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "solver/general/lanes.hpp"
#include "solver/general/vectors.hpp"
#include "solver/library_threads.hpp"

namespace sonclust::detail::general {
namespace {

// A product goes to BLAS if each of its three dimensions is at least this.
constexpr int kWorthBlas = 24;
// In a solve, an entry of the factor takes as long as so many products of the factorisation; and
// the work on the vectors takes as long as so many entries for each node.
constexpr double kSolveOverProduct = 16;
constexpr Index kEntriesPerNode = 16;
constexpr Index kWorkspace = kWidestSupernode * (kWidestPanel + kSliceRows);

int count_slices(int rows) { return (rows + kSliceRows - 1) / kSliceRows; }

}  // namespace

NewtonFactor::NewtonFactor(const SparseColumns& lower, std::span<const double> signs,
                           Elimination plan)
    : pattern_(find_factor_pattern(lower, std::move(plan))),
      values_(large_vector<double>(pattern_.values)),
      pivots_(signs.size()),
      inverse_pivots_(signs.size()),
      signs_(signs.size()),
      floors_(signs.size()),
      terms_(signs.size()),
      place_(signs.size()) {
  for (std::size_t k = 0; k < signs.size(); ++k) signs_[k] = signs[pattern_.order[k]];
  int tallest = 0;
  double products = 0;
  for (const Block& block : pattern_.blocks) {
    tallest = std::max(tallest, block.height);
    uses_blas_ |= std::min(block.columns.size, block.height - block.own_rows) >= kWorthBlas;
    products += block.columns.size * std::pow(block.height - block.own_rows / 2.0, 2) / 2;
  }
  dearness_ =
      products / (kSolveOverProduct *
                  static_cast<double>(pattern_.values + kEntriesPerNode * std::ssize(signs)));
  permuted_.resize(signs.size() + tallest);
  pairs_.resize(signs.size() + tallest);
  if (uses_blas_)
    workspace_ = std::make_unique_for_overwrite<double[]>(count_slices(tallest) * kWorkspace);
}

NewtonFactor::Slab NewtonFactor::slab_of(const Block& block, int width) {
  return {values_of(block), block.height, rows_of(block), &pivots_[block.columns.first], width};
}

/// Subtracts a part of the slab's L D L' from the target: so many columns from this one on, in the
/// rows from `first` to `end`. All three count the slab's rows.
template <int Width>
void NewtonFactor::subtract_strip(const Slab& slab, int column, int first, int end,
                                  const Block& target) {
  std::array<Lanes, kWidestPanel> scaled;
  for (int k = 0; k < slab.width; ++k) {
    scaled[k] = four_at(slab.values + k * slab.stride + column).lanes * slab.pivots[k];
  }
  std::array<double*, Width> out;
  for (int c = 0; c < Width; ++c) {
    out[c] =
        values_of(target) + Index{slab.rows[column + c] - target.columns.first} * target.height;
  }
  const int* const rows = slab.rows;
  const int* const place = place_.data();
  for (int i = std::max(first, column); i < end; i += kLanes) {
    std::array<Lanes, Width> sums{};
    const double* entries = slab.values + i;
    for (int k = 0; k < slab.width; ++k, entries += slab.stride) {
      for (int c = 0; c < Width; ++c) sums[c] += four_at(entries).lanes * scaled[k][c];
    }
    for (int c = 0; c < Width && i == column; ++c) terms_[rows[i + c]] += std::abs(sums[c][c]);
    const int top = place[rows[i]];
    if (i + kLanes <= end && place[rows[i + kLanes - 1]] == top + kLanes - 1) {
      for (int c = 0; c < Width; ++c) four_at(out[c] + top).lanes -= sums[c];
      continue;
    }
    for (int lane = 0; lane < kLanes && i + lane < end; ++lane) {
      const int row = place[rows[i + lane]];
      for (int c = 0; c < Width; ++c) out[c][row] -= sums[c][lane];
    }
  }
}

/// The same for any number of columns. Where the target's rows and columns are consecutive too, as
/// in a dense front, the product is subtracted in place.
void NewtonFactor::subtract_by_blas(const Slab& slab, Range columns, int first, int end,
                                    const Block& target, double* workspace) {
  const int* const own = slab.rows + columns.first;
  double* const scaled = workspace;
  for (Index k = 0; k < slab.width; ++k) {
    const double* column = slab.values + k * slab.stride + columns.first;
    for (int j = 0; j < columns.size; ++j)
      scaled[k * columns.size + j] = column[j] * slab.pivots[k];
  }
  for (int j = 0; j < columns.size && first == columns.first; ++j) {
    double sum = 0;
    for (Index k = 0; k < slab.width; ++k) {
      sum += scaled[k * columns.size + j] * slab.values[k * slab.stride + first + j];
    }
    terms_[own[j]] += std::abs(sum);
  }
  const int height = end - first;
  const auto column_of = [&](int j) {
    return values_of(target) + Index{own[j] - target.columns.first} * target.height;
  };
  const auto subtract = [&](double kept, double* out, int stride) {
    const LibraryCall call;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, height, columns.size, slab.width, -1,
                slab.values + first, static_cast<int>(slab.stride), scaled, columns.size, kept, out,
                stride);
  };
  std::array<int, kSliceRows> places;
  for (int i = 0; i < height; ++i) places[i] = place_[slab.rows[first + i]];
  if (places[height - 1] - places[0] == height - 1 &&
      own[columns.size - 1] - own[0] == columns.size - 1) {
    return subtract(1, column_of(0) + places[0], target.height);
  }
  double* product = scaled + kWidestSupernode * kWidestPanel;
  subtract(0, product, height);
  for (int j = 0; j < columns.size; ++j, product += height) {
    double* const out = column_of(j);
    for (int i = 0; i < height; ++i) out[places[i]] += product[i];
  }
}

/// Updates the rows from `first` to `end` of a supernode.
SONCLUST_WIDE void NewtonFactor::apply_updates(int index, int first, int end, Index slice) {
  const Block& target = pattern_.blocks[index];
  for (const auto [source, columns] : pattern_.updates[index]) {
    const Block& block = pattern_.blocks[source];
    const Slab slab = slab_of(block, block.columns.size);
    const auto in_source = [&](int row) {
      const int* found =
          std::lower_bound(slab.rows, slab.rows + block.height, rows_of(target)[row]);
      return static_cast<int>(found - slab.rows);
    };
    const int top = first == 0 ? columns.first : in_source(first);
    const int bottom = end == target.height ? block.height : in_source(end);
    if (std::min({slab.width, columns.size, bottom - top}) >= kWorthBlas) {
      subtract_by_blas(slab, columns, top, bottom, target, &workspace_[slice * kWorkspace]);
      continue;
    }
    for (int j = columns.first; j < columns.end() && top < bottom; j += kLanes) {
      with_constant<kLanes>(columns.end() - j, [&](auto width) {
        subtract_strip<width>(slab, j, top, bottom, target);
      });
    }
  }
}

/// Returns the inverse of the pivot, as mended.
double NewtonFactor::accept_pivot(int column, double pivot) {
  const double least = std::max(floors_[column], share_ * terms_[column]);
  if (signs_[column] * pivot < -least) met_wrong_sign_ = true;
  // A pivot of the wrong sign shows how large the rounding errors are.
  pivots_[column] = signs_[column] * std::max(std::abs(pivot), least);
  return inverse_pivots_[column] = 1 / pivots_[column];
}

/// Finishes some rows of the columns from `strip` on, which have had all updates from earlier ones.
/// The strip's own rows, and so its pivots, are finished if `first` is 0.
template <int Width>
void NewtonFactor::eliminate_strip(const Block& block, int strip, int first, int end) {
  const Index stride = block.height;
  const int position = block.columns.first + strip;
  double* const values = values_of(block) + strip * stride;
  std::array<std::array<double, Width>, Width> scaled{};  // The strip's own part of L D.
  std::array<double, Width> inverses{};
  const auto finish = [&](int columns, const auto& entry) {
    for (int c = 0; c < columns; ++c) {
      auto sum = entry(c);
      for (int k = 0; k < c; ++k) sum -= entry(k) * scaled[c][k];
      entry(c) = sum * inverses[c];
    }
  };
  const auto in_row = [&](int i) {
    return [=](int c) -> double& { return values[c * stride + i]; };
  };
  for (int c = 0; c < Width; ++c) {
    const auto entry = in_row(strip + c);
    if (first == 0) finish(c, entry);
    double product = 0;
    for (int k = 0; k < c; ++k)
      product += entry(k) * (scaled[c][k] = entry(k) * pivots_[position + k]);
    if (first == 0) {
      terms_[position + c] += std::abs(product);
      accept_pivot(position + c, pivots_[position + c] + entry(c) - product);
    }
    inverses[c] = inverse_pivots_[position + c];
  }
  int i = std::max(first, strip + Width);
  for (; i + kLanes <= end; i += kLanes) {
    std::array<Lanes, Width> tile;
    for (int c = 0; c < Width; ++c) tile[c] = four_at(values + c * stride + i).lanes;
    finish(Width, [&](int c) -> Lanes& { return tile[c]; });
    for (int c = 0; c < Width; ++c) four_at(values + c * stride + i).lanes = tile[c];
  }
  for (; i < end; ++i) finish(Width, in_row(i));
}

/// Finishes the rows from `first` to `end` of a supernode. Its own rows must be the first to go.
SONCLUST_WIDE void NewtonFactor::eliminate(const Block& block, int first, int end) {
  for (int strip = 0; strip < block.columns.size; strip += kLanes) {
    with_constant<kLanes>(block.columns.size - strip, [&](auto width) {
      if (strip > 0) subtract_strip<width>(slab_of(block, strip), strip, first, end, block);
      eliminate_strip<width>(block, strip, first, end);
    });
  }
}

/// The same for a column that takes nothing from the others of its block.
inline double NewtonFactor::accept_lone_pivot(const Block& block, int j) {
  const int position = block.columns.first + j;
  return accept_pivot(position, pivots_[position] + (block.own_rows > 0 ? *values_of(block) : 0));
}

/// Multiplies a small block's column by this factor, and subtracts its part of L D L' at these
/// places.
template <int Rows>
void NewtonFactor::send_products(const Block& block, int j, double factor, const Index* places) {
  double* const stored = values_of(block) + Index{j} * block.height + block.own_rows;
  const int* const rows = rows_of(block) + block.own_rows;
  const double pivot = pivots_[block.columns.first + j];
  double* const values = values_.data();
  double* const terms = terms_.data();
  std::array<double, Rows> column;
#pragma GCC unroll 16
  for (int i = 0; i < Rows; ++i) stored[i] = column[i] = stored[i] * factor;
#pragma GCC unroll 16
  for (int k = 0; k < Rows; ++k) {
    const double scaled = column[k] * pivot;
    terms[rows[k]] += std::abs(scaled * column[k]);
#pragma GCC unroll 16
    for (int i = k; i < Rows; ++i) values[*places++] -= scaled * column[i];
  }
}

// The slices depend on the pattern alone, and each entry belongs to one of them.
void NewtonFactor::factor_front(int index, Workers& workers) {
  const Block& block = pattern_.blocks[index];
  const auto for_each_slice = [&](int first, const auto& task) {
    const Index rows = block.height - first;
    const int slices = count_slices(static_cast<int>(rows));
    const auto start = [&](Index k) { return first + static_cast<int>(rows * k / slices); };
    workers.run(slices, [&](Index k) { task(k, start(k), start(k + 1)); });
  };
  static_assert(kSliceRows / 2 >= kWidestSupernode, "the first slice holds all the pivots");
  for_each_slice(0,
                 [&](Index slice, int first, int end) { apply_updates(index, first, end, slice); });
  eliminate(block, 0, block.own_rows);
  for_each_slice(block.own_rows, [&](Index, int first, int end) { eliminate(block, first, end); });
}

__attribute__((noinline)) void NewtonFactor::factor_supernode(int index, Workers& workers) {
  const Block& block = pattern_.blocks[index];
  const int* rows = rows_of(block);
  for (int i = 0; i < block.height; ++i) place_[rows[i]] = i;
  if (block.height > kSliceRows) return factor_front(index, workers);
  apply_updates(index, 0, block.height, 0);
  eliminate(block, 0, block.height);
}

__attribute__((flatten)) void NewtonFactor::factor_blocks(Workers& workers) {
  const Index* places = pattern_.small_products.data();
  for (int index = 0; const Block& block : pattern_.blocks) {
    const bool is_ready =
        block.own_rows == 0 || (block.own_rows == 1 && pattern_.updates[index].empty());
    if (!is_ready) factor_supernode(index, workers);
    if (block.is_small) {
      with_constant<kMostRowsIfSmall>(block.height - block.own_rows, [&](auto rows) {
        for (int j = 0; j < block.columns.size; ++j) {
          send_products<rows>(block, j, is_ready ? accept_lone_pivot(block, j) : 1, places);
        }
        places += rows * (rows + 1) / 2;
      });
    } else if (is_ready) {
      double* column = values_of(block);
      for (int j = 0; j < block.columns.size; ++j, column += block.height) {
        const double inverse = accept_lone_pivot(block, j);
        for (int i = block.own_rows; i < block.height; ++i) column[i] *= inverse;
      }
    }
    ++index;
  }
}

bool NewtonFactor::factorize(std::span<const double> lower, std::span<const double> diagonal,
                             std::span<const double> floors, double share, Workers& workers) {
  share_ = share;
  met_wrong_sign_ = false;
  std::fill(values_.begin(), values_.end(), 0);
  for (std::size_t k = 0; k < lower.size(); ++k) values_[pattern_.destinations[k]] = lower[k];
  for (std::size_t k = 0; k < pivots_.size(); ++k) {
    pivots_[k] = diagonal[pattern_.order[k]];
    terms_[k] = std::abs(pivots_[k]);
    floors_[k] = floors[pattern_.order[k]];
  }
  std::optional<SerialLibraries> serial;
  if (uses_blas_) serial.emplace();
  factor_blocks(workers);
  return std::isfinite(dot(pivots_, inverse_pivots_));
}

}  // namespace sonclust::detail::general
