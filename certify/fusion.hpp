#pragma once

#include <algorithm>

#include "certify/findings.hpp"
#include "certify/problem.hpp"

namespace sonclust::detail::checker {

/// The multipliers of the inner edges, in a table with a row for every edge or for those alone.
struct InnerDelta {
  SplitMatrix table;
  bool has_outer_rows = false;

  bool is_zero(Index row) const {
    return table.low.rows() == 0 &&
           std::ranges::all_of(table.high.row(row), [](double v) { return v == 0; });
  }

  /// Calls visit(edge, its row in the table).
  template <class Real, class Visit>
  void for_each(const Problem<Real>& problem, Visit visit) const {
    Index inner = 0;
    problem.for_each_edge([&](Link edge) {
      if (problem.is_inner(edge)) visit(edge, has_outer_rows ? edge.number : inner++);
    });
  }
};

/// What the branches of a tree may be. Points that roomy edges join are a *block*, and a *bundle*
/// is all the edges with room between two blocks, which share a load in proportion to that room.
enum class Branches { edges, bundles };

/// Objects to each candidate unless it has a spanning tree in which every edge has more room,
/// w (lambda - |delta|), than the points on one of its two sides need in all.
template <class Real>
void check_fusion(const Problem<Real>& problem, const InnerDelta& delta, Balls<Real> need,
                  Findings& findings, Branches kind = Branches::edges);

/// An estimate, which proves nothing: for each candidate, the least ratio of a bundle's room to its
/// load. It is infinite if the candidate is one block.
std::vector<double> margins_of_bundles(const Problem<double>& problem, const InnerDelta& delta,
                                       Balls<double> need);

}  // namespace sonclust::detail::checker
