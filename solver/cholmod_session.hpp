#pragma once

#include <cholmod.h>

#include <span>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// The lower triangle of a symmetric matrix in compressed columns, with rows sorted in each column.
/// Entries above the diagonal are ignored.
struct SymmetricPattern {
  std::vector<Index> column_starts;
  std::vector<Index> rows;

  Index order() const { return std::ssize(column_starts) - 1; }
};

/// CHOLMOD's settings and one factor, in its 64-bit family of calls. This is the one place where
/// its ways of failing are translated.
class CholmodSession {
 public:
  CholmodSession();
  CholmodSession(const CholmodSession&) = delete;
  CholmodSession& operator=(const CholmodSession&) = delete;
  ~CholmodSession();

  cholmod_common& common() { return common_; }
  /// Valid after analyze().
  cholmod_factor& factor() { return *factor_; }

  /// Finds the factor's pattern, with this ordering or else with the ones set in common().
  /// Throws std::bad_alloc if memory runs out.
  void analyze(const SymmetricPattern& pattern, std::span<const Index> ordering = {});

  /// False on a numerical failure, which CHOLMOD itself reports as success. A NaN can still pass,
  /// so callers check their solutions. Throws std::bad_alloc if memory runs out.
  bool factorize(const SymmetricPattern& pattern, std::span<const double> values);

  /// Solves in place for sides that are stored one after another.
  void solve(std::span<double> sides);

 private:
  void throw_if_fatal() const;

  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
  cholmod_dense* solution_ = nullptr;
  cholmod_dense* work_y_ = nullptr;
  cholmod_dense* work_e_ = nullptr;
};

}  // namespace sonclust::detail
