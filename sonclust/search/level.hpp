#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "sonclust/methods/iterate.hpp"
#include "sonclust/search/state.hpp"

namespace sonclust::detail {

/// The partition at one lambda, which we call a level, and what the search knew when it ended.
struct Level {
  End end = End::limit;
  /// Without its notices, which api/ adds from the fields below.
  Clustering clustering;
  std::optional<SearchState> state = {};
  /// Why the checker last refused a proof at this lambda, if it did.
  std::optional<Message> refusal = {};
  std::optional<std::pair<int, int>> fragile = {};  ///< As in an Outcome.
  bool has_tie = false;                             ///< As in an Outcome.

  Clusters found = {};  ///< Its clusters, in the problem's terms.

  /// A level of a contracted problem, with nothing but its lambda and its labels.
  static Level unproved(End end, double lambda, Partition clusters) {
    Level level{end, {}};
    level.clustering.lambda = lambda;
    level.clustering.clusters = clusters.count;
    level.clustering.labels = std::move(clusters.labels);
    return level;
  }

  double lambda() const { return clustering.lambda; }
  int clusters() const { return clustering.clusters; }
  /// For a level of the model itself, this means certified.
  bool is_solved() const { return end == End::done; }
  /// Whether a search at a larger lambda may start from the state. A tie would defeat it.
  bool can_start() const { return is_solved() && state && !has_tie; }
  /// That start, if there is one: a copy of the state, or the state itself.
  std::optional<SearchState> start() const& { return can_start() ? state : std::nullopt; }
  std::optional<SearchState> start() && {
    return can_start() ? std::exchange(state, {}) : std::nullopt;
  }
};

/// Solves some problem at a lambda, from the state of a level below it or from nothing.
using LevelSolver = std::function<Level(double lambda, std::optional<SearchState> below)>;

/// Receives the levels of a path, by rising lambda.
using LevelSink = std::function<void(const Level&)>;

}  // namespace sonclust::detail
