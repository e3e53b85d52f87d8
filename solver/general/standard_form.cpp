#include "solver/general/standard_form.hpp"

#include <algorithm>
#include <cmath>

#include "solver/general/eigenbasis.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kNone = -1;
// An upper bound this many times its row's largest coefficient stands for infinity, as DBL_MAX
// does.
constexpr double kAsGoodAsInfinite = 1e100;

/// A row's count of non-zero coefficients, and the largest of them.
struct RowSummary {
  int entries = 0;
  int column = kNone;
  double value = 0;
};

/// Rows that stand or fall together: a whole cone, or one row of a linear cone.
struct RowBlock {
  ConeKind kind;
  Range rows;
  double stretch = 1;
};

template <class Visit>
void for_each_block(const ProgramData& data, const Stretches& stretches, const Visit& visit) {
  int row = 0;
  auto exponent = stretches.begin();
  for (const auto [kind, size] : data.cones) {
    const bool curved =
        (kind == ConeKind::second_order && size > 1) || (kind == ConeKind::rotated && size > 2);
    const ConeKind linear = kind == ConeKind::zero ? kind : ConeKind::nonnegative;
    const double stretch = curved && kind == ConeKind::rotated ? std::ldexp(1.0, *exponent++) : 1;
    if (curved) visit(RowBlock{kind, {row, static_cast<int>(size)}, stretch});
    for (int k = 0; k < size && !curved; ++k) visit(RowBlock{linear, {row + k, 1}});
    row += static_cast<int>(size);
  }
}

class Builder {
 public:
  explicit Builder(const ProgramData& data)
      : data_(data), summaries_(data.rows()), claimed_(data.variables()) {
    data.a.for_each([&](int i, int j, double value) {
      RowSummary& row = summaries_[i];
      if (value != 0) ++row.entries;
      if (std::abs(value) > std::abs(row.value)) row = {row.entries, j, value};
    });
    form_.node_of_variable.resize(data.variables());
    form_.variable_factor.assign(data.variables(), 1);
    form_.node_of_row.assign(data.rows(), StandardForm::kDropped);
  }

  StandardForm build(const Stretches& stretches) && {
    std::vector<RowBlock> of_variables;
    std::vector<RowBlock> of_rows;
    for_each_block(data_, stretches, [&](const RowBlock& block) {
      if (!constrains_nothing(block)) (claim(block) ? of_variables : of_rows).push_back(block);
    });
    for (int j = 0; j < data_.variables(); ++j) {
      if (!claimed_[j]) add_variable(j, add_nodes(form_.layout.free, 1));
    }
    for (const RowBlock& block : of_variables) add_variable_block(block);
    form_.layout.variables = form_.layout.nodes;
    for (const RowBlock& block : of_rows) add_block(block, false);
    fill_offsets();
    fill_matrix();
    return std::move(form_);
  }

 private:
  bool constrains_nothing(const RowBlock& block) const {
    const double offset = data_.b[block.rows.first];
    if (block.rows.size > 1) return false;
    const RowSummary& row = summaries_[block.rows.first];
    if (block.kind == ConeKind::zero) return row.entries == 0 && offset == 0;
    return offset >= kAsGoodAsInfinite * std::abs(row.value);
  }

  /// Takes the block's variables, if each row is a multiple of one that is still unclaimed.
  /// Variables in a curved cone get mixed with each other, which P is to be spared.
  bool claim(const RowBlock& block) {
    if (block.kind == ConeKind::zero) return false;
    int row = block.rows.first;
    for (; row < block.rows.end(); ++row) {
      const auto [entries, j, value] = summaries_[row];
      if (entries != 1 || data_.b[row] != 0 || claimed_[j] || !std::isnormal(1 / value)) break;
      if (block.rows.size > 1 && !data_.p.rows_of(j).empty()) break;
      claimed_[j] = true;
    }
    if (row == block.rows.end()) return true;
    while (row-- > block.rows.first) claimed_[summaries_[row].column] = false;
    return false;
  }

  int add_nodes(std::vector<Range>& ranges, int count) {
    const int first = form_.layout.nodes;
    const bool extends = &ranges != &form_.layout.cones && !ranges.empty() &&
                         ranges.back().end() == first && first != form_.layout.variables;
    if (!extends) ranges.push_back({first, 0});
    ranges.back().size += count;
    form_.layout.nodes += count;
    return first;
  }

  void add_variable(int j, int node) {
    form_.node_of_variable[j] = node;
    variable_of_node_.push_back(j);
  }

  int add_block(const RowBlock& block, bool is_variable) {
    Layout& layout = form_.layout;
    auto& flat = block.kind == ConeKind::zero ? layout.free : layout.linear;
    const int first = add_nodes(block.rows.size > 1 ? layout.cones : flat, block.rows.size);
    for (int k = 0; k < block.rows.size; ++k) form_.node_of_row[block.rows.first + k] = first + k;
    if (block.kind == ConeKind::rotated) {
      form_.rotated_cones.push_back({first, is_variable ? block.stretch : 1 / block.stretch});
    }
    return first;
  }

  /// The node's unscaled y is the slack of the row that it replaces.
  void add_variable_block(const RowBlock& block) {
    const int first = add_block(block, true);
    for (int k = 0; k < block.rows.size; ++k) {
      const RowSummary& row = summaries_[block.rows.first + k];
      add_variable(row.column, first + k);
      form_.variable_factor[row.column] = -1 / row.value;
    }
  }

