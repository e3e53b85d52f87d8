#include "solver/general/newton_factor.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>

#include <sonclust/detail/memory.hpp>
#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr double kBytesPerFactorEntry = 16;

/// Whether BLAS should multiply the panel, at the cost of storing a square as tall as it is.
bool is_wide(const Panel& panel) {
  return panel.members.size >= 8 && panel.height >= 8 && panel.height <= 16 * panel.members.size;
}

}  // namespace

NewtonFactor::NewtonFactor(const NewtonMatrix& matrix, NewtonForm form)
    : matrix_(matrix),
      plan_(plan_elimination(matrix, form)),
      panels_by_row_(panels_by_row(plan_)),
      panel_starts_{std::ssize(plan_.complement.rows)},
      inverse_roots_(plan_.eliminated.size()),
      product_starts_{0},
      column_(plan_.kept.size()) {
  require_memory(kBytesPerFactorEntry * plan_.factor_entries, "the factor of this program",
                 "look for a sparser way to state it");
  for (const Panel& panel : plan_.panels) {
    const Index height = panel.height;
    panel_starts_.push_back(panel_starts_.back() + height * panel.members.size);
    product_starts_.push_back(product_starts_.back() + (is_wide(panel) ? height * height : 0));
    gathered_.resize(std::max<std::size_t>(gathered_.size(), height));
  }
  values_.resize(panel_starts_.back());
  products_.resize(product_starts_.back());
  place_entries();
  if (plan_.kept.empty()) return;
  if (plan_.definite) complement_sign_ = matrix.signs()[plan_.kept.front()];
  cholmod_common& common = cholmod_.common();
  common.supernodal = plan_.supernodal ? CHOLMOD_SUPERNODAL : CHOLMOD_SIMPLICIAL;
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_NATURAL;
  common.postorder = 0;
  for (auto& columns : common.nrelax) columns *= 4;  // Each supernode has a high fixed cost.
  common.grow2 = 0;  // The pattern never changes, so columns need no spare room.
  cholmod_.analyze(plan_.complement);
}

void NewtonFactor::place_entries() {
  std::vector<int> position(matrix_.order(), -1);
  std::vector<int> panel_of(matrix_.order(), -1);
  for (int k = 0; k < std::ssize(plan_.kept); ++k) position[plan_.kept[k]] = k;
  for (int index = 0; index < std::ssize(plan_.panels); ++index) {
    const Range members = plan_.panels[index].members;
    for (int k = 0; k < members.size; ++k) {
      panel_of[plan_.eliminated[members.first + k]] = index;
      position[plan_.eliminated[members.first + k]] = k;
    }
  }
  const SymmetricPattern& pattern = plan_.complement;
  destinations_.reserve(matrix_.lower().entries());
  matrix_.lower().for_each([&](int i, int j, double) {
    if (panel_of[i] >= 0) std::swap(i, j);
    if (panel_of[j] >= 0) {
      const auto rows = plan_.rows_of(plan_.panels[panel_of[j]]);
      const Index place = std::lower_bound(rows.begin(), rows.end(), position[i]) - rows.begin();
      destinations_.push_back(panel_starts_[panel_of[j]] + position[j] * std::ssize(rows) + place);
      return;
    }
    if ((position[i] < position[j]) == pattern.lower) std::swap(i, j);
    const auto rows = pattern.rows.begin();
    destinations_.push_back(std::lower_bound(rows + pattern.column_starts[position[j]],
                                             rows + pattern.column_starts[position[j] + 1],
                                             position[i]) -
                            rows);
  });
}

double NewtonFactor::sign_of(const Panel& panel) const {
  return matrix_.signs()[plan_.eliminated[panel.members.first]];
}

bool NewtonFactor::factorize(std::span<const double> shifts, double share) {
  const std::span<double> complement = std::span(values_).first(panel_starts_.front());
  std::fill(complement.begin(), complement.end(), 0);
  const std::vector<double>& entries = matrix_.lower().values;
  for (std::size_t k = 0; k < entries.size(); ++k) values_[destinations_[k]] = entries[k];
  scale_panels(shifts);
  if (plan_.kept.empty()) return true;
  multiply_wide_panels();
  assemble(shifts, share);
  return cholmod_.factorize(plan_.complement, complement);
}

void NewtonFactor::scale_panels(std::span<const double> shifts) {
  double* value = values_.data() + panel_starts_.front();
  for (const Panel& panel : plan_.panels) {
    for (int k = panel.members.first; k < panel.members.end(); ++k) {
      const int node = plan_.eliminated[k];
      const double pivot = std::abs(matrix_.diagonal()[node]) + shifts[node];
      const double factor = inverse_roots_[k] = 1 / std::sqrt(pivot);
      for (int row = 0; row < panel.height; ++row) *value++ *= factor;
    }
  }
}

