#include "solver/general/newton_factor.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>

#include "solver/general/vectors.hpp"

#include "solver/library_threads.hpp"

namespace sonclust::detail::general {
namespace {

constexpr Index kWorthBlas = 1000;  // Multiplications.
constexpr int kStrip = 8;           // Columns of a supernode that are factored without BLAS.
constexpr int kNarrowestProduct = 32;

/// Rows of a block of L, from some row down, with the pivots of its columns.
struct Slab {
  const double* values;
  Index stride;
  const double* pivots;
  int width;
  int height;

  Slab below(int rows) const { return {values + rows, stride, pivots, width, height - rows}; }
};

/// out = the first column of L D L'
void first_column_of_product(const Slab& slab, double* __restrict out) {
  const double* a = slab.values;
  int k = 2 - slab.width % 2;
  const double* b = a + (k - 1) * slab.stride;
  double of_a = a[0] * slab.pivots[0];
  double of_b = k == 2 ? b[0] * slab.pivots[1] : 0;
  for (int i = 0; i < slab.height; ++i) out[i] = of_a * a[i] + of_b * b[i];
  for (; k < slab.width; k += 2) {
    a = slab.values + k * slab.stride;
    b = a + slab.stride;
    of_a = a[0] * slab.pivots[k];
    of_b = b[0] * slab.pivots[k + 1];
    for (int i = 0; i < slab.height; ++i) out[i] += of_a * a[i] + of_b * b[i];
  }
}

/// out = the first columns of L D L'
void columns_of_product(const Slab& slab, int count, std::vector<double>& scaled,
                        std::vector<double>& out) {
  scaled.resize(std::max<std::size_t>(scaled.size(), Index{count} * slab.width));
  out.resize(std::max<std::size_t>(out.size(), Index{count} * slab.height));
  for (Index k = 0; k < slab.width; ++k) {
    const double* column = slab.values + k * slab.stride;
    for (int i = 0; i < count; ++i) scaled[k * count + i] = column[i] * slab.pivots[k];
  }
  const LibraryCall call;
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, slab.height, count, slab.width, 1,
              slab.values, static_cast<int>(slab.stride), scaled.data(), count, 0, out.data(),
              slab.height);
}

}  // namespace

NewtonFactor::NewtonFactor(const SparseColumns& lower, std::span<const double> signs,
                           Elimination plan)
    : pattern_(find_factor_pattern(lower, std::move(plan))),
      values_(pattern_.values),
      pivots_(signs.size()),
      inverse_pivots_(signs.size()),
      signs_(signs.size()),
      floors_(signs.size()),
      terms_(signs.size()),
      place_(signs.size()),
      permuted_(signs.size()) {
  for (std::size_t k = 0; k < signs.size(); ++k) signs_[k] = signs[pattern_.order[k]];
  int tallest = 0;
  for (const Block& block : pattern_.blocks) tallest = std::max(tallest, block.height);
  product_.resize(tallest);
  pairs_.resize(signs.size() + tallest);
}

/// Subtracts from the target's column rows[0].
inline void NewtonFactor::scatter(const double* product, const int* rows, int count,
                                  const Block& target) {
  double* column = values_of(target) + Index{rows[0] - target.columns.first} * target.height;
  terms_[rows[0]] += std::abs(product[0]);
  if (place_[rows[count - 1]] - place_[rows[0]] == count - 1) {
    column += place_[rows[0]];
    for (int i = 0; i < count; ++i) column[i] -= product[i];
  } else {
    for (int i = 0; i < count; ++i) column[place_[rows[i]]] -= product[i];
  }
}

