#pragma once

#include <sonclust/path.hpp>

#include "sonclust/methods/run.hpp"

namespace sonclust::detail {

/// Collects levels, by rising lambda, and works out what happens between them.
class PathBuilder {
 public:
  /// With `only_changes`, a run of levels with one partition is reduced to its two ends.
  explicit PathBuilder(bool only_changes) : only_changes_(only_changes) {}

  void add(Clustering level);
  /// The status is the run's limit if it has ended the work, and otherwise that of the levels.
  Path finish(Run& run);

 private:
  bool only_changes_;
  Path path_;
};

}  // namespace sonclust::detail
