#pragma once

// One check for each kind of witness, in floating point or exact. Each takes for granted a
// valid model, a proof of the right shape with finite numbers, and StandardArithmetic. verify()
// sees to those.

#include <sonclust/certificate.hpp>

#include "base/workers.hpp"
#include "certify/findings.hpp"
#include "certify/verify.hpp"

namespace sonclust::detail::checker {

Findings check_exact(const Model& model, const Proof& proof);

Findings check_line(const Model& model, const Proof& proof, const LineWitness& witness,
                    Workers& workers);

template <class Real>
Findings check(const Model& model, const Proof& proof, const PolishedWitness& witness,
               Workers& workers);

template <class Real>
Findings check(const Model& model, const Proof& proof, const PublishedWitness& witness,
               Workers& workers);

template <class Real>
Findings check(const Model& model, const Proof& proof, const PartialWitness& witness,
               Workers& workers);

/// Checks Proof::nearby_shift, which is set.
template <class Real>
Findings check_nearby(const Model& model, const Proof& proof, const PartialWitness& witness,
                      Workers& workers);

// The two halves of the interval test. Every station of the range has a PolishedWitness.

template <class Real>
Findings check_station(const Model& model, const RangeProof& range, const Station& station,
                       Workers& workers);

template <class Real>
Findings check_links(const Model& model, const RangeProof& range, Workers& workers);

/// Calls check(Real()) in double, and in wider formats for as long as rounding leaves it undecided.
/// Only the checks that large problems need are compiled for the x87's.
template <bool has_binary80, class Check>
Findings in_enough_precision(const Check& check) {
  Findings findings = check(double());
#ifdef SONCLUST_HAS_BINARY80
  if constexpr (has_binary80) {
    if (findings.has_undecided()) findings = check(Binary80());
  }
#endif
  return findings.has_undecided() ? check(Binary128()) : findings;
}

}  // namespace sonclust::detail::checker