inline void NewtonFactor::apply(Update update, const Block& target) {
  const Block& source = pattern_.blocks[update.source];
  const int* rows = rows_of(source) + update.rows.first;
  const Slab slab{values_of(source) + update.rows.first, source.height,
                  &pivots_[source.columns.first], source.columns.size,
                  source.height - update.rows.first};
  if (slab.width == 1) {
    for (int j = 0; j < update.rows.size; ++j) {
      double* column = values_of(target) + Index{rows[j] - target.columns.first} * target.height;
      const double factor = slab.values[j] * slab.pivots[0];
      terms_[rows[j]] += std::abs(factor * slab.values[j]);
      for (int i = j; i < slab.height; ++i) column[place_[rows[i]]] -= factor * slab.values[i];
    }
  } else if (update.rows.size == 1 ||
             Index{slab.width} * slab.height * update.rows.size < kWorthBlas) {
    for (int j = 0; j < update.rows.size; ++j) {
      first_column_of_product(slab.below(j), product_.data());
      scatter(product_.data(), rows + j, slab.height - j, target);
    }
  } else {
    // Only the lower triangle is wanted, so a product that is nearly square is cut into steps.
    const int step = std::max(kNarrowestProduct, slab.height / 6);
    for (int first = 0; first < update.rows.size; first += step) {
      const int count = std::min(step, update.rows.size - first);
      const int height = slab.height - first;
      columns_of_product(slab.below(first), count, scaled_, product_);
      for (int j = 0; j < count; ++j) {
        scatter(&product_[Index{j} * height + j], rows + first + j, height - j, target);
      }
    }
  }
}

inline void NewtonFactor::finish_column(int column, double pivot, double* below, int count) {
  const double least = std::max(floors_[column], share_ * terms_[column]);
  met_wrong_sign_ |= signs_[column] * pivot < -least;
  // A pivot of the wrong sign shows how large the rounding errors are.
  pivots_[column] = signs_[column] * std::max(std::abs(pivot), least);
  const double inverse = inverse_pivots_[column] = 1 / pivots_[column];
  for (int i = 0; i < count; ++i) below[i] *= inverse;
}

void NewtonFactor::factor_supernode(const Block& block) {
  double* const values = values_of(block);
  const Index height = block.height;
  const int first = block.columns.first;
  const auto subtract = [&](const double* product, int j) {
    terms_[first + j] += std::abs(product[0]);
    double* column = values + j * height + j;
    for (int i = 0; i < height - j; ++i) column[i] -= product[i];
  };
  for (int strip = 0; strip < block.columns.size; strip += kStrip) {
    const int count = std::min(kStrip, block.columns.size - strip);
    const Slab before{values + strip, height, &pivots_[first], strip, block.height - strip};
    if (strip > 0) {
      columns_of_product(before, count, scaled_, product_);
      for (int j = 0; j < count; ++j) subtract(&product_[Index{j} * before.height + j], strip + j);
    }
    for (int j = strip; j < strip + count; ++j) {
      if (j > strip) {
        first_column_of_product({values + strip * height + j, height, &pivots_[first + strip],
                                 j - strip, block.height - j},
                                product_.data());
        subtract(product_.data(), j);
      }
      double* diagonal = values + j * height + j;
      finish_column(first + j, pivots_[first + j] + *diagonal, diagonal + 1, block.height - j - 1);
    }
  }
}

bool NewtonFactor::factorize(std::span<const double> lower, std::span<const double> diagonal,
                             std::span<const double> floors, double share) {
  share_ = share;
  met_wrong_sign_ = false;
  std::fill(values_.begin(), values_.end(), 0);
  for (std::size_t k = 0; k < lower.size(); ++k) values_[pattern_.destinations[k]] = lower[k];
  for (std::size_t k = 0; k < pivots_.size(); ++k) {
    pivots_[k] = diagonal[pattern_.order[k]];
    terms_[k] = std::abs(pivots_[k]);
    floors_[k] = floors[pattern_.order[k]];
  }
  for (int index = 0; index < std::ssize(pattern_.blocks); ++index) {
    const Block& block = pattern_.blocks[index];
    double* values = values_of(block);
    if (block.own_rows == 0) {
      for (int j = block.columns.first; j < block.columns.end(); ++j, values += block.height) {
        finish_column(j, pivots_[j], values, block.height);
      }
      continue;
    }
    const int* rows = rows_of(block);
    for (int i = 0; i < block.height; ++i) place_[rows[i]] = i;
    for (const Update update : pattern_.updates[index]) apply(update, block);
    if (block.columns.size > 1) {
      factor_supernode(block);
    } else {
      finish_column(rows[0], pivots_[rows[0]] + values[0], values + 1, block.height - 1);
    }
  }
  return std::isfinite(dot(pivots_, inverse_pivots_));
}

}  // namespace sonclust::detail::general
