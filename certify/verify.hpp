#pragma once

#include <sonclust/certificate.hpp>

#include "base/workers.hpp"

namespace sonclust::detail::checker {

/// The public verify(), on these threads. The verdict does not depend on how many there are. Their
/// checkpoint can end it with Interrupted.
Verdict verify(const Model& model, const Proof& proof, Workers& workers);

/// The one feature that varies, or 0 if none does; nothing if two do.
std::optional<Index> line_feature(const Model& model);

/// The verdict's bound, widened so that it holds for these other centroids of the same clusters.
std::optional<double> error_of(const Matrix& centroids, const Verdict& verdict);

}  // namespace sonclust::detail::checker
