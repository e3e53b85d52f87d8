#pragma once

#include <optional>
#include <vector>

#include "sonclust/graph/contraction.hpp"
#include "sonclust/stages/network.hpp"

namespace sonclust::detail {

/// What the search knows of a problem at one lambda.
///
/// The nodes are grouped into connected *pieces*, each of which is believed to lie within one
/// cluster. The solution of the problem contracted to those pieces gives the *candidate* clusters
/// and their centroids. The *flows* are a multiplier for every edge of the problem itself; when
/// they carry the loads of every candidate, the belief is borne out.
///
/// States may share a problem, which is at the lambda of the last one to have set_lambda() called.
class SearchState {
 public:
  /// With nothing solved. The problem must outlive it.
  SearchState(Problem& problem, Partition pieces);
  /// The pieces are the guess's clusters, and its x and delta are the ones to start from. With
  /// `is_solved`, they are polished already.
  SearchState(Problem& problem, Solution guess, bool is_solved);

  const Problem& problem() const { return *problem_; }
  double lambda() const { return contracted().strength.lambda; }
  const Partition& pieces() const { return contraction_.parts; }
  const Problem& contracted() const { return contraction_.problem; }
  /// The latest solution of the contracted problem.
  const Solution& coarse() const { return coarse_; }
  /// For each piece, whether that solution says nothing of use about it.
  const std::vector<bool>& open() const { return open_; }
  /// Whether that solution is still the polished one that the state began with.
  bool began_solved() const { return began_solved_; }
  /// The candidates, as a partition of the nodes.
  Clusters clusters() const;
  /// The same with x for every node, and a copy of the flows.
  Solution solution() const;

  /// Keeps the forces on the edges as they are, as far as they fit.
  void set_lambda(double lambda);
  /// Moves on to another level, and makes each candidate one piece. If wirings are kept, the forces
  /// go on changing as they did on the last such move.
  void advance(double lambda);
  /// Takes a new solution of the contracted problem.
  void adopt(Solution coarse);
  /// Makes each candidate one piece.
  void merge();
  /// Cuts each piece wherever `parts` differs across an edge. A candidate with a node in a part
  /// other than 0 is opened.
  void split(const std::vector<int>& parts);

  /// Gives the edges between pieces the multipliers of the contracted solution, except in
  /// candidates that have been routed as they are. Returns for each piece whether its candidate is
  /// one of those.
  std::vector<bool> hand_down();
  /// Records that the flows carry the loads of every candidate, until a split says otherwise.
  void mark_routed() { routed_in_ = coarse_.partition.labels; }
  std::vector<double>& flows() { return flows_; }
  /// Gives the flows away, so that they must be routed again if they are needed again.
  std::vector<double> release_flows();
  /// From now on the routing's factors are kept, for the sake of later values of lambda.
  void keep_wirings() {
    if (!wirings_) wirings_.emplace();
  }
  Wirings* wirings() { return wirings_ ? &*wirings_ : nullptr; }

 private:
  std::vector<bool> find_unchanged() const;
  void extrapolate_flows(double scale, double next);

  Problem* problem_;
  Contraction contraction_;
  Solution coarse_;
  std::vector<bool> open_;
  std::vector<double> flows_;  // Empty until the first hand_down().
  // For each piece, the candidate that it was last routed in, or -1. Empty means -1 throughout.
  std::vector<int> routed_in_;
  std::optional<Wirings> wirings_;
  // The flows that the last advance() left from, in the units of the level that it came to, and the
  // scale at which they held.
  struct {
    std::vector<double> flows;
    double scale = 0;
  } trail_;
  bool began_solved_ = false;
};

}  // namespace sonclust::detail
