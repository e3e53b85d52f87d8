#include "solver/general/standard_form.hpp"

#include <algorithm>
#include <cmath>

#include "solver/general/eigenbasis.hpp"
#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kNone = -1;
// An upper bound this many times its row's largest coefficient stands for infinity, as DBL_MAX
// does.
constexpr double kAsGoodAsInfinite = 1e100;

/// What the offset of a row without coefficients is measured against. Such a row has no units of
/// its own, so this is the user's 1, unless the program's numbers are all smaller or b is large.
double floor_of_empty_rows(const ProgramData& data) {
  const double of_b = largest_finite(data.b);
  const double of_all = std::max(of_b, largest_finite(data.a.values));
  return std::max(std::min(1.0, of_all), std::min(kCancellationAllowed * of_b, kMostExcused));
}

/// Calls visit(block) for each curved cone, and for each row of the other cones.
template <class Block, class Visit>
void for_each_block(const ProgramData& data, const Visit& visit) {
  int row = 0;
  for (const auto [kind, size] : data.cones) {
    const bool curved =
        (kind == ConeKind::second_order && size > 1) || (kind == ConeKind::rotated && size > 2);
    const ConeKind linear = kind == ConeKind::zero ? kind : ConeKind::nonnegative;
    if (curved) visit(Block{kind, {row, static_cast<int>(size)}});
    for (int k = 0; k < size && !curved; ++k) visit(Block{linear, {row + k, 1}});
    row += static_cast<int>(size);
  }
}

}  // namespace

void FormBuilder::arrange(double feasibility_tolerance) {
  summaries_.assign(data_.rows(), {});
  data_.a.for_each([&](int i, int j, double value) {
    RowSummary& row = summaries_[i];
    if (value != 0) ++row.entries;
    if (std::abs(value) > std::abs(row.value)) row = {row.entries, j, value};
  });
  Layout& layout = form_.layout;
  layout.variables = layout.nodes = 0;
  for (auto* ranges : {&layout.free, &layout.linear, &layout.cones}) ranges->clear();
  form_.rotated_cones.clear();
  form_.node_of_variable.assign(data_.variables(), kNone);
  form_.variable_factor.assign(data_.variables(), 1);
  form_.node_of_row.assign(data_.rows(), StandardForm::kDropped);
  form_.residual_of_dropped = 0;
  variable_of_node_.clear();
  of_variables_.clear();
  of_rows_.clear();

  const double floor = floor_of_empty_rows(data_);
  for_each_block<RowBlock>(data_, [&](const RowBlock& block) {
    if (drop(block, floor, feasibility_tolerance)) return;
    (claim(block) ? of_variables_ : of_rows_).push_back(block);
  });
  for (int j = 0; j < data_.variables(); ++j) {
    if (form_.node_of_variable[j] == kNone) add_variable(j, add_nodes(layout.free, 1));
  }
  for (const RowBlock& block : of_variables_) add_variable_block(block);
  layout.variables = layout.nodes;
  for (const RowBlock& block : of_rows_) add_block(block);

  rotated_cone_of_.assign(layout.nodes, kNone);
  for (int k = 0; k < std::ssize(form_.rotated_cones); ++k) {
    std::fill_n(rotated_cone_of_.begin() + form_.rotated_cones[k].first, 2, k);
  }
}

/// Drops the block, if it holds within the tolerance whatever x is.
bool FormBuilder::drop(const RowBlock& block, double floor, double tolerance) {
  if (block.rows.size > 1) return false;
  const double offset = data_.b[block.rows.first];
  const RowSummary& row = summaries_[block.rows.first];
  const bool is_equality = block.kind == ConeKind::zero;
  if (row.entries > 0) return !is_equality && offset >= kAsGoodAsInfinite * std::abs(row.value);
  const double violation = is_equality ? std::abs(offset) : -offset;
  if (violation > tolerance * floor) return false;
  if (violation > 0) {
    form_.residual_of_dropped = std::max(form_.residual_of_dropped, violation / floor);
  }
  return true;
}

