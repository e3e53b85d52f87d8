#pragma once

#include <sonclust/certificate.hpp>

#include "base/workers.hpp"

namespace sonclust::detail::checker {

/// The public verify(), on these threads. The verdict does not depend on how many there are. Their
/// checkpoint can end it with Interrupted.
Verdict verify(const Model& model, const Proof& proof, Workers& workers);

}  // namespace sonclust::detail::checker
