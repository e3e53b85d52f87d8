#pragma once

#include <vector>

#include "report/axes.hpp"
#include "report/hierarchy.hpp"

namespace sonclust::detail {

/// Where each lambda lies along a drawn tree. Only fusions across the data's own edges set the
/// axis. The joins above them all, across bridges or at a forced root, are evenly spaced beyond it.
class TreeScale {
 public:
  explicit TreeScale(const Hierarchy& tree);

  const Axis& axis() const { return axis_; }
  /// The share of the whole length that the axis takes.
  double axis_share() const;
  /// From 0 to 1, and never falling as lambda rises.
  double place(double lambda) const;

 private:
  Axis axis_;
  double highest_fusion_ = 0;
  std::vector<double> beyond_;  // The distinct heights above that, rising.
};

}  // namespace sonclust::detail
