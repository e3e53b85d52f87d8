#pragma once

#include <vector>

#include "certify/findings.hpp"
#include "certify/fusion.hpp"
#include "certify/problem.hpp"

namespace sonclust::detail::checker {

/// The forces on each point, from which the polished test and the one-candidate rule both argue.
///
/// The caller has approximate positions, and later finds a number rho such that each lies within
/// rho / sqrt(its weight) of the exact one. Every doubt is a multiple of rho, so one pass over the
/// edges gathers the multiples before rho is known.
template <class Real>
class Balance {
 public:
  Balance(const Problem<Real>& problem, Findings& findings)
      : problem_(problem),
        findings_(findings),
        candidate_reach_(problem.candidates),
        load_(problem.rows, problem.dimension),
        doubt_(problem.rows),
        closest_(problem.candidates) {
    for (int k = 0; k < problem.candidates; ++k) {
      candidate_reach_[k] = inverse(sqrt(problem.candidate_weight[k]));
    }
  }

  /// 1 / sqrt(R_k).
  Ball<Real> candidate_reach(int k) const { return candidate_reach_[k]; }
  const VectorSums<Real>& loads() const { return load_; }

  /// The pull r_i (c - a_i) of a point's own data, given c - a_i.
  void add_point(int i, const Vector<Real>& offset) {
    load_.add(i, problem_.point_weight[i], offset);
    doubt_[i] += problem_.point_weight[i] * candidate_reach_[problem_.labels[i]];
  }

  /// The pull lambda w y / |y| of an edge between candidates. The exact y is within rho * reach.
  void add_outer_edge(Link edge, const Vector<Real>& y, Ball<Real> reach) {
    const Ball<Real> length = norm(y);
    const Ball<Real> per_length = inverse(length);
    const Ball<Real> stiffness = problem_.lambda * problem_.weight(edge) * per_length;
    load_.add_opposed(edge.i, edge.j, stiffness, y);
    const Ball<Real> doubt = stiffness * (reach + reach);
    const Ball<Real> closeness = reach * per_length;
    for (const int end : {edge.i, edge.j}) {
      const int k = problem_.labels[end];
      if (problem_.point_count[k] > 1) doubt_[end] += doubt;
      Closest& closest = closest_[k];
      if (closeness.mid > closest.closeness.mid) closest.edge = edge;
      closest.closeness = max(closest.closeness, closeness);
      if (length.is_positive()) continue;
      findings_.note(k, Outcome::undecided, [&] {
        return separation_failure(edge) + fmt::format("its ends are {} apart", to_text(length));
      });
    }
  }

  /// Objects to each candidate that might share its exact position with a neighbour.
  void check_separation(const Vector<Real>& rho) {
    for (int k = 0; k < problem_.candidates; ++k) {
      const Closest& closest = closest_[k];
      const Ball<Real> ratio = rho[k] * closest.closeness;
      findings_.note(k, judge<Real>(ratio, 1), [&] {
        return separation_failure(closest.edge) +
               fmt::format(
                   "the error bound on its ends, over their distance, is {} and must be "
                   "below 1 (rho is {})",
                   to_text(ratio), to_text(rho[k]));
      });
    }
  }

  /// Takes off the loads what the inner edges already carry.
  void add_inner_flow(const InnerDelta& delta) {
    Vector<Real> multiplier(problem_.dimension);
    delta.for_each(problem_, [&](Link edge, Index row) {
      delta.table.read(row, multiplier);
      problem_.project(multiplier);
      load_.add_opposed(edge.j, edge.i, problem_.weight(edge), multiplier);
    });
  }

  /// For each point of a larger candidate, a bound on the load left over at the exact positions.
  Vector<Real> needs(const Vector<Real>& rho) const {
    Vector<Real> need(problem_.rows);
    Vector<Real> load(problem_.dimension);
    for_each_point(problem_.model, [&](int i) {
      const int k = problem_.labels[i];
      if (problem_.point_count[k] == 1) return;
      load_.read(i, load);
      need[i] = norm(load) + rho[k] * doubt_[i];
    });
    return need;
  }

 private:
  /// The largest reach / |y| over the edges that leave a candidate, and where to point the user.
  struct Closest {
    Ball<Real> closeness;
    Link edge;
  };

  std::string separation_failure(Link edge) const {
    return fmt::format(
        "separation of clusters {} and {} fails at the edge between rows {} and {}: ",
        problem_.labels[edge.i], problem_.labels[edge.j], edge.i, edge.j);
  }

  const Problem<Real>& problem_;
  Findings& findings_;
  Vector<Real> candidate_reach_;
  VectorSums<Real> load_;
  Vector<Real> doubt_;  ///< Over rho.
  std::vector<Closest> closest_;
};

}  // namespace sonclust::detail::checker
