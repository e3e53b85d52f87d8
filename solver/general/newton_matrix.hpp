#pragma once

#include <span>
#include <vector>

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// out = K in, for the symmetric K with this strict lower triangle and this diagonal.
void multiply_symmetric(const SparseColumns& lower, std::span<const double> diagonal,
                        std::span<const double> in, std::span<double> out);

/// The Nesterov-Todd scaling of every node: the W with W y = W^-1 t = v.
struct Scaling {
  explicit Scaling(const Layout& layout)
      : n(layout.nodes), v(layout.nodes), eta(layout.nodes), det_v(layout.nodes) {}

  std::vector<double> n;
  std::vector<double> v;
  std::vector<double> eta;    ///< At the first node of a cone. At a linear node it is W itself.
  std::vector<double> det_v;  ///< At the first node of a cone.
};

/// The quasi-definite matrix [P + H, A'; A, -H], where H = W^2 in the cones and 0 at free nodes.
///
/// No block of H is ever written out. A cone is turned into the eigenbasis of its block, which
/// leaves a diagonal but gives all its nodes the same neighbours. Where that would fill the matrix,
/// the cone is expanded: its block is a multiple of I plus two terms of rank one, and each term
/// gets an extra node. The extra nodes come last.
class NewtonMatrix {
 public:
  explicit NewtonMatrix(const StandardForm& form);

  /// Takes the numbers of a form that has the same layout and pattern.
  void load(const StandardForm& form);
  void update(const Scaling& scaling);

  int order() const { return static_cast<int>(signs_.size()); }
  const Layout& layout() const { return layout_; }
  /// The strict lower triangle.
  const SparseColumns& lower() const { return lower_; }
  std::span<const double> diagonal() const { return diagonal_; }
  /// The sign that each node's pivot has, in any order of elimination.
  std::span<const double> signs() const { return signs_; }

  /// Whether the objective has a square of this node.
  bool is_curved(int node) const { return p_diagonal_[node] > 0; }

  void to_eigenbasis(std::span<double> vector) const;
  void from_eigenbasis(std::span<double> vector) const;

  /// out -= H dy, for a solution dy that includes the extra nodes. Both are in the eigenbasis.
  void subtract_scaled(std::span<const double> dy, std::span<double> out) const;

 private:
  void choose_treatments(const StandardForm& form);
  void build_pattern(const StandardForm& form);
  void turn_entries();
  void expand(int index, const Scaling& scaling);

  Layout layout_;
  std::vector<Range> turned_;
  std::vector<Range> expanded_;
  std::vector<Range> block_of_;       // A node's turned cone, or else the node alone.
  std::vector<Index> turned_runs_;    // The entries at which the rows of a turned cone begin.
  std::vector<double> plain_values_;  // lower_.values before any cone is turned.
  std::vector<double> p_diagonal_;
  std::vector<double> h_diagonal_;
  std::vector<double> reflectors_;
  std::vector<double> workspace_;
  SparseColumns lower_;
  std::vector<double> diagonal_;
  std::vector<double> signs_;
};

}  // namespace sonclust::detail::general
