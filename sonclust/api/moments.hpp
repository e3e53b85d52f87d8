#pragma once

#include <span>
#include <vector>

#include <sonclust/description.hpp>

#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {

/// The rows of each cluster, and what each row weighs.
struct Membership {
  Groups rows;
  std::vector<double> weights;

  int clusters() const { return rows.keys(); }
};

/// An analysis of variance. The sums of squares are long, since those of doubles can overflow.
struct Variation {
  Moments moments;
  std::vector<long double> between;  ///< For each column.
  std::vector<long double> total;
};

Variation analyse_variance(const Matrix& values, const Membership& members);

/// The share, or 0 if there is no whole.
double share_of(long double part, long double whole);

}  // namespace sonclust::detail
