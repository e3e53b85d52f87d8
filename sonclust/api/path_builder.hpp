#pragma once

#include <sonclust/path.hpp>

#include "sonclust/search/clusterer.hpp"

namespace sonclust::detail {

/// Collects levels, by rising lambda, and works out what happens between them.
class PathBuilder {
 public:
  /// With `only_changes`, a run of levels with one partition is reduced to its two ends.
  PathBuilder(Clusterer& clusterer, bool only_changes)
      : clusterer_(clusterer), only_changes_(only_changes) {}

  void add(const Level& found);
  LevelSink sink() {
    return [this](const Level& level) { add(level); };
  }
  /// The status is the run's limit if it has ended the work, and otherwise that of the levels.
  Path finish();

 private:
  Clusterer& clusterer_;
  bool only_changes_;
  Path path_;
};

}  // namespace sonclust::detail
