#pragma once

// One check for each kind of witness, in double or in Wide. Each takes for granted a valid model, a
// proof of the right shape with finite numbers, and StandardArithmetic. verify() sees to those.

#include <sonclust/certificate.hpp>

#include "certify/findings.hpp"

namespace sonclust::detail::checker {

Findings check_exact(const Model& model, const Proof& proof);

template <class Real>
Findings check(const Model& model, const Proof& proof, const PolishedWitness& witness);

template <class Real>
Findings check(const Model& model, const Proof& proof, const PublishedWitness& witness);

template <class Real>
Findings check(const Model& model, const Proof& proof, const PartialWitness& witness);

}  // namespace sonclust::detail::checker