void NewtonFactor::multiply_wide_panels() {
  if (products_.empty()) return;
  for (std::size_t index = 0; index < plan_.panels.size(); ++index) {
    const Panel& panel = plan_.panels[index];
    if (!is_wide(panel)) continue;
    cblas_dsyrk(CblasColMajor, plan_.complement.lower ? CblasLower : CblasUpper, CblasNoTrans,
                panel.height, panel.members.size, 1, &values_[panel_starts_[index]], panel.height,
                0, &products_[product_starts_[index]], panel.height);
  }
}

/// Takes the panel's share of the complement's column that is its row number `place`.
inline void NewtonFactor::subtract_panel(int index, int place) {
  const Panel& panel = plan_.panels[index];
  const int* rows = plan_.rows_of(panel).data();
  const int first = plan_.complement.lower ? place : 0;
  const int end = plan_.complement.lower ? panel.height : place + 1;
  const double sign = sign_of(panel);
  if (is_wide(panel)) {
    const double* product = &products_[product_starts_[index] + Index{place} * panel.height];
    for (int k = first; k < end; ++k) column_[rows[k]] -= sign * product[k];
    return;
  }
  const double* block = &values_[panel_starts_[index]];
  for (int member = 0; member < panel.members.size; ++member, block += panel.height) {
    const double factor = sign * block[place];
    for (int k = first; k < end; ++k) column_[rows[k]] -= factor * block[k];
  }
}

void NewtonFactor::assemble(std::span<const double> shifts, double share) {
  const SymmetricPattern& pattern = plan_.complement;
  std::fill(column_.begin(), column_.end(), 0);
  for (int j = 0; j < pattern.order(); ++j) {
    for (Index k = panels_by_row_.starts[j]; k < panels_by_row_.starts[j + 1]; ++k) {
      subtract_panel(panels_by_row_.rows[k], static_cast<int>(panels_by_row_.values[k]));
    }
    const int node = plan_.kept[j];
    column_[j] += matrix_.diagonal()[node];
    column_[j] += matrix_.signs()[node] * (share * std::abs(column_[j]) + shifts[node]);
    for (Index k = pattern.column_starts[j]; k < pattern.column_starts[j + 1]; ++k) {
      values_[k] = complement_sign_ * (values_[k] + column_[pattern.rows[k]]);
      column_[pattern.rows[k]] = 0;
    }
  }
}

bool NewtonFactor::pivots_have_their_signs() {
  if (plan_.supernodal || plan_.kept.empty()) return true;
  const cholmod_factor& factor = cholmod_.factor();
  const auto* starts = static_cast<const Index*>(factor.p);
  const auto* values = static_cast<const double*>(factor.x);
  for (std::size_t j = 0; j < plan_.kept.size(); ++j) {
    if (!(values[starts[j]] * complement_sign_ * matrix_.signs()[plan_.kept[j]] > 0)) return false;
  }
  return true;
}

void NewtonFactor::solve(std::span<double> side) {
  for (std::size_t j = 0; j < column_.size(); ++j) column_[j] = side[plan_.kept[j]];
  const double* block = values_.data() + panel_starts_.front();
  for (const Panel& panel : plan_.panels) {
    const std::span<const int> rows = plan_.rows_of(panel);
    const double sign = sign_of(panel);
    if (is_wide(panel)) {
      const std::span<double> sum = std::span(gathered_).first(rows.size());
      std::fill(sum.begin(), sum.end(), 0);
      for (int k = panel.members.first; k < panel.members.end(); ++k, block += panel.height) {
        add_multiple(side[plan_.eliminated[k]] *= sign * inverse_roots_[k], {block, rows.size()},
                     sum);
      }
      for (int i = 0; i < panel.height; ++i) column_[rows[i]] -= sum[i];
      continue;
    }
    for (int k = panel.members.first; k < panel.members.end(); ++k, block += panel.height) {
      const double scaled = side[plan_.eliminated[k]] *= sign * inverse_roots_[k];
      for (int i = 0; i < panel.height; ++i) column_[rows[i]] -= scaled * block[i];
    }
  }
  if (!column_.empty()) cholmod_.solve(column_);
  for (std::size_t j = 0; j < column_.size(); ++j) {
    side[plan_.kept[j]] = column_[j] *= complement_sign_;
  }
  block = values_.data() + panel_starts_.front();
  for (const Panel& panel : plan_.panels) {
    const std::span<const int> rows = plan_.rows_of(panel);
    const double sign = sign_of(panel);
    for (int i = 0; i < panel.height; ++i) gathered_[i] = column_[rows[i]];
    for (int k = panel.members.first; k < panel.members.end(); ++k, block += panel.height) {
      double& entry = side[plan_.eliminated[k]];
      entry = (entry - sign * dot({block, rows.size()}, gathered_)) * inverse_roots_[k];
    }
  }
}

}  // namespace sonclust::detail::general
