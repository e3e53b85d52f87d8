#pragma once

#include <vector>

#include "sonclust/stages/forecast.hpp"

namespace sonclust::detail {

/// Accelerated projected gradient ascent on the dual: the fast AMA of Chi and Lange, with a step
/// for each edge. Its unknowns are the forces on the edges, and x = a - (their sum at a node) / r.
///
/// A step is one pass over the graph, and reaches only the next node. So the method is quick where
/// clusters have few nodes, except at edges that are nearly closed. It uses only sums, products and
/// square roots in a fixed order, so every machine gets the same bits, on any number of threads.
class DualAscent {
 public:
  /// It starts with no forces. The sketch must outlive it.
  DualAscent(const Sketch& sketch, Workers& workers);

  /// Drops the momentum, and from now on limits each force to this multiple of its edge's weight.
  void restart(double scale);
  void ascend(int steps);

  const std::vector<double>& x() const { return x_; }
  /// For each edge, its pull on `to`, which points towards `from`.
  const std::vector<double>& forces() const { return forces_; }
  /// For each edge, the length of its force after one more step with no limit, over that limit.
  /// At the optimum it is |delta| on a fused edge, and otherwise 1 + length / (how far the two ends
  /// could move). There the error swings by sqrt(openness - 1) radians a step, and fades as it
  /// does.
  std::vector<double> openness() const;

 private:
  template <class Dimension>
  void step_forces(double momentum, Dimension d);
  template <class Dimension>
  void move_points(const std::vector<double>& forces, Dimension d);

  const Sketch& sketch_;
  Workers& workers_;
  Groups entering_;  // The edges that end at each node.
  Groups leaving_;
  std::vector<double> step_sizes_;
  std::vector<double> forces_;
  std::vector<double> ahead_;  // Nesterov's extrapolation of the forces.
  std::vector<double> x_;
  double scale_ = 0;
  int steps_taken_ = 0;
};

}  // namespace sonclust::detail
