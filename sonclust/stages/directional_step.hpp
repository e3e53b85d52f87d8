#pragma once

#include <span>
#include <vector>

#include "sonclust/linear/stiffness_system.hpp"
#include "sonclust/stages/network.hpp"

namespace sonclust::detail {

/// A step of carry_loads() in which an edge's conductance is a d by d matrix: capacity * room along
/// its multiplier, and capacity * sqrt(room) across it. A multiplier near the unit sphere can turn
/// that much further than it can grow, and just above a fusion value the loads may fit only after
/// such turns. The price is an exact factor with d unknowns for each node.
class DirectionalStep {
 public:
  /// The network must outlive the step. Forces are measured in multiples of `unit`.
  DirectionalStep(const Network& network, double unit);

  /// Replaces the loads in `rows` by the potentials that they cause, with the node `earth` at zero.
  /// Returns the change in each edge's multiplier, or nothing if rounding defeats the solve.
  std::vector<double> solve(std::span<const double> rooms, int earth, std::span<double> rows);

 private:
  const Network& net_;
  Resources resources_{1};  // Networks are routed side by side, each on one thread.
  StiffnessSystem<double> system_;
  Tiles<double> capacities_;
  Tiles<double> blocks_;
};

}  // namespace sonclust::detail
