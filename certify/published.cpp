// The test of Jiang and Vavasis, for the complete graph with w_ij = r_i r_j.

#include <vector>

#include "certify/checks.hpp"
#include "certify/fusion.hpp"
#include "certify/primal_dual.hpp"

namespace sonclust::detail::checker {
namespace {

/// The condition of Chiquet, Gutierrez and Rigaill: with g_i = a_i + sum_j r_j delta_ij inside a
/// candidate, it lies within one cluster if every q_ij = (g_i - g_j) / R - delta_ij is short.
template <class Real>
void check_cgr(const Problem<Real>& problem, const InnerDelta& deltas, Findings& findings) {
  Vector<Real> delta(problem.dimension);
  Vector<Real> move(problem.dimension);
  VectorSums<Real> moves = problem.sums(problem.rows);  // g_i - a_i
  deltas.for_each(problem, [&](Link edge, Index row) {
    delta.set_row(deltas.table, row);
    problem.project(delta);
    move = delta;
    move *= problem.point_weight[edge.j];
    moves.add(edge.i, move);
    delta *= problem.point_weight[edge.i];
    moves.subtract(edge.j, delta);
  });

  Vector<Real> q(problem.dimension);
  deltas.for_each(problem, [&](Link edge, Index row) {
    const int k = problem.labels[edge.i];
    q.set_difference({problem.model.points, no_low_part}, edge.i, edge.j);
    moves.read(edge.i, move);
    q += move;
    moves.read(edge.j, move);
    q -= move;
    q *= inverse(problem.candidate_weight[k]);
    delta.set_row(deltas.table, row);
    problem.project(delta);
    q -= delta;
    const Ball<Real> length = norm(q);
    findings.note(k, judge(length, problem.lambda), [&] {
      return Message(
          "fusion (CGR) of cluster {} fails at rows {} and {}: |q| is {} and must be below "
          "lambda, {}",
          k, Row{edge.i}, Row{edge.j}, to_text(length), to_text(problem.lambda));
    });
  });
}

/// A set known to lie within one cluster: a candidate that passed, or a point of one that did not.
template <class Real>
struct Piece {
  int label = 0;
  int row = 0;
  bool is_whole = false;
  Ball<Real> weight;
  Ball<Real> scatter;  ///< sum r_i |x_i - mean|^2
};

/// The whole candidates come first.
template <class Real>
std::vector<Piece<Real>> find_pieces(const Problem<Real>& problem, const Means<Real>& means,
                                     const Findings& findings) {
  Vector<Real> y(problem.dimension);
  Balls<Real> scatter(problem.candidates);
  for_each_point(problem.model, [&](int i) {
    means.from_point(problem.labels[i], i, y);
    scatter[problem.labels[i]] += problem.point_weight[i] * dot(y, y);
  });
  std::vector<Piece<Real>> pieces;
  for (int k = 0; k < problem.candidates; ++k) {
    if (!findings.is_proved(k)) continue;
    pieces.push_back({k, problem.first_point[k], true, problem.candidate_weight[k], scatter[k]});
  }
  for_each_point(problem.model, [&](int i) {
    const int k = problem.labels[i];
    if (!findings.is_proved(k)) pieces.push_back({k, i, false, problem.point_weight[i], 0});
  });
  return pieces;
}

/// Two pieces are in different clusters if the scatter D of their union exceeds twice the gap.
template <class Real>
void check_separation(const Problem<Real>& problem, const Means<Real>& means, Ball<Real> twice_gap,
                      Findings& findings) {
  const std::vector<Piece<Real>> pieces = find_pieces(problem, means, findings);
  Vector<Real> y(problem.dimension);
  for (auto p = pieces.begin(); p != pieces.end() && p->is_whole; ++p) {
    for (auto q = p + 1; q != pieces.end(); ++q) {
      if (q->is_whole) {
        means.from_mean(p->label, q->label, y);
      } else {
        means.from_point(p->label, q->row, y);
      }
      const Ball<Real> reduced_weight = p->weight * inverse(p->weight + q->weight) * q->weight;
      const Ball<Real> scatter = p->scatter + q->scatter + reduced_weight * dot(y, y);
      const Outcome outcome = judge(twice_gap, scatter);
      const auto explain = [&] {
        return Message(
            "separation of clusters {} and {} fails at rows {} and {}: the scatter D is {} and "
            "must exceed twice the gap, {}",
            p->label, q->label, Row{p->row}, Row{q->row}, to_text(scatter), to_text(twice_gap));
      };
      findings.note(p->label, outcome, explain);
      if (q->is_whole) findings.note(q->label, outcome, explain);
    }
  }
}

}  // namespace

template <class Real>
Findings check(const Model& model, const Proof& proof, const PublishedWitness& witness,
               Workers& workers) {
  const PrimalDual& point = witness.point;
  const Problem<Real> problem(model, proof, workers);
  Findings findings(proof, /*all_or_nothing=*/false);
  check_cgr(problem, {{point.delta, point.delta_low}, /*has_outer_rows=*/true}, findings);
  const Balls<Real> radii = gap_radii(problem, point);
  const Ball<Real> rho = radii.front();  // There is one component.
  check_separation(problem, Means<Real>(problem, {point.x, point.x_low}), rho * rho, findings);
  locate_centroids(problem, {point.x, point.x_low}, radii, findings);
  return findings;
}

template Findings check<double>(const Model&, const Proof&, const PublishedWitness&, Workers&);
template Findings check<Binary128>(const Model&, const Proof&, const PublishedWitness&, Workers&);

}  // namespace sonclust::detail::checker
