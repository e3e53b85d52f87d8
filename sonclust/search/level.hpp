#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "sonclust/methods/iterate.hpp"
#include "sonclust/search/state.hpp"

namespace sonclust::detail {

/// The clusters at one lambda, and the state behind them if there is one.
struct Level {
  End end = End::limit;
  Clustering clustering;
  std::optional<SearchState> state;
  /// Why the checker last refused a proof at this lambda, if it did.
  std::string refusal = {};
  /// Two rows whose cluster holds by less than the rounding of the input, if an exact search saw
  /// any.
  std::optional<std::pair<int, int>> fragile = {};

  double lambda() const { return clustering.lambda; }
  int clusters() const { return clustering.clusters; }
  /// For a level of the model itself, this means certified.
  bool is_solved() const { return end == End::done; }
  /// What a search at a larger lambda may start from: a copy of the state, or the state itself.
  std::optional<SearchState> start() const& { return is_solved() ? state : std::nullopt; }
  std::optional<SearchState> start() && {
    return is_solved() ? std::exchange(state, {}) : std::nullopt;
  }
};

/// Solves some problem at a lambda, from the state of a level below it or from nothing.
using LevelSolver = std::function<Level(double lambda, std::optional<SearchState> below)>;

/// Receives the levels of a path, by rising lambda.
using LevelSink = std::function<void(const Level&)>;

}  // namespace sonclust::detail
