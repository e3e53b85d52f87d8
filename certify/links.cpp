#include "certify/links.hpp"

#include <map>
#include <utility>

#include "certify/checks.hpp"

namespace sonclust::detail::checker {
namespace {

template <class Real>
Ball<Real> min(Ball<Real> a, Ball<Real> b) {
  return -max(-a, -b);
}

/// The shares of the first station and of the last, in what is interpolated at a knot between them.
template <class Real, class Pose>
std::pair<Ball<Real>, Ball<Real>> shares_at(const Pose& knot, const Pose& first, const Pose& last) {
  const Ball<Real> per_span = inverse(Ball<Real>(last.lambda) - first.lambda);
  return {(Ball<Real>(last.lambda) - knot.lambda) * per_span,
          (Ball<Real>(knot.lambda) - first.lambda) * per_span};
}

}  // namespace

template <class Real>
Links<Real>::Links(const Problem<Real>& problem)
    : problem_(problem), moments_(problem.candidates, Vector<Real>(problem.dimension)) {
  const auto reach = [&](int k) { return inverse(sqrt(problem.candidate_weight[k])); };
  std::map<std::pair<int, int>, Index> places;
  problem.for_each_edge([&](Link edge) {
    const auto [k, l] = std::minmax(problem.labels[edge.i], problem.labels[edge.j]);
    if (k == l) return;
    const auto [place, is_new] = places.try_emplace({k, l}, std::ssize(pairs_));
    if (is_new) pairs_.push_back({k, l, 0, reach(k) + reach(l), edge});
    pairs_[place->second].weight += problem.weight(edge);
  });
  VectorSums<Real> moments = problem.sums(problem.candidates);
  Vector<Real> term(problem.dimension);
  for_each_point(problem.model, [&](int i) {
    const int k = problem.labels[i];
    term.set_difference({problem.model.points, no_low_part}, problem.first_point[k], i);
    term *= problem.point_weight[i];
    moments.add(k, term);
  });
  for (int k = 0; k < problem.candidates; ++k) moments.read(k, moments_[k]);
}

template <class Real>
Ball<Real> Links<Real>::dual_norm(const Balls<Real>& terms) const {
  Ball<Real> sum;
  for (int k = 0; k < problem_.candidates; ++k)
    sum += terms[k] * terms[k] * inverse(problem_.candidate_weight[k]);
  return sqrt(sum);
}

template <class Real>
auto Links<Real>::pose(double lambda, const SplitMatrix& centroids) const -> Pose {
  Pose pose{lambda, {}, {}, {}};
  Vector<Real> y(problem_.dimension);
  std::vector<Vector<Real>> gradient = moments_;
  for (int k = 0; k < problem_.candidates; ++k) {
    y.set_offset(centroids, k, problem_.model.points.row(problem_.first_point[k]));
    y *= problem_.candidate_weight[k];
    gradient[k] += y;
  }
  for (const Pair& pair : pairs_) {
    y.set_difference(centroids, pair.k, pair.l);
    y *= inverse(pose.lengths.emplace_back(norm(y)));
    pose.directions.push_back(y);
    y *= pair.weight * lambda;
    gradient[pair.k] += y;
    gradient[pair.l] -= y;
  }
  Balls<Real> sizes;
  for (const Vector<Real>& entry : gradient) sizes.push_back(norm(entry));
  pose.rho = dual_norm(sizes);
  return pose;
}

template <class Real>
auto Links<Real>::pose(const Station& station) const -> Pose {
  const auto& witness = std::get<PolishedWitness>(station.witness);
  Pose result = pose(station.lambda, {witness.centroids, witness.centroids_low});
  result.tolerances = station.tolerances;
  return result;
}

template <class Real>
auto Links<Real>::bound_step(const Pose& lower, const Pose& upper) const -> Step {
  Step step;
  Balls<Real> bends;  // mu: how far a direction strays from the interpolated force, over lambda.
  Balls<Real> imbalance(problem_.candidates);
  Vector<Real> change(problem_.dimension);
  for (Index m = 0; const Pair& pair : pairs_) {
    change = upper.directions[m];
    change -= lower.directions[m];
    const Ball<Real> turn = norm(change);  // D
    const Ball<Real> sag = turn * turn * 0.25;
    const Ball<Real> p = sqrt(upper.lengths[m] * lower.lambda);
    const Ball<Real> q = sqrt(lower.lengths[m] * upper.lambda);
    const Ball<Real> bend = sag + turn * max(p - q, q - p) * inverse(p + q);
    step.least_lengths.push_back(min(lower.lengths[m], upper.lengths[m]) * (1 - sag));
    bends.push_back(bend);
    imbalance[pair.k] += pair.weight * bend;
    imbalance[pair.l] += pair.weight * bend;
    ++m;
  }
  step.rho = max(lower.rho, upper.rho) + upper.lambda * dual_norm(imbalance);
  for (Index m = 0; const Pair& pair : pairs_) {
    const Ball<Real> length = step.least_lengths[m];
    const Ball<Real> stiffness =
        max(length * inverse(2 * pair.reach), sqrt(2 * pair.weight * lower.lambda * length));
    step.errors.push_back(upper.lambda * (bends[m] + step.rho * inverse(stiffness)));
    ++m;
  }
  return step;
}

template <class Real>
Balls<Real> Links<Real>::deviations(const Pose& knot, const Pose& first, const Pose& last) const {
  const auto [of_first, of_last] = shares_at<Real>(knot, first, last);
  Balls<Real> result;
  Vector<Real> deviation(problem_.dimension);
  Vector<Real> term(problem_.dimension);
  for (Index m = 0; m < std::ssize(pairs_); ++m) {
    const auto force = [&](const Pose& pose, Ball<Real> share) -> const Vector<Real>& {
      term = pose.directions[m];
      term *= share * pose.lambda;
      return term;
    };
    deviation = force(knot, 1);
    deviation -= force(first, of_first);
    deviation -= force(last, of_last);
    result.push_back(norm(deviation));
  }
  return result;
}

template <class Real>
Ball<Real> Links<Real>::tolerance(int candidate, const Pose& knot, const Pose& first,
                                  const Pose& last) const {
  const auto [of_first, of_last] = shares_at<Real>(knot, first, last);
  return of_first * first.tolerances[candidate] + of_last * last.tolerances[candidate];
}

template <class Real>
void Links<Real>::check_step(const Pose& lower, const Pose& upper, const Pose& first,
                             const Pose& last, Findings& findings) const {
  const Step step = bound_step(lower, upper);
  const auto between = [&](const auto& pair) {
    return Message("from lambda {} to {}, at the edge between rows {} and {}", lower.lambda,
                   upper.lambda, Row{pair.edge.i}, Row{pair.edge.j});
  };
  for (Index m = 0; const auto& pair : pairs_) {
    const Ball<Real> doubt = step.rho * pair.reach;
    const Ball<Real> length = step.least_lengths[m++];
    findings.note(pair.k, judge(doubt, length), [&] {
      return Message(
          "separation of clusters {} and {} fails {}: their distance is only known to be {}, and "
          "must exceed its error bound, {}",
          pair.k, pair.l, between(pair), to_text(length), to_text(doubt));
    });
  }
  if (findings.is_lost()) return;
  for (const Pose* knot : {&lower, &upper}) {
    const Balls<Real> deviation = deviations(*knot, first, last);
    for (Index m = 0; const auto& pair : pairs_) {
      const Ball<Real> off = deviation[m] + step.errors[m];
      ++m;
      for (const int k : {pair.k, pair.l}) {
        if (!can_split(k)) continue;
        const Ball<Real> allowed = tolerance(k, *knot, first, last);
        findings.note(k, judge(off, allowed), [&] {
          return Message(
              "cluster {} may come apart {}: the force there may be {} from that of the stations, "
              "and its tolerance is {}",
              k, between(pair), to_text(off), to_text(allowed));
        });
      }
    }
  }
}

template <class Real>
bool Links<Real>::strays(const Pose& knot, const Pose& first, const Pose& last,
                         double share) const {
  const Balls<Real> deviation = deviations(knot, first, last);
  for (Index m = 0; const Pair& pair : pairs_) {
    for (const int k : {pair.k, pair.l}) {
      if (can_split(k) && !surely_less(deviation[m], share * tolerance(k, knot, first, last)))
        return true;
    }
    ++m;
  }
  return false;
}

template <class Real>
Findings check_links(const Model& model, const RangeProof& range, Workers& workers) {
  const auto candidates = static_cast<int>(range.stations[0].tolerances.size());
  const Problem<Real> problem(model, range.labels, candidates, 0, workers);
  const Links<Real> links(problem);
  Findings findings(candidates);
  auto knot = range.knots.begin();
  auto first = links.pose(range.stations[0]);
  for (const Station& station : std::span(range.stations).subspan(1)) {
    auto last = links.pose(station);
    auto lower = first;
    for (; knot != range.knots.end() && knot->lambda < station.lambda; ++knot) {
      problem.checkpoint();
      auto upper = links.pose(*knot);
      links.check_step(lower, upper, first, last, findings);
      lower = std::move(upper);
    }
    links.check_step(lower, last, first, last, findings);
    first = std::move(last);
  }
  return findings;
}

template class Links<double>;
template Findings check_links<double>(const Model&, const RangeProof&, Workers&);
template Findings check_links<Binary128>(const Model&, const RangeProof&, Workers&);

}  // namespace sonclust::detail::checker
