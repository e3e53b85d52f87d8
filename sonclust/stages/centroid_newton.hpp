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

/// Newton's method on a problem with one node for each candidate cluster. The objective is smooth
/// at its minimiser if no two neighbours coincide there. The centroids are in double-double, the
/// factor of the Hessian is in Scalar, and the caller chooses the type of the gradient.
///
/// The method is primal-dual: each edge has a length t and a unit direction w as unknowns of its
/// own, with the equation x_from - x_to = y = t w. Taking both from y would do near the solution,
/// but a step that closes most of an edge would swing its direction wildly. An edge has *settled*
/// when y is close to t w. A step *crosses* it if w'y <= 0 afterwards, and its ends have *collided*
/// if several steps in a row do that.
template <class Scalar>
class CentroidNewton {
 public:
  /// Starts from the solution's x, with directions from its delta. The problem must outlive it.
  CentroidNewton(const Problem& problem, Solution start, Run& run);

  /// It aims at a gradient of `sharpness` times the rounding error of one in double. Less than 1
  /// needs a gradient in double-double, and 0 asks for all that this can give.
  template <class Gradient>
  NewtonEnd minimize(int most_steps, double sharpness);

  /// Returns the current point, with a partition that joins the neighbours that have collided.
  Solution solution() const;
  /// The least distance between neighbours, relative to the size of their coordinates.
  double closest() const { return closest_; }

 private:
  /// The result of one pass over the edges.
  struct Survey {
    double gradient = 0;  ///< sqrt(sum |g_i|^2 / r_i), in units of the largest lambda w.
    Index unsettled = 0;  ///< The number of edges that have not settled.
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
  std::vector<std::uint8_t> crossings_;  // For each edge, the steps in a row that have crossed it.
  Tiles<Scalar> capacities_;
  Tiles<Scalar> stiffness_;
  std::vector<Scalar> weights_;
  std::vector<Scalar> descent_;
  double force_unit_ = 0;
  double closest_ = 0;
  bool factored_ = false;
};

}  // namespace sonclust::detail
