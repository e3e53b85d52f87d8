#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "base/workers.hpp"
#include "solver/cholmod_session.hpp"
#include "solver/dense_cholesky.hpp"
#include "solver/library_threads.hpp"

namespace sonclust::detail {
namespace {

using Vector = std::vector<double>;

/// Symmetric, with a dominant diagonal.
Vector definite_matrix(Index order) {
  std::mt19937 random(1);
  Vector matrix(order * order);
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i < j; ++i) {
      matrix[j * order + i] = matrix[i * order + j] =
          std::uniform_real_distribution(-1.0, 1.0)(random);
    }
    matrix[j * order + j] = static_cast<double>(order);
  }
  return matrix;
}

/// The largest entry of matrix * x - side, for one of `count` sides stored row by row.
double largest_residual(const Vector& matrix, const Vector& x, const Vector& sides, Index count) {
  const Index order = std::ssize(x) / count;
  double largest = 0;
  for (Index k = 0; k < std::ssize(x); ++k) {
    double sum = -sides[k];
    for (Index j = 0; j < order; ++j)
      sum += matrix[k / count * order + j] * x[j * count + k % count];
    if (!(std::abs(sum) <= largest)) largest = std::abs(sum);
  }
  return largest;
}

Vector counting(Index size) {
  Vector values(size);
  std::iota(values.begin(), values.end(), 1.0);
  return values;
}

}  // namespace

TEST_CASE("workers run every task once, batch after batch") {
  for (const int threads : {1, 2, 5}) {
    Workers workers(threads);
    std::vector<int> runs(40);
    for (Index count = 0; count <= 40; ++count) workers.run(count, [&](Index k) { ++runs[k]; });
    for (int k = 0; k < 40; ++k) CHECK(runs[k] == 40 - k);
  }
}

TEST_CASE("the dense Cholesky factor solves, and does not depend on the threads") {
  const SerialLibraries serial;
  Workers one(1);
  Workers three(3);
  for (const Index order : {1, 128, 300}) {
    const Vector matrix = definite_matrix(order);
    Vector factor = matrix;
    Vector shared_factor = matrix;
    REQUIRE(dense_factorize(factor, order, one));
    REQUIRE(dense_factorize(shared_factor, order, three));
    CHECK(factor == shared_factor);
    for (const Index count : {1, 3}) {
      Vector x = counting(order * count);
      dense_solve(factor, order, x);
      CHECK(largest_residual(matrix, x, counting(order * count), count) < 1e-10);
    }
    for (const double spoiled : {-1.0, std::nan("")}) {
      factor = matrix;
      factor.back() = spoiled;
      CHECK_FALSE(dense_factorize(factor, order, three));
    }
  }
}

TEST_CASE("a CHOLMOD session solves, reports an indefinite matrix, and recovers") {
  constexpr Index kOrder = 70;
  const SerialLibraries serial;
  const Vector matrix = definite_matrix(kOrder);
  SymmetricPattern pattern{{0}, {}};
  Vector values;
  for (Index j = 0; j < kOrder; ++j) {
    for (Index i = j; i < kOrder; ++i) {
      pattern.rows.push_back(i);
      values.push_back(matrix[j * kOrder + i]);
    }
    pattern.column_starts.push_back(std::ssize(values));
  }
  std::vector<Index> backwards(kOrder);
  std::iota(backwards.rbegin(), backwards.rend(), 0);
  Vector indefinite = values;
  indefinite.back() = -1;

  for (const int method : {CHOLMOD_SIMPLICIAL, CHOLMOD_SUPERNODAL}) {
    CholmodSession session;
    session.common().supernodal = method;
    session.analyze(pattern, method == CHOLMOD_SIMPLICIAL ? backwards : std::vector<Index>());
    CHECK(session.factorize(pattern, indefinite) == (method == CHOLMOD_SIMPLICIAL));  // LDL'.
    REQUIRE(session.factorize(pattern, values));
    Vector x = counting(kOrder);
    session.solve(x);
    CHECK(largest_residual(matrix, x, counting(kOrder), 1) < 1e-10);
  }
}

}  // namespace sonclust::detail
