// The test for a nearby table. Whatever the forces leave of a point's optimality condition, moving
// its data by that load over its weight makes the condition hold exactly.

#include "certify/balance.hpp"
#include "certify/checks.hpp"

namespace sonclust::detail::checker {
namespace {

/// Each candidate's row of the table is that of its first point.
Matrix first_rows(const Matrix& table, std::span<const int> first_points) {
  if (table.rows() == 0) return {};
  Matrix rows(std::ssize(first_points), table.cols());
  for (Index k = 0; const int i : first_points)
    std::ranges::copy(table.row(i), rows.row(k++).begin());
  return rows;
}

template <class Real>
void check_connected(const Problem<Real>& problem, Findings& findings) {
  DisjointSets parts(problem.rows);
  problem.for_each_edge([&](Link edge) {
    if (problem.is_inner(edge)) parts.join(edge.i, edge.j);
  });
  for_each_point(problem.model, [&](int i) {
    const int k = problem.labels[i];
    if (parts.find(i) == problem.first_point[k]) return;
    findings.note(k, Outcome::failed, [&] {
      return Message("no path inside cluster {} joins rows {} and {}", k,
                     Row{problem.first_point[k]}, Row{i});
    });
  });
}

/// For each point, the length of its load over its weight. Neighbours that may coincide are noted.
template <class Real>
Balls<Real> shifts_of(const Problem<Real>& problem, const PrimalDual& point, Findings& findings) {
  Balance<Real> balance(problem, findings);
  balance.add_pulls(
      {first_rows(point.x, problem.first_point), first_rows(point.x_low, problem.first_point)});
  balance.add_inner_flow({{point.delta, point.delta_low}, /*has_outer_rows=*/true});
  Balls<Real> shifts(problem.rows);
  Vector<Real> load(problem.dimension);
  for_each_point(problem.model, [&](int i) {
    balance.loads().read(i, load);
    shifts[i] = norm(load) * inverse(problem.point_weight[i]);
  });
  return shifts;
}

}  // namespace

template <class Real>
Findings check_nearby(const Model& model, const Proof& proof, const PartialWitness& witness,
                      Workers& workers) {
  const Problem<Real> problem(model, proof, workers);
  Findings findings(problem.candidates);
  check_connected(problem, findings);
  const Balls<Real> shifts = shifts_of(problem, witness.point, findings);
  const double claimed = proof.nearby_shift.value_or(0);
  for_each_point(model, [&](int i) {
    findings.note(problem.labels[i], judge<Real>(shifts[i], claimed), [&] {
      return Message(
          "row {} would have to move by {}, and the nearby table is said to be within {}", Row{i},
          to_text(shifts[i]), claimed);
    });
  });
  return findings;
}

template Findings check_nearby<double>(const Model&, const Proof&, const PartialWitness&, Workers&);
template Findings check_nearby<Binary128>(const Model&, const Proof&, const PartialWitness&,
                                          Workers&);

double estimate_shift(const Model& model, const Proof& proof, Workers& workers) {
  const StandardArithmetic arithmetic;
  const PrimalDual& point = std::get<PartialWitness>(proof.witness).point;
  const auto largest = [&]<class Real>(Real /*any*/) {
    Findings ignored(static_cast<int>(proof.claimed.size()));
    long double bound = 0;
    for (const Ball<Real>& shift :
         shifts_of(Problem<Real>(model, proof, workers), point, ignored)) {
      bound = std::max<long double>(bound, shift.bound());
    }
    return bound;
  };
  // Double cannot see a shift whose square underflows, or data whose squares overflow.
  const long double in_double = largest(double());
  return static_cast<double>(in_double > 1e-100 && in_double < 1e100 ? in_double
                                                                     : largest(Binary128()));
}

}  // namespace sonclust::detail::checker
