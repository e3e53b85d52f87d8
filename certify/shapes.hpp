#pragma once

// The rules on shapes and finite numbers, which every test takes for granted. Each function throws
// InputError on the first that is broken.

#include <sonclust/certificate.hpp>

namespace sonclust::detail::checker {

/// A label for each row, which is meant to be below the count.
struct Labelling {
  const std::vector<int>& labels;
  Index count = 0;
};

void validate_labels(const Model& model, const Labelling& labelling);

// These need valid labels.
void validate_witness(const Model& model, const Labelling& labelling, double lambda,
                      const Witness& witness);
/// The order of the stations and knots, and what the interval test reads of them.
void validate_interval(const Model& model, const Labelling& labelling, const RangeProof& range);

}  // namespace sonclust::detail::checker
