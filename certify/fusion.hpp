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

/// Objects to each candidate unless it has a spanning tree in which every edge has more room,
/// w (lambda - |delta|), than the points on one of its two sides need in all.
template <class Real>
void check_fusion(const Problem<Real>& problem, const InnerDelta& delta, Balls<Real> need,
                  Findings& findings);

/// An estimate, which proves nothing: for each candidate, the largest share of these needs, up to
/// 1, with which it would pass.
std::vector<double> shares_carried(const Problem<double>& problem, const InnerDelta& delta,
                                   Balls<double> need);

}  // namespace sonclust::detail::checker
