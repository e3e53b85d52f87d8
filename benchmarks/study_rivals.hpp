#pragma once

#include <memory>

#include <sonclust/certificate.hpp>

// Other people's methods for the clustering problem, which the study hands to prove_solution().
// docs/convergence.md says where each departs from its authors' version.
//
// All were published for unit point weights. Here a point of weight r stands for r copies of it, as
// in Jiang and Vavasis's ADMM, so an edge stands for r_i r_j edges between copies.
namespace study {

class Rival {
 public:
  virtual ~Rival() = default;

  /// Takes one iteration. Returns its cost in passes over the edges.
  virtual int step() = 0;
  virtual sonclust::PrimalDual point() const = 0;
};

/// The alternating minimisation algorithm of Chi and Lange, which is projected gradient ascent on
/// the dual.
std::unique_ptr<Rival> make_ama(const sonclust::Model& model, double lambda, bool accelerated);

/// The semismooth Newton augmented Lagrangian method of Sun, Toh and Yuan. An iteration is one
/// update of the multipliers.
std::unique_ptr<Rival> make_ssnal(const sonclust::Model& model, double lambda);

/// The majorisation-minimisation of Touw, Groenen and Terada. It is primal only, so its delta is 0.
/// Centroids fuse for good once they are within `tau` times the median distance between points.
std::unique_ptr<Rival> make_ccmm(const sonclust::Model& model, double lambda, double tau);

}  // namespace study
