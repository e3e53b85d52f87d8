#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include <sonclust/model.hpp>

namespace sonclust::detail::checker {

/// The first row of this row's group. A row that is its own first row is called a point.
inline int first_row(const Model& model, int row) {
  return model.merged_into.empty() ? row : model.merged_into[row];
}

template <class Visit>
void for_each_point(const Model& model, Visit visit) {
  for (int i = 0; i < model.points.rows(); ++i) {
    if (first_row(model, i) == i) visit(i);
  }
}

/// An edge and its place in the model's order.
struct Link {
  Index number = 0;
  int i = 0;
  int j = 0;
};

/// Visits every edge, stored or not, in the model's order.
template <class Visit>
void for_each_edge(const Model& model, Visit visit) {
  Index number = 0;
  for (const Edge& edge : model.edges) visit(Link{number++, edge.i, edge.j});
  if (!model.multiplicative) return;
  for (int i = 0; i < model.points.rows(); ++i) {
    for (int j = i + 1; j < model.points.rows(); ++j) visit(Link{number++, i, j});
  }
}

/// Disjoint sets, each named by its least member.
class DisjointSets {
 public:
  explicit DisjointSets(Index size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  int find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  /// Returns whether the two were apart.
  bool join(int a, int b) {
    a = find(a);
    b = find(b);
    if (a > b) std::swap(a, b);
    parent_[b] = a;
    return a != b;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace sonclust::detail::checker
