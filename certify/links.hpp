#pragma once

// The half of the interval test that never visits the rows. It works on the problem contracted to
// the candidates, whose edges are the *pairs* of neighbouring candidates. docs/proofs.md has the
// argument, in the same symbols.

#include <vector>

#include "certify/findings.hpp"
#include "certify/problem.hpp"

namespace sonclust::detail::checker {

template <class Real>
class Links {
 public:
  /// What the test needs of a knot or a station.
  struct Pose {
    double lambda = 0;
    Balls<Real> lengths;                   ///< For each pair.
    std::vector<Vector<Real>> directions;  ///< For each pair.
    Ball<Real> rho;
    std::vector<double> tolerances = {};  ///< Of a station.
  };

  /// The problem must outlive it. Its lambda plays no part.
  explicit Links(const Problem<Real>& problem);

  Pose pose(const Knot& knot) const {
    return pose(knot.lambda, {knot.centroids, knot.centroids_low});
  }
  Pose pose(const Station& station) const;

  /// Objects unless, from `lower` to `upper`, all neighbours stay apart, and the force on each pair
  /// stays within the tolerances of the stations `first` and `last`, which lie around them.
  void check_step(const Pose& lower, const Pose& upper, const Pose& first, const Pose& last,
                  Findings& findings) const;

  /// For the search: whether the knot by itself uses more than this share of some tolerance.
  bool strays(const Pose& knot, const Pose& first, const Pose& last, double share) const;

 private:
  struct Pair {
    int k = 0;
    int l = 0;
    Ball<Real> weight;  ///< W
    Ball<Real> reach;   ///< s = 1 / sqrt(R_k) + 1 / sqrt(R_l)
    Link edge;          ///< One of its edges, for messages.
  };

  /// What holds all along a step.
  struct Step {
    Ball<Real> rho;             ///< It bounds the gradient.
    Balls<Real> least_lengths;  ///< L, for each pair.
    /// E, for each pair: how far the true force can be from the interpolated one, if rho s < L.
    Balls<Real> errors;
  };

  Pose pose(double lambda, const SplitMatrix& centroids) const;
  Step bound_step(const Pose& lower, const Pose& upper) const;
  /// |lambda u - F| for each pair, where F interpolates the forces of the two stations.
  Balls<Real> deviations(const Pose& knot, const Pose& first, const Pose& last) const;
  /// The candidate's tolerance there, interpolated likewise.
  Ball<Real> tolerance(int candidate, const Pose& knot, const Pose& first, const Pose& last) const;
  bool can_split(int candidate) const { return problem_.point_count[candidate] > 1; }
  /// sqrt(sum of terms_k^2 / R_k)
  Ball<Real> dual_norm(const Balls<Real>& terms) const;

  const Problem<Real>& problem_;
  std::vector<Pair> pairs_;
  /// For each candidate, the sum of r_i (a_first - a_i), which loses nothing far from the origin.
  std::vector<Vector<Real>> moments_;
};

}  // namespace sonclust::detail::checker
