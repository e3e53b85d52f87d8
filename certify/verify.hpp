#pragma once

#include <sonclust/certificate.hpp>

#include "base/workers.hpp"

namespace sonclust::detail::checker {

/// The public verify(), on these threads. The verdict does not depend on how many there are. Their
/// checkpoint can end it with Interrupted.
Verdict verify(const Model& model, const Proof& proof, Workers& workers);

Verdict verify(const Model& model, const RangeProof& range, Workers& workers);

/// Throws InputError, which names the first difference, unless the model and the labels are as
/// expected.
void compare(const Model& model, std::span<const int> labels, const Expectations& expected);

// These two estimates help the search to state a claim. They prove nothing.

/// Large tolerances, up to lambda, with which a station would pass if its loads were nearly zero.
/// It has a PolishedWitness of the right shape.
std::vector<double> estimate_tolerances(const Model& model, const std::vector<int>& labels,
                                        const Station& station, Workers& workers);
/// The least shift of a nearby table. The proof has a PartialWitness of the right shape.
double estimate_shift(const Model& model, const Proof& proof, Workers& workers);

/// The one feature that varies, or 0 if none does; nothing if two do.
std::optional<Index> line_feature(const Model& model);

/// The verdict's bound, widened so that it holds for these other centroids of the same clusters.
std::optional<double> error_of(const Matrix& centroids, const Verdict& verdict);

/// Why verify() refuses every proof here, if it does. Valgrind's `long double` is such a fault.
std::optional<Message> fault_of_arithmetic();

}  // namespace sonclust::detail::checker
