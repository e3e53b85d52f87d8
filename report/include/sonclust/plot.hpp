#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include <sonclust/path.hpp>

namespace sonclust {

// Each function writes one SVG document. Data of more than two features is drawn on its first two
// principal components, and data of one feature against the row number. A result that does not
// belong to the model, or a list of names of the wrong length, is an InputError.

struct PlotOptions {
  std::string title = {};                       ///< Such as the name of the data file.
  std::vector<std::string> feature_names = {};  ///< Empty, or one for each feature.
  std::vector<std::string> row_names = {};      ///< Empty, or one for each row.
  /// For plot_clusters(): whether the rows are a signal, to be drawn over time.
  bool is_signal = false;
  int grid_width = 0;  ///< For the same: if it is positive, the rows are the pixels of an image.
  /// Empty, or for each row its time or its pixel, in rising order.
  std::vector<int> places = {};
};

/// The points, coloured by cluster. Rows whose cluster is not proved are drawn hollow, or dashed in
/// a signal.
void plot_clusters(std::ostream& out, const Model& model, const Clustering& clustering,
                   const PlotOptions& options = {});

/// The tracks of the centroids, from the points through the certified levels.
void plot_centroid_paths(std::ostream& out, const Model& model, const Path& path,
                         const PlotOptions& options = {});

/// The tree of make_tree(), against lambda. Only the top of a large tree is drawn in full.
void plot_dendrogram(std::ostream& out, const Model& model, const Path& path,
                     const PlotOptions& options = {});

/// The centroid paths and the dendrogram side by side, in the same colours.
void plot_path(std::ostream& out, const Model& model, const Path& path,
               const PlotOptions& options = {});

}  // namespace sonclust
