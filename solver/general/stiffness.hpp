#pragma once

#include <array>
#include <span>
#include <vector>

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// The scale of each node's pivot, which its regularisation is a share of.
///
/// It is the size of the terms in the node's equation, over the largest move of its unknown that
/// the terms of its neighbours' equations leave room for. A shift by some share of that errs by the
/// same share of the equation, in whatever units, and however far x or z has run away.
class Stiffness {
 public:
  explicit Stiffness(const StandardForm& form);

  /// At the point (y, t, tau) of the embedding.
  std::span<const double> at(std::span<const double> y, std::span<const double> t, double tau);
  /// Must follow each change of the form.
  void forget() { scales_ = {}; }

 private:
  const StandardForm& form_;
  std::vector<double> sizes_;
  std::vector<double> terms_;
  std::vector<double> inverse_terms_;
  std::vector<double> stiffness_;
  std::array<double, 3> scales_{};  // Of the point at which it was computed.
  int uses_ = 0;
};

}  // namespace sonclust::detail::general
