#pragma once

#include <memory>
#include <vector>

#include "base/workers.hpp"
#include "sonclust/model/all_distances.hpp"
#include "sonclust/model/sparse_rows.hpp"

// Indexes that find, for a new row, the nearest of some fixed ones. A tie goes to the lower row.
// But if the queries are the fixed rows themselves, each finds itself: on a user's own graph,
// identical rows can lie in different clusters.
namespace sonclust::detail {

class NearestDenseRows {
 public:
  explicit NearestDenseRows(const Matrix& rows);
  NearestDenseRows(const NearestDenseRows&) = delete;
  NearestDenseRows& operator=(const NearestDenseRows&) = delete;
  ~NearestDenseRows();

  /// A query with NaN in it is measured on its other features.
  std::vector<int> find(Matrix queries, Workers& workers) const;

 private:
  class Tree;

  int find_despite_gaps(std::span<const double> query) const;

  AllDistances rows_;
  std::unique_ptr<Tree> tree_;  // Empty if there are too many features for a tree to help.
};

class NearestSparseRows {
 public:
  /// The rows, and the queries below, are as tidy_rows() leaves them.
  explicit NearestSparseRows(SparseMatrix rows);

  std::vector<int> find(SparseMatrix queries, Workers& workers) const;

 private:
  int exponent_;
  SparseMatrix rows_;  // Times 2^-exponent.
  SparseProducts products_;
};

}  // namespace sonclust::detail
