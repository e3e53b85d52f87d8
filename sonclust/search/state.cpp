#include "sonclust/search/state.hpp"

#include <algorithm>
#include <utility>

#include "base/large_vector.hpp"
#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/graph/vectors.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

void scale_multipliers(std::vector<double>& delta, int dimension, double factor) {
  for (double& entry : delta) entry *= factor;
  for (std::size_t at = 0; factor > 1 && at < delta.size(); at += dimension) {
    make_room(&delta[at], dimension, tuning::kRoomOfDoubtfulFlow);
  }
}

}  // namespace

SearchState::SearchState(Problem& problem, Partition pieces)
    : problem_(&problem),
      contraction_(contract(problem, std::move(pieces))),
      coarse_(solution_at_data(contracted())),
      open_(contracted().nodes(), true) {}

SearchState::SearchState(Problem& problem, Solution guess, bool is_solved)
    : problem_(&problem),
      contraction_(contract(problem, guess.partition)),
      coarse_(average(problem, contraction_, guess)),
      open_(contracted().nodes(), !is_solved),
      flows_(std::move(guess.delta)),
      began_solved_(is_solved) {}

Clusters SearchState::clusters() const {
  return {compose(pieces(), coarse_.partition),
          polished_clusters(coarse_, problem_->dimension).centroids};
}

Solution SearchState::solution() const {
  Solution solution{{}, {}, flows_, {}};
  lift(*problem_, contraction_, coarse_, solution);
  return solution;
}

void SearchState::set_lambda(double lambda) {
  const double old_scale = contracted().strength.scale;
  problem_->strength.set_lambda(lambda);
  contraction_.problem.strength = problem_->strength;
  const double factor = old_scale / problem_->strength.scale;
  if (factor == 1) return;
  began_solved_ = false;
  routed_in_.clear();
  scale_multipliers(flows_, problem_->dimension, factor);
  if (factor > 1) trail_ = {};
  scale_multipliers(coarse_.delta, problem_->dimension, factor);
  if (factor > 1) open_.assign(open_.size(), true);  // Candidates may come apart.
}

void SearchState::advance(double lambda) {
  const double scale = contracted().strength.scale;
  set_lambda(lambda);
  const double next = problem_->strength.scale;
  if (wirings_ && scale < next) extrapolate_flows(scale, next);
  merge();
}

// While a partition lasts, its forces are nearly affine in lambda. So a secant step leaves loads of
// the second order, which the spanning tree alone can often carry.
void SearchState::extrapolate_flows(double scale, double next) {
  const std::vector<double> before = std::exchange(trail_.flows, flows_);
  const double last_step = scale - std::exchange(trail_.scale, scale);
  if (before.size() != flows_.size() || !(next - scale < tuning::kLongestSecant * last_step))
    return;
  const double reach = (next - scale) / last_step;
  with_dimension(problem_->dimension, [&](auto d) {
    for (Index e = 0; e < problem_->edges(); ++e) {
      if (contraction_.edge_of[e] >= 0) continue;
      double* flow = &flows_[e * d];
      const double room = room_of(flow, d);
      for (int k = 0; k < d; ++k) flow[k] += reach * (flow[k] - scale / next * before[e * d + k]);
      make_room(flow, d, tuning::kRoomKeptBySecant * room);
    }
  });
}

void SearchState::adopt(Solution coarse) {
  began_solved_ = false;
  coarse_ = std::move(coarse);
  coarse_.delta_low.clear();
  open_.assign(open_.size(), false);
}

void SearchState::merge() {
  if (coarse_.partition.count == contracted().nodes()) return;
  Contraction merged = contract(contracted(), coarse_.partition);
  coarse_ = average(contracted(), merged, coarse_);
  for (Index& image : contraction_.edge_of) image = image < 0 ? -1 : merged.edge_of[image];
  contraction_.parts = compose(contraction_.parts, merged.parts);
  contraction_.problem = std::move(merged.problem);
  open_.assign(contracted().nodes(), false);
  routed_in_.clear();
}

void SearchState::split(const std::vector<int>& parts) {
  const Graph& graph = problem_->graph;
  const Index d = problem_->dimension;
  const Partition old_pieces = pieces();
  std::vector<bool> opened(coarse_.partition.count, false);
  for (int i = 0; i < graph.nodes; ++i) {
    if (parts[i] != 0) opened[coarse_.partition[old_pieces[i]]] = true;
  }
  began_solved_ = false;
  contraction_ = {};
  contraction_ = contract(*problem_, components(graph, [&](Index e) {
    return is_inner(graph, old_pieces, e) && parts[graph.from[e]] == parts[graph.to[e]];
  }));

  Partition origin{first_members(pieces()), old_pieces.count};  // Each new piece's old one.
  for (int& entry : origin.labels) entry = old_pieces[entry];
  open_.clear();
  routed_in_.clear();
  for (const int old : origin.labels) {
    const int candidate = coarse_.partition[old];
    open_.push_back(opened[candidate]);
    routed_in_.push_back(opened[candidate] ? -1 : candidate);
  }
  coarse_ = {compose(origin, coarse_.partition),
             expand(coarse_.x, origin, problem_->dimension),
             average(*problem_, contraction_, flows_),
             {}};
  for (Index e = 0; e < graph.edges(); ++e) {
    if (contraction_.edge_of[e] >= 0 || parts[graph.from[e]] == 0) continue;
    make_room(&flows_[e * d], d, tuning::kRoomOfDoubtfulFlow);
  }
}

std::vector<bool> SearchState::find_unchanged() const {
  std::vector<bool> unchanged(contracted().nodes(), false);
  if (routed_in_.empty()) return unchanged;
  // A connected candidate is the same as before if no edge at it has changed sides.
  const Graph& graph = contracted().graph;
  const Partition& candidate = coarse_.partition;
  std::vector<bool> changed(candidate.count, false);
  for (Index e = 0; e < graph.edges(); ++e) {
    const int name = routed_in_[graph.from[e]];
    if ((name >= 0 && name == routed_in_[graph.to[e]]) == is_inner(graph, candidate, e)) continue;
    changed[candidate[graph.from[e]]] = changed[candidate[graph.to[e]]] = true;
  }
  for (int piece = 0; piece < graph.nodes; ++piece) {
    unchanged[piece] = routed_in_[piece] >= 0 && !changed[candidate[piece]];
  }
  return unchanged;
}

std::vector<bool> SearchState::hand_down() {
  std::vector<bool> unchanged = find_unchanged();
  const Graph& graph = contracted().graph;
  std::vector<bool> is_kept(graph.edges());
  for (Index e = 0; e < graph.edges(); ++e) {
    is_kept[e] = unchanged[graph.from[e]] && is_inner(graph, coarse_.partition, e);
  }
  if (flows_.empty()) flows_ = large_vector<double>(problem_->size());
  with_dimension(problem_->dimension, [&](auto d) {
    for (Index e = 0; e < problem_->edges(); ++e) {
      const Index image = contraction_.edge_of[e];
      if (image < 0 || is_kept[image]) continue;
      const double sign = orientation(*problem_, contraction_, e);
      for (int k = 0; k < d; ++k) flows_[e * d + k] = sign * coarse_.delta[image * d + k];
    }
  });
  return unchanged;
}

std::vector<double> SearchState::release_flows() {
  routed_in_.clear();
  trail_ = {};
  return std::exchange(flows_, {});
}

}  // namespace sonclust::detail
