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

}  // namespace sonclust::detail::checker
