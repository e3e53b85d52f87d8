#pragma once

#include <functional>
#include <optional>

#include "sonclust/graph/problem.hpp"
#include "sonclust/methods/run.hpp"

namespace sonclust::detail {

/// An iterate of any method, as the certifier sees it.
struct Iterate {
  int number = 0;
  bool extended = false;
  double mu = kNotApplicable;
  double step = kNotApplicable;
  double centrality = kNotApplicable;
  /// ADMM's lambda / nu.
  std::optional<double> threshold;
  Partition guess;
  /// Builds the point and multipliers, with the guess as their partition.
  std::function<Solution()> solution;

  /// Every run of a method shows its iterates from number 1.
  bool starts_run() const { return number == 1; }
};

/// Returns true to end the method at this iterate.
using StopTest = std::function<bool(const Iterate&)>;

/// Why a method, a stage or a whole search ended.
enum class End {
  done,        ///< It has what it was asked for.
  limit,       ///< The run's limit says which.
  stalled,     ///< The steps of the interior-point method became too short.
  breakdown,   ///< Rounding made one of its Newton systems unsolvable.
  overloaded,  ///< Some candidate could not carry its loads, however it was split.
  refused,     ///< By the checker.
};

/// A solution, which is only the best guess unless the end is `done`.
struct Attempt {
  End end = End::limit;
  Solution solution;
};

}  // namespace sonclust::detail