/// Takes the block's variables, if each row is a multiple of one that is still unclaimed.
/// Variables in a curved cone get mixed with each other, which P is to be spared.
bool FormBuilder::claim(const RowBlock& block) {
  if (block.kind == ConeKind::zero) return false;
  std::vector<int>& nodes = form_.node_of_variable;
  int row = block.rows.first;
  for (; row < block.rows.end(); ++row) {
    const auto [entries, j, value] = summaries_[row];
    if (entries != 1 || data_.b[row] != 0 || nodes[j] != kNone || !std::isnormal(1 / value)) break;
    if (block.rows.size > 1 && !data_.p.rows_of(j).empty()) break;
    nodes[j] = 0;  // Until it gets its own.
  }
  if (row == block.rows.end()) return true;
  while (row-- > block.rows.first) nodes[summaries_[row].column] = kNone;
  return false;
}

int FormBuilder::add_nodes(std::vector<Range>& ranges, int count) {
  const int first = form_.layout.nodes;
  const bool extends = &ranges != &form_.layout.cones && !ranges.empty() &&
                       ranges.back().end() == first && first != form_.layout.variables;
  if (!extends) ranges.push_back({first, 0});
  ranges.back().size += count;
  form_.layout.nodes += count;
  return first;
}

void FormBuilder::add_variable(int j, int node) {
  form_.node_of_variable[j] = node;
  variable_of_node_.push_back(j);
}

int FormBuilder::add_block(const RowBlock& block) {
  Layout& layout = form_.layout;
  auto& flat = block.kind == ConeKind::zero ? layout.free : layout.linear;
  const int first = add_nodes(block.rows.size > 1 ? layout.cones : flat, block.rows.size);
  for (int k = 0; k < block.rows.size; ++k) form_.node_of_row[block.rows.first + k] = first + k;
  if (block.kind == ConeKind::rotated) form_.rotated_cones.push_back({first, block.rows.first});
  return first;
}

/// The node's unscaled y is the slack of the row that it replaces.
void FormBuilder::add_variable_block(const RowBlock& block) {
  const int first = add_block(block);
  for (int k = 0; k < block.rows.size; ++k) {
    const RowSummary& row = summaries_[block.rows.first + k];
    add_variable(row.column, first + k);
    form_.variable_factor[row.column] = -1 / row.value;
  }
}

void FormBuilder::fill() {
  form_.unit.assign(form_.layout.nodes, 1);
  form_.objective_unit = 1;
  fill_offsets();
  form_.diagonal.assign(form_.layout.nodes, 0);
  form_.lower.clear(data_.a.entries() + data_.p.entries() / 2);
  for (int column = 0; column < form_.layout.variables; ++column) {
    for_each_image(column, [&](int node, double share) {
      const int j = variable_of_node_[node];
      add_user_column(column, j, share * form_.variable_factor[j]);
    });
    form_.lower.end_column();
  }
}

void FormBuilder::fill_offsets() {
  form_.q.resize(form_.layout.nodes);
  for_each_offset(data_, form_, [&](int node, double offset) { form_.q[node] = offset; });
  for (const auto [first, row, stretch] : form_.rotated_cones) {
    mix(form_.q[first] *= stretch, form_.q[first + 1] /= stretch);
  }
  const double inverse = 1 / form_.objective_unit;
  for (int node = 0; node < form_.layout.nodes; ++node) form_.q[node] *= form_.unit[node] * inverse;
}

/// Calls visit(image, weight) for what a node becomes when rotated cones are stretched and made
/// plain. For a variable, it gives the nodes that this one is the image of.
template <class Visit>
void FormBuilder::for_each_image(int node, const Visit& visit) const {
  if (rotated_cone_of_[node] == kNone) return visit(node, 1.0);
  const auto [first, row, stretch] = form_.rotated_cones[rotated_cone_of_[node]];
  for (const int other : {first, first + 1}) {
    const int unmixed = node < form_.layout.variables ? other : node;
    const double share = node == first || other == first ? kRootHalf : -kRootHalf;
    visit(other, unmixed == first ? share * stretch : share / stretch);
  }
}

