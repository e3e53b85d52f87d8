#pragma once

#include <sonclust/path.hpp>

#include "sonclust/search/clusterer.hpp"

namespace sonclust::detail {

/// Collects levels, by rising lambda, and works out what happens between them.
class PathBuilder {
 public:
  /// With `only_changes`, a run of levels with one partition is reduced to its two ends.
  explicit PathBuilder(bool only_changes) : only_changes_(only_changes) {}

  void add(Clustering level);
  /// The status is the run's limit if it has ended the work, and otherwise that of the levels.
  Path finish(const Run& run);

 private:
  bool only_changes_;
  Path path_;
};

/// Levels that bracket every fusion of a multiplicative model.
void trace_fusions(Clusterer& clusterer, PathBuilder& path);

/// Levels for any weights: closer together where the count changes fast, or where few clusters are
/// left.
void trace_adaptively(Clusterer& clusterer, PathBuilder& path);

/// How narrow the brackets of trace_fusions are, relative to their lower end.
constexpr double kBracketWidth = 1e-6;

}  // namespace sonclust::detail
