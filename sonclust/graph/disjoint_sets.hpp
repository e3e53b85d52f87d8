#pragma once

#include <utility>
#include <vector>

namespace sonclust::detail {

/// A partition of 0, ..., n - 1 under unions, by size and with path halving.
class DisjointSets {
 public:
  explicit DisjointSets(int n) : parent_(n, -1) {}

  /// The member that stands for the set of k.
  int find(int k) {
    while (parent_[k] >= 0) {
      const int parent = parent_[k];
      if (parent_[parent] < 0) return parent;
      k = parent_[k] = parent_[parent];
    }
    return k;
  }

  /// Joins the sets of a and b, and says whether they were apart.
  bool unite(int a, int b) {
    a = find(a);
    b = find(b);
    if (a == b) return false;
    if (parent_[a] > parent_[b]) std::swap(a, b);
    parent_[a] += parent_[b];
    parent_[b] = a;
    return true;
  }

  /// Gives each member the number of its set, counting from 0 by first appearance, and returns the
  /// number of sets.
  int number(std::vector<int>& labels) {
    labels.assign(parent_.size(), -1);
    int count = 0;
    for (int k = 0; k < std::ssize(parent_); ++k) {
      const int root = find(k);
      if (labels[root] < 0) labels[root] = count++;
      labels[k] = labels[root];
    }
    return count;
  }

 private:
  std::vector<int> parent_;  ///< For a root, minus the size of its set.
};

}  // namespace sonclust::detail
