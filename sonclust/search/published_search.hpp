#pragma once

#include <optional>

#include "sonclust/methods/iterate.hpp"

// The search for a witness of the *published* test, that of Jiang and Vavasis, which applies to the
// complete graph with edge weights r_i r_j. It accepts proposed clusters, or *candidates*, if each
// has subgradients in the unit ball (the CGR condition), and if every two are further apart than
// the duality gap can explain. These functions only predict the checker's verdict.
namespace sonclust::detail {

/// Covers the points x greedily by balls of radius gap^0.75, in units where the data's radius and
/// the mean weight are 1.
Partition ball_candidates(const Problem& problem, const Solution& solution, double gap);

/// Returns the components of the edges with |x_from - x_to - threshold delta| <= threshold. A step
/// of ADMM with lambda / nu = threshold would shrink those edges to zero. The weights may be any.
Partition shrinkage_candidates(const Problem& problem, const Solution& solution, double threshold);

/// Returns q = (g_from - g_to) / (lambda R) - delta for each edge inside a candidate of weight R,
/// and zero for the others. Here g_i = a_i + f_i / r_i, and f_i is the force on node i from the
/// edges inside its candidate. The CGR condition is |q| <= 1.
std::vector<double> cgr_subgradients(const Problem& problem, const Solution& solution);

/// The margins by which a partition meets the two conditions, without bounds on rounding.
struct PublishedMargins {
  double cgr = 1;  ///< 1 - max |q|.
  /// min D / (2 gap) - 1, where D = sum r_i |x_i - mean|^2 over the union of two candidates.
  double separation = std::numeric_limits<double>::infinity();

  bool look_sufficient() const { return cgr >= 0 && separation > 0; }
};

PublishedMargins published_margins(const Problem& problem, const Solution& solution, double gap);

}  // namespace sonclust::detail
