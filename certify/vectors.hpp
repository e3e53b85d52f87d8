#pragma once

// Vectors of balls. Results go to a vector that the caller owns, since these run once an edge.

#include <span>
#include <vector>

#include <sonclust/matrix.hpp>

#include "certify/ball.hpp"

namespace sonclust::detail::checker {

template <class Real>
using Vector = std::vector<Ball<Real>>;

template <class Real>
Ball<Real> dot(const Vector<Real>& a, const Vector<Real>& b) {
  Ball<Real> sum = a[0] * b[0];
  for (Index c = 1; c < std::ssize(a); ++c) sum += a[c] * b[c];
  return sum;
}

template <class Real>
Ball<Real> norm(const Vector<Real>& a) {
  return sqrt(dot(a, a));
}

template <class Real>
void scale(Vector<Real>& a, Ball<Real> factor) {
  for (Ball<Real>& entry : a) entry = entry * factor;
}

/// A table whose entries are the exact sums high + low. An empty `low` stands for zeros.
struct SplitMatrix {
  const Matrix& high;
  const Matrix& low;

  template <class Real>
  void read(Index i, Vector<Real>& out) const {
    for (Index c = 0; c < high.cols(); ++c) out[c] = high(i, c);
    add_low(i, out);
  }

  /// Row i less row j. The high parts cancel first, so that close rows lose nothing.
  template <class Real>
  void difference(Index i, Index j, Vector<Real>& out) const {
    for (Index c = 0; c < high.cols(); ++c) {
      out[c] = Ball<Real>(high(i, c)) - high(j, c);
      if (low.rows() > 0) out[c] += Ball<Real>(low(i, c)) - low(j, c);
    }
  }

  /// Row i less a point.
  template <class Real>
  void offset(Index i, std::span<const double> point, Vector<Real>& out) const {
    for (Index c = 0; c < high.cols(); ++c) out[c] = Ball<Real>(high(i, c)) - point[c];
    add_low(i, out);
  }

  template <class Real>
  void add_low(Index i, Vector<Real>& out) const {
    if (low.rows() == 0) return;
    for (Index c = 0; c < high.cols(); ++c) out[c] += low(i, c);
  }
};

/// A sum of vectors for each point or candidate.
template <class Real>
class VectorSums {
 public:
  VectorSums(Index count, Index dimension) : dimension_(dimension), sums_(count * dimension) {}

  void add(Index i, Ball<Real> factor, const Vector<Real>& term) {
    for (Index c = 0; c < dimension_; ++c) sums_[i * dimension_ + c] += factor * term[c];
  }

  void add(Index i, const Vector<Real>& term) {
    for (Index c = 0; c < dimension_; ++c) sums_[i * dimension_ + c] += term[c];
  }

  /// Adds at i and subtracts at j, as an edge does.
  void add_opposed(Index i, Index j, Ball<Real> factor, const Vector<Real>& term) {
    for (Index c = 0; c < dimension_; ++c) {
      const Ball<Real> product = factor * term[c];
      sums_[i * dimension_ + c] += product;
      sums_[j * dimension_ + c] += -product;
    }
  }

  void read(Index i, Vector<Real>& out) const {
    for (Index c = 0; c < dimension_; ++c) out[c] = sums_[i * dimension_ + c].total();
  }

 private:
  Index dimension_;
  std::vector<Sum<Real>> sums_;
};

}  // namespace sonclust::detail::checker
