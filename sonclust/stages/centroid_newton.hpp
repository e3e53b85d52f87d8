#pragma once

#include <cstdint>
#include <vector>

#include "sonclust/linear/stiffness_system.hpp"
#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

enum class NewtonEnd {
  converged,
  collided,  ///< Some neighbours keep passing through each other, so they belong together.
  failed,
};

/// Newton's method on a contracted problem, which is smooth at its minimiser if no two neighbours
/// coincide there. The centroids are extended, the factor is a Scalar, and the gradient is either.
///
/// Each edge carries its own length t and direction w, and y = t w is one of the equations. Taking
/// both from y would do near the solution, but a step that closes most of an edge swings its
/// direction wildly; and this way a negative t says that the edge wants to fuse.
template <class Scalar>
class CentroidNewton {
 public:
  /// Starts from the solution's x, with directions from its delta. The problem must outlive it.
  CentroidNewton(const Problem& problem, Solution start, Run& run);

  template <class Gradient>
  NewtonEnd minimize(int most_steps);

  /// The current point; its partition joins the neighbours that have collided.
  Solution solution() const;
  /// The least distance between neighbours, over the size of their coordinates.
  double closest() const { return closest_; }

 private:
  /// What a pass over the edges finds. Norms are in the metric 1 / r, over the largest capacity.
  struct Survey {
    double gradient = 0;
    Index unsettled = 0;  ///< Edges whose t and w are not yet those of y.
    Index collided = 0;
  };

  template <class Gradient>
  Survey survey(bool after_step);
  template <class Dimension>
  bool follow_edge(Index e, const double* y, double length, bool after_step, Dimension d);
  bool factorize();
  double rounding_of_gradient() const;

  const Problem& problem_;
  Run& run_;
  StiffnessSystem<Scalar> system_;
  std::vector<Extended> centroids_;
  std::vector<double> lengths_;
  std::vector<double> directions_;
  std::vector<std::uint8_t> crossings_;  // In a row.
  Tiles<Scalar> capacities_;
  Tiles<Scalar> stiffness_;
  std::vector<Scalar> weights_;
  std::vector<Scalar> descent_;
  double force_unit_ = 0;
  double closest_ = 0;
  bool factored_ = false;
};

}  // namespace sonclust::detail
