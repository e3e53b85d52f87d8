#include "sonclust/stages/rough_level.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/small_dimension.hpp"

namespace sonclust::detail {
namespace {

// Stored certificates are compared with what these give, so they are fixed once released.
constexpr int kValuesOfLambda = 3;
constexpr int kStepsAtEach = 10;

template <class Dimension>
class DualAscent {
 public:
  DualAscent(const Sketch& sketch, Dimension d)
      : sketch_(sketch),
        graph_(sketch.graph),
        d_(d),
        steps_(graph_.edges()),
        forces_(graph_.edges() * d),
        x_(sketch.positions) {
    // By Gershgorin's theorem, the dual's Hessian is below the diagonal matrix of 1 / step.
    std::vector<double> speeds(graph_.nodes);
    for (Index e = 0; e < graph_.edges(); ++e) {
      for (const int i : {graph_.from[e], graph_.to[e]}) {
        speeds[i] += sketch.edge_weights[e] / sketch.weights[i];
      }
    }
    for (Index e = 0; e < graph_.edges(); ++e) {
      steps_[e] = sketch.edge_weights[e] / (speeds[graph_.from[e]] + speeds[graph_.to[e]]);
    }
  }

  void ascend(double scale) {
    std::vector<double> ahead = forces_;  // Nesterov's extrapolation of the forces.
    for (int step = 0; step < kStepsAtEach; ++step) {
      const double momentum = step / (step + 3.0);
      for (Index e = 0; e < graph_.edges(); ++e) {
        double* trial = &ahead[e * d_];
        double* force = &forces_[e * d_];
        for (int k = 0; k < d_; ++k) trial[k] += steps_[e] * across(e, k);
        const double capacity = scale * sketch_.edge_weights[e];
        const double length = std::sqrt(squared_length(trial, d_));
        const double shrinkage = length > capacity ? capacity / length : 1;
        for (int k = 0; k < d_; ++k) {
          const double projected = shrinkage * trial[k];
          trial[k] = projected + momentum * (projected - force[k]);
          force[k] = projected;
        }
      }
      move_points(step + 1 < kStepsAtEach ? ahead : forces_);
    }
  }

  RoughLevel level() const {
    RoughLevel level{std::vector<double>(graph_.edges()), std::vector<double>(graph_.edges())};
    for (Index e = 0; e < graph_.edges(); ++e) {
      const double give = 1 / sketch_.weights[graph_.from[e]] + 1 / sketch_.weights[graph_.to[e]];
      level.jumps[e] = length_of(d_, [&](int k) { return across(e, k); });
      // Its present force, and the further one that would close the jump.
      level.scales[e] =
          length_of(d_, [&](int k) { return forces_[e * d_ + k] + across(e, k) / give; }) /
          sketch_.edge_weights[e];
    }
    return level;
  }

 private:
  double across(Index e, int k) const {
    return x_[Index{graph_.from[e]} * d_ + k] - x_[Index{graph_.to[e]} * d_ + k];
  }

  void move_points(const std::vector<double>& forces) {
    x_ = sketch_.positions;
    for (Index e = 0; e < graph_.edges(); ++e) {
      const Index i = graph_.from[e];
      const Index j = graph_.to[e];
      const double give_i = 1 / sketch_.weights[i];
      const double give_j = 1 / sketch_.weights[j];
      for (int k = 0; k < d_; ++k) x_[i * d_ + k] -= give_i * forces[e * d_ + k];
      for (int k = 0; k < d_; ++k) x_[j * d_ + k] += give_j * forces[e * d_ + k];
    }
  }

  const Sketch& sketch_;
  const Graph& graph_;
  Dimension d_;
  std::vector<double> steps_;
  std::vector<double> forces_;
  std::vector<double> x_;
};

/// The scale by which this share of the nodes with edges has one that fuses.
double scale_for_share(const Graph& graph, const std::vector<double>& scales, double share) {
  constexpr double kNever = std::numeric_limits<double>::infinity();
  std::vector<double> soonest(graph.nodes, kNever);
  for (Index e = 0; e < graph.edges(); ++e) {
    for (const int i : {graph.from[e], graph.to[e]}) soonest[i] = std::min(soonest[i], scales[e]);
  }
  std::erase(soonest, kNever);
  if (soonest.empty()) return 0;
  const auto chosen = soonest.begin() + static_cast<Index>(share * std::ssize(soonest));
  std::ranges::nth_element(soonest, chosen);
  return *chosen;
}

}  // namespace

RoughLevel solve_rough_level(const Sketch& sketch, double share, Workers& workers) {
  return with_dimension(sketch.dimension, [&](auto d) {
    DualAscent ascent(sketch, d);
    for (int round = 0; round < kValuesOfLambda; ++round) {
      workers.checkpoint();
      ascent.ascend(scale_for_share(sketch.graph, ascent.level().scales, share));
    }
    return ascent.level();
  });
}

}  // namespace sonclust::detail