  void fill_offsets() {
    form_.q.resize(form_.layout.nodes);
    form_.unit.assign(form_.layout.nodes, 1);
    for (int j = 0; j < data_.variables(); ++j) {
      form_.q[form_.node_of_variable[j]] = data_.c[j] * form_.variable_factor[j];
    }
    for (int i = 0; i < data_.rows(); ++i) {
      if (form_.node_of_row[i] >= form_.layout.variables)
        form_.q[form_.node_of_row[i]] = data_.b[i];
    }
    for (const auto [first, stretch] : form_.rotated_cones) {
      mix(form_.q[first] *= stretch, form_.q[first + 1] /= stretch);
    }
  }

  /// Calls visit(node, weight) for what a node becomes when rotated cones are made plain. The map
  /// is its own inverse and its own transpose.
  template <class Visit>
  void for_each_image(int node, const Visit& visit) const {
    if (rotated_cone_of_[node] == kNone) return visit(node, 1.0);
    const int first = form_.rotated_cones[rotated_cone_of_[node]].first;
    visit(first, kRootHalf);
    visit(first + 1, node == first ? kRootHalf : -kRootHalf);
  }

  double stretch_of(int node) const {
    if (rotated_cone_of_[node] == kNone) return 1;
    const auto [first, stretch] = form_.rotated_cones[rotated_cone_of_[node]];
    return node == first ? stretch : 1 / stretch;
  }

  void add_user_column(int column, int j, double weight) {
    const SparseColumns& p = data_.p;
    for (Index k = p.starts[j]; k < p.starts[j + 1]; ++k) {
      const int node = form_.node_of_variable[p.rows[k]];
      const double value = p.values[k] * weight * form_.variable_factor[p.rows[k]];
      if (node == column) form_.diagonal[column] = value;
      if (node > column) form_.lower.append(node, value);
    }
    const SparseColumns& a = data_.a;
    for (Index k = a.starts[j]; k < a.starts[j + 1]; ++k) {
      const int node = form_.node_of_row[a.rows[k]];
      if (node < form_.layout.variables) continue;
      for_each_image(node, [&](int row, double share) {
        form_.lower.append(row, a.values[k] * weight * share * stretch_of(node));
      });
    }
  }

  void fill_matrix() {
    rotated_cone_of_.assign(form_.layout.nodes, kNone);
    for (int k = 0; k < std::ssize(form_.rotated_cones); ++k) {
      std::fill_n(rotated_cone_of_.begin() + form_.rotated_cones[k].first, 2, k);
    }
    form_.diagonal.resize(form_.layout.nodes);
    form_.lower.rows.reserve(data_.a.entries());
    form_.lower.values.reserve(data_.a.entries());
    for (int column = 0; column < form_.layout.variables; ++column) {
      for_each_image(column, [&](int node, double share) {
        const int j = variable_of_node_[node];
        add_user_column(column, j, share * stretch_of(node) * form_.variable_factor[j]);
      });
      form_.lower.end_column();
    }
  }

  const ProgramData& data_;
  std::vector<RowSummary> summaries_;
  std::vector<bool> claimed_;
  std::vector<int> variable_of_node_;
  std::vector<int> rotated_cone_of_;  // For the first two nodes of each.
  StandardForm form_;
};

}  // namespace

StandardForm make_standard_form(const ProgramData& data, const Stretches& stretches) {
  return Builder(data).build(stretches);
}

std::vector<double> stretched_units(const StandardForm& form) {
  std::vector<double> units = form.unit;
  for (const auto [first, stretch] : form.rotated_cones) {
    units[first] *= stretch;
    units[first + 1] /= stretch;
  }
  return units;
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

Recovery::Recovery(const StandardForm& form)
    : form_(form), y_(form.layout.nodes), t_(form.layout.nodes) {}

void Recovery::operator()(std::span<const double> y, std::span<const double> t, UserPoint& point) {
  for (int node = 0; node < form_.layout.nodes; ++node) {
    y_[node] = y[node] * form_.unit[node];
    t_[node] = t[node] * (form_.objective_unit / form_.unit[node]);
  }
  for (const auto [first, stretch] : form_.rotated_cones) {
    mix(y_[first], y_[first + 1]);
    mix(t_[first], t_[first + 1]);
    y_[first] *= stretch;
    t_[first] /= stretch;
    y_[first + 1] /= stretch;
    t_[first + 1] *= stretch;
  }
  point.x.resize(form_.node_of_variable.size());
  for (std::size_t j = 0; j < point.x.size(); ++j) {
    point.x[j] = y_[form_.node_of_variable[j]] * form_.variable_factor[j];
  }
  point.s.resize(form_.node_of_row.size());
  point.z.resize(form_.node_of_row.size());
  for (std::size_t i = 0; i < point.s.size(); ++i) {
    const int node = form_.node_of_row[i];
    if (node == StandardForm::kDropped) continue;
    const bool is_variable = node < form_.layout.variables;
    point.s[i] = is_variable ? y_[node] : t_[node];
    point.z[i] = is_variable ? t_[node] : y_[node];
  }
}

}  // namespace sonclust::detail::general
