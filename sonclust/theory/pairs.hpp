#pragma once

#include <cmath>
#include <numeric>
#include <span>

#include <sonclust/theory.hpp>

namespace sonclust::detail::theory {

/// Throws InputError unless the model is valid and multiplicative, and lambda positive and finite.
void require_problem(const Model& model, double lambda);

/// Calls body(e, i, j) for each edge of the complete graph, in order.
template <class Body>
void for_each_pair(const Model& model, const Body& body) {
  for (Index i = 0, e = 0; i < model.points.rows(); ++i) {
    for (Index j = i + 1; j < model.points.rows(); ++j) body(e++, i, j);
  }
}

inline double dot(std::span<const double> v, std::span<const double> w) {
  return std::inner_product(v.begin(), v.end(), w.begin(), 0.0);
}

inline double length(std::span<const double> v) { return std::sqrt(dot(v, v)); }

/// Scales v down to this length, if it is longer.
inline void shrink_to(double radius, std::span<double> v) {
  const double size = length(v);
  if (size <= radius) return;
  for (double& entry : v) entry *= radius / size;
}

}  // namespace sonclust::detail::theory