void FormBuilder::add_user_column(int column, int j, double weight) {
  const SparseColumns& p = data_.p;
  for (Index k = p.starts[j]; k < p.starts[j + 1]; ++k) {
    const int node = form_.node_of_variable[p.rows[k]];
    if (node < column) continue;
    const double value = p.values[k] * weight * form_.variable_factor[p.rows[k]];
    if (node == column) form_.diagonal[column] = value;
    if (node > column) form_.lower.append(node, value);
  }
  const SparseColumns& a = data_.a;
  for (Index k = a.starts[j]; k < a.starts[j + 1]; ++k) {
    const int node = form_.node_of_row[a.rows[k]];
    if (node < form_.layout.variables) continue;
    for_each_image(node, [&](int row, double share) {
      form_.lower.append(row, a.values[k] * weight * share);
    });
  }
}

void rescale(StandardForm& form, std::span<const double> factors, double objective_factor) {
  SparseColumns& lower = form.lower;
  for (int j = 0; j < form.layout.nodes; ++j) {
    const double factor = factors[j] / objective_factor;
    form.q[j] *= factor;
    form.diagonal[j] = form.diagonal[j] * factor * factors[j];
    form.unit[j] *= factors[j];
    if (j >= lower.columns()) continue;
    for (Index k = lower.starts[j]; k < lower.starts[j + 1]; ++k) {
      lower.values[k] = lower.values[k] * factor * factors[lower.rows[k]];
    }
  }
  form.objective_unit *= objective_factor;
}

void find_nodes(const StandardForm& form, std::span<const double> x, std::span<const double> z,
                std::vector<double>& y) {
  y.resize(form.layout.nodes);
  for (std::size_t j = 0; j < x.size(); ++j) {
    y[form.node_of_variable[j]] = x[j] / form.variable_factor[j];
  }
  for (std::size_t i = 0; i < z.size(); ++i) {
    if (form.node_of_row[i] >= form.layout.variables) y[form.node_of_row[i]] = z[i];
  }
  for (const auto [first, row, stretch] : form.rotated_cones) {
    mix(y[first] /= stretch, y[first + 1] *= stretch);
  }
  for (int node = 0; node < form.layout.nodes; ++node) y[node] /= form.unit[node];
}

void Recovery::operator()(std::span<const double> y, std::span<const double> t, UserPoint& point) {
  y_.resize(form_.layout.nodes);
  t_.resize(form_.layout.nodes);
  for (int node = 0; node < form_.layout.nodes; ++node) {
    y_[node] = y[node] * form_.unit[node];
    t_[node] = t[node] * (form_.objective_unit / form_.unit[node]);
  }
  for (const auto [first, row, stretch] : form_.rotated_cones) {
    mix(y_[first], y_[first + 1]);
    mix(t_[first], t_[first + 1]);
    y_[first] *= stretch;
    t_[first] /= stretch;
    y_[first + 1] /= stretch;
    t_[first + 1] *= stretch;
  }
  point.tau = y.back();
  point.x.resize(form_.node_of_variable.size());
  for (std::size_t j = 0; j < point.x.size(); ++j) {
    point.x[j] = y_[form_.node_of_variable[j]] * form_.variable_factor[j];
  }
  point.s.assign(form_.node_of_row.size(), 0);
  point.z.assign(form_.node_of_row.size(), 0);
  for (std::size_t i = 0; i < point.s.size(); ++i) {
    const int node = form_.node_of_row[i];
    if (node == StandardForm::kDropped) continue;
    const bool is_variable = node < form_.layout.variables;
    point.s[i] = is_variable ? y_[node] : t_[node];
    point.z[i] = is_variable ? t_[node] : y_[node];
  }
}

}  // namespace sonclust::detail::general
