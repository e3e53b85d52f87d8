#include "solver/general/newton_matrix.hpp"

#include <algorithm>
#include <cmath>

#include "solver/general/eigenbasis.hpp"
#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

// A cone is turned if it has this few neighbours, or if it then has no more than this many times
// the entries that it would have expanded.
constexpr Index kFewNeighbours = 48;
constexpr Index kPaddingAllowed = 4;

/// Lists the distinct values of key(row) over some columns of a matrix.
class NeighbourFinder {
 public:
  explicit NeighbourFinder(int nodes) : last_seen_from_(nodes, -1) {}

  template <class Key>
  std::vector<int>& find(const SparseColumns& matrix, Range columns, const Key& key) {
    found_.clear();
    for (Index k = matrix.starts[columns.first]; k < matrix.starts[columns.end()]; ++k) {
      const int node = key(matrix.rows[k]);
      if (last_seen_from_[node] != columns.first) found_.push_back(node);
      last_seen_from_[node] = columns.first;
    }
    return found_;
  }

 private:
  std::vector<int> last_seen_from_;
  std::vector<int> found_;
};

}  // namespace

SONCLUST_WIDE void multiply_symmetric(const SparseColumns& lower, std::span<const double> diagonal,
                                      std::span<const double> in, std::span<double> out) {
  for (std::size_t j = 0; j < in.size(); ++j) out[j] = diagonal[j] * in[j];
  const double* const values = lower.values.data();
  for (int j = 0; j < lower.columns(); ++j) {
    const double own = in[j];
    Lanes sums{};
    double sum = 0;
    const auto in_run = [&](Index k, int i) {
      const Lanes entries = four_at(values + k).lanes;
      sums += entries * four_at(&in[i]).lanes;
      four_at(&out[i]).lanes += entries * own;
    };
    for_each_in_column(lower, j, in_run, [&](Index k, int i) {
      const double entry = values[k];
      sum += entry * in[i];
      out[i] += entry * own;
    });
    out[j] += sum + sum_of(sums);
  }
}

NewtonMatrix::NewtonMatrix(const StandardForm& form)
    : layout_(form.layout), h_diagonal_(layout_.nodes), reflectors_(layout_.nodes) {
  choose_treatments(form);
  signs_.assign(layout_.nodes, -1);
  std::fill_n(signs_.begin(), layout_.variables, 1);
  for (const Range cone : expanded_) {
    const double sign = signs_[cone.first];
    signs_.insert(signs_.end(), {sign, -sign});
  }
  diagonal_ = signs_;
  build_pattern(form);
  p_diagonal_ = form.diagonal;
}

void NewtonMatrix::choose_treatments(const StandardForm& form) {
  block_of_.resize(layout_.nodes);
  for (int node = 0; node < layout_.nodes; ++node) block_of_[node] = {node, 1};
  const bool rows_in_cones =
      !layout_.cones.empty() && layout_.cones.back().end() > layout_.variables;
  SparseColumns upper;
  if (rows_in_cones) transpose(form.lower, layout_.nodes, upper);
  NeighbourFinder finder(layout_.nodes);
  for (const Range cone : layout_.cones) {
    const SparseColumns& half = cone.first < layout_.variables ? form.lower : upper;
    const Index neighbours = std::ssize(finder.find(half, cone, [](int node) { return node; }));
    const Index if_expanded = half.starts[cone.end()] - half.starts[cone.first] + 2 * cone.size;
    if (neighbours <= kFewNeighbours || neighbours * cone.size <= kPaddingAllowed * if_expanded) {
      turned_.push_back(cone);
      std::fill_n(block_of_.begin() + cone.first, cone.size, cone);
    } else {
      expanded_.push_back(cone);
    }
  }
}

void NewtonMatrix::build_pattern(const StandardForm& form) {
  NeighbourFinder finder(layout_.nodes);
  std::vector<int> none;
  auto cone = expanded_.begin();
  const int columns = std::max(layout_.variables, expanded_.empty() ? 0 : expanded_.back().end());
  for (int first = 0; first < columns; first = block_of_[first].end()) {
    const auto block_start = [&](int node) { return block_of_[node].first; };
    std::vector<int>& blocks =
        first < layout_.variables ? finder.find(form.lower, block_of_[first], block_start) : none;
    if (!std::is_sorted(blocks.begin(), blocks.end())) std::sort(blocks.begin(), blocks.end());
    if (cone != expanded_.end() && cone->end() == first) ++cone;
    for (int column = first; column < block_of_[first].end(); ++column) {
      for (const int start : blocks) {
        if (block_of_[start].size > 1) turned_runs_.push_back(lower_.entries());
        for (int row = start; row < block_of_[start].end(); ++row) lower_.rows.push_back(row);
      }
      if (cone != expanded_.end() && cone->first <= column) {
        const int extra = layout_.nodes + 2 * static_cast<int>(cone - expanded_.begin());
        lower_.rows.insert(lower_.rows.end(), {extra, extra + 1});
      }
      lower_.starts.push_back(lower_.entries());
    }
    workspace_.resize(std::max(workspace_.size(), lower_.rows_of(first).size()));
  }
  lower_.rows.shrink_to_fit();
  lower_.values.resize(lower_.entries());
}

