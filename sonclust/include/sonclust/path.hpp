#pragma once

#include <span>
#include <string>
#include <vector>

#include <sonclust/cluster.hpp>

namespace sonclust {

/// A change of partition between two certified levels, which bracket it.
struct Transition {
  double lower = 0;
  double upper = 0;
  int clusters = 0;  ///< The count at `upper`.
};

struct Path {
  /// Certified if every level is; otherwise inconclusive, or the limit that ended the run.
  Status status = Status::inconclusive;
  /// By rising lambda. Each was checked, but to save memory its `proof` is left empty.
  std::vector<Clustering> levels;
  /// Where rows that were apart come together.
  std::vector<Transition> fusions;
  /// Where rows that were together come apart, which multiplicative weights never do.
  std::vector<Transition> splits;
  std::string message;  ///< The text of `notices`, joined. Often empty.
  double seconds = 0;
  std::vector<StageReport> stages = {};  ///< Of the whole path.
  /// Why the status is not certified, and any warnings about the path.
  std::vector<Notice> notices = {};
  /// From fit_path(), if the graph has bridges, which are the very weak edges that were added only
  /// to connect it: for each row, its connected component without them.
  std::vector<int> islands = {};
};

/// Certifies each of these values, reusing each solution for the next.
Path cluster_path(const Model& model, std::span<const double> lambdas,
                  const ClusterOptions& options = {});

/// Covers the range from the first fusion to the last. For a multiplicative model every fusion
/// value is bracketed to a relative 1e-6; otherwise the levels are chosen adaptively.
/// A limit or an interruption keeps the levels already proved.
Path cluster_path(const Model& model, const ClusterOptions& options = {});

/// The top of the tree alone: each partition from about `max_clusters` clusters down to the fewest.
/// That takes a small part of the time of the whole path. Throws InputError if it is below 1.
Path cluster_path_top(const Model& model, int max_clusters, const ClusterOptions& options = {});

}  // namespace sonclust
