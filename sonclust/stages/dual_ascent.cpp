#include "sonclust/stages/dual_ascent.hpp"

#include <algorithm>

#include "sonclust/graph/small_dimension.hpp"

namespace sonclust::detail {
namespace {

/// A pass is short, so its tasks are smaller than usual.
Index rows_in_short_task(Index d) { return 1 + 16384 / d; }

}  // namespace

DualAscent::DualAscent(const Sketch& sketch, Workers& workers)
    : sketch_(sketch),
      workers_(workers),
      entering_(sketch.graph.to, sketch.graph.nodes),
      leaving_(sketch.graph.from, sketch.graph.nodes),
      step_sizes_(sketch.graph.edges()),
      forces_(sketch.graph.edges() * sketch.dimension),
      x_(sketch.positions) {
  // By Gershgorin's theorem, the dual's Hessian is below the diagonal matrix of 1 / step size.
  const Graph& graph = sketch.graph;
  std::vector<double> speeds(graph.nodes);
  for (Index e = 0; e < graph.edges(); ++e) {
    for (const int i : {graph.from[e], graph.to[e]})
      speeds[i] += sketch.edge_weights[e] / sketch.weights[i];
  }
  for (Index e = 0; e < graph.edges(); ++e) {
    step_sizes_[e] = sketch.edge_weights[e] / (speeds[graph.from[e]] + speeds[graph.to[e]]);
  }
}

void DualAscent::restart(double scale) {
  scale_ = scale;
  steps_taken_ = 0;
  ahead_ = forces_;
}

void DualAscent::ascend(int steps) {
  with_dimension(sketch_.dimension, [&](auto d) {
    for (const int end = steps_taken_ + steps; steps_taken_ < end; ++steps_taken_) {
      move_points(ahead_, d);
      step_forces(steps_taken_ / (steps_taken_ + 3.0), d);
    }
    move_points(forces_, d);
  });
}

template <class Dimension>
void DualAscent::step_forces(double momentum, Dimension d) {
  const Graph& graph = sketch_.graph;
  for_each_block(workers_, graph.edges(), rows_in_short_task(d), [&](Index first, Index end) {
    for (Index e = first; e < end; ++e) {
      double* __restrict trial = &ahead_[e * d];
      double* __restrict force = &forces_[e * d];
      const double* p = &x_[Index{graph.from[e]} * d];
      const double* q = &x_[Index{graph.to[e]} * d];
      const double step = step_sizes_[e];
      for (int k = 0; k < d; ++k) trial[k] += step * (p[k] - q[k]);
      const double capacity = scale_ * sketch_.edge_weights[e];
      const double squared = squared_length(trial, d);
      const double shrinkage = capacity / std::max(std::sqrt(squared), capacity);
      for (int k = 0; k < d; ++k) {
        const double projected = shrinkage * trial[k];
        trial[k] = projected + momentum * (projected - force[k]);
        force[k] = projected;
      }
    }
  });
}

template <class Dimension>
void DualAscent::move_points(const std::vector<double>& forces, Dimension d) {
  for_each_block(workers_, sketch_.graph.nodes, rows_in_short_task(d), [&](Index first, Index end) {
    for (Index i = first; i < end; ++i) {
      double* __restrict x = &x_[i * d];
      std::fill_n(x, +d, 0.0);
      for (const Index e : entering_[i]) {
        for (int k = 0; k < d; ++k) x[k] += forces[e * d + k];
      }
      for (const Index e : leaving_[i]) {
        for (int k = 0; k < d; ++k) x[k] -= forces[e * d + k];
      }
      const double give = 1 / sketch_.weights[i];
      for (int k = 0; k < d; ++k) x[k] = sketch_.positions[i * d + k] + give * x[k];
    }
  });
}

std::vector<double> DualAscent::openness() const {
  const Graph& graph = sketch_.graph;
  const Index d = sketch_.dimension;
  std::vector<double> ratios(graph.edges());
  for (Index e = 0; e < graph.edges(); ++e) {
    ratios[e] =
        length_of(d,
                  [&](Index k) {
                    return forces_[e * d + k] +
                           step_sizes_[e] * (x_[graph.from[e] * d + k] - x_[graph.to[e] * d + k]);
                  }) /
        (scale_ * sketch_.edge_weights[e]);
  }
  return ratios;
}

}  // namespace sonclust::detail