void NewtonMatrix::load(const StandardForm& form) {
  p_diagonal_ = form.diagonal;
  lower_.values.assign(lower_.entries(), 0);
  for (int j = 0; j < layout_.variables; ++j) {
    Index place = lower_.starts[j];
    for (Index k = form.lower.starts[j]; k < form.lower.starts[j + 1]; ++k) {
      while (lower_.rows[place] != form.lower.rows[k]) ++place;
      lower_.values[place] = form.lower.values[k];
    }
  }
  if (!turned_.empty()) plain_values_ = lower_.values;
}

void NewtonMatrix::update(const Scaling& scaling) {
  for_each_node(layout_.linear,
                [&](int node) { h_diagonal_[node] = scaling.eta[node] * scaling.eta[node]; });
  for_each_cone(turned_, [&](auto cone) {
    find_eigenbasis(cone(scaling.n), cone(scaling.eta)[0], cone(reflectors_), cone(h_diagonal_));
  });
  if (!turned_.empty()) turn_entries();
  for (int index = 0; index < std::ssize(expanded_); ++index) expand(index, scaling);
  for (int node = 0; node < layout_.nodes; ++node) {
    diagonal_[node] = signs_[node] * (h_diagonal_[node] + p_diagonal_[node]);
  }
}

void NewtonMatrix::turn_entries() {
  lower_.values = plain_values_;
  for (const Range cone : turned_) {
    if (cone.first >= layout_.variables) break;
    rows_to_eigenbasis(std::span(reflectors_).subspan(cone.first, cone.size),
                       lower_.values.data() + lower_.starts[cone.first],
                       std::span(workspace_).first(lower_.rows_of(cone.first).size()));
  }
  for (const Index start : turned_runs_) {
    with_slice(block_of_[lower_.rows[start]], [&](auto cone) {
      const auto reflector = cone(reflectors_);
      general::to_eigenbasis(reflector,
                             decltype(reflector)(lower_.values.data() + start, reflector.size()));
    });
  }
}

// W^2 = eta^2 I - a a' + b b', with a along (1, -u) and b along (1, u). Since |a| < eta, the node
// of a joins the cone's side of the matrix and leaves it definite; that of b joins the other side.
void NewtonMatrix::expand(int index, const Scaling& scaling) {
  const Range cone = expanded_[index];
  const auto n = std::span(scaling.n).subspan(cone.first, cone.size);
  const double eta = scaling.eta[cone.first];
  const double radius = norm(n.subspan(1));
  const double rho = n[0] + radius;
  const double b_head = eta * std::sqrt(radius * rho);  // rho^2 - 1 = 2 radius rho
  const double a_head = b_head / rho;
  for (int k = 0; k < cone.size; ++k) {
    const double u = radius > 0 ? n[k] / radius : 0;
    const Index end = lower_.starts[cone.first + k + 1];
    lower_.values[end - 2] = k == 0 ? a_head : -a_head * u;
    lower_.values[end - 1] = k == 0 ? b_head : b_head * u;
    h_diagonal_[cone.first + k] = eta * eta;
  }
}

void NewtonMatrix::to_eigenbasis(std::span<double> vector) const {
  for_each_cone(turned_,
                [&](auto cone) { general::to_eigenbasis(cone(reflectors_), cone(vector)); });
}

void NewtonMatrix::from_eigenbasis(std::span<double> vector) const {
  for_each_cone(turned_,
                [&](auto cone) { general::from_eigenbasis(cone(reflectors_), cone(vector)); });
}

SONCLUST_WIDE void NewtonMatrix::subtract_scaled(std::span<const double> dy,
                                                 std::span<double> out) const {
  for (int node = 0; node < layout_.nodes; ++node) out[node] -= h_diagonal_[node] * dy[node];
  for_each_node(expanded_, [&](int node) {
    for (Index k = lower_.starts[node + 1] - 2; k < lower_.starts[node + 1]; ++k) {
      out[node] -= signs_[node] * lower_.values[k] * dy[lower_.rows[k]];
    }
  });
}

}  // namespace sonclust::detail::general
