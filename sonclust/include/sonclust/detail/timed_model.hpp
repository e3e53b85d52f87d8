#pragma once

#include <optional>
#include <vector>

#include <sonclust/detail/messages.hpp>
#include <sonclust/path.hpp>

// Shared by the program and the Python package. It is no part of the public interface.
namespace sonclust::detail {

/// A model that was built under the limits of the search that follows, and so shares its time.
struct TimedModel {
  /// If the building was stopped, this has only the points, and must not be searched.
  Model model;
  ModelNotes notes;
  double seconds = 0;
  std::optional<Status> stopped;

  /// The options with the time that is left.
  ClusterOptions remaining(ClusterOptions options) const;
  /// What stands for a result if the building was stopped: every row alone, and nothing proved.
  Clustering no_clustering(double lambda, const ClusterOptions& options) const;
  Path no_path() const;
};

TimedModel make_timed_model(const Matrix& points, ModelOptions options,
                            const ClusterOptions& limits);

}  // namespace sonclust::detail
