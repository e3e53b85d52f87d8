#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <sonclust/model.hpp>

namespace sonclust {

enum class GraphKind {
  knn,       ///< Identical rows are merged; then two points are joined if either is among the
             ///< other's nearest. A tie in distance goes to the lower row.
  complete,  ///< All pairs.
  edges,     ///< The caller's own list.
  /// This and the next two choose their neighbours and weights from the data, whatever the order of
  /// rows and columns, the unit, and noise in the last bits. This one suits few dimensions.
  automatic,
  diffusion,  ///< It follows a random walk, and suits embeddings and other data of many dimensions.
  best,       ///< Whichever of those two suits the data. A later release may choose otherwise.
  chain,      ///< For a signal: each row is joined to the next, with the weight 1.
  /// For an image, whose pixels are the rows, line by line: each is joined to the four beside it,
  /// with the weight 1.
  grid,
};

enum class Metric {
  euclidean,
  cosine,  ///< Each row is scaled to length 1, after any standardising.
  /// The data is a square matrix of distances. Only fit() and its like take this.
  precomputed,
};

struct ModelOptions {
  GraphKind graph = GraphKind::knn;
  int neighbors = 10;  ///< For GraphKind::knn.
  /// Edge weights r_i r_j exp(-phi dist^2). Without it, a complete graph has the weights r_i r_j,
  /// and a nearest-neighbour graph gets weights from the density and is made connected.
  std::optional<double> phi = {};
  /// For GraphKind::edges: in any order, and either way round.
  std::vector<Edge> edges = {};
  /// The point weights r, one for each row. Empty means 1.
  std::vector<double> weights = {};
  /// Multiplies each point weight by an estimate of the density at that point.
  bool density_weights = false;
  /// Gives each feature unit variance, unless it varies by no more than rounding.
  bool standardize = false;
  int threads = 0;  ///< 0 means one for each core.
  /// Called often, on the calling thread. If it returns false, make_model throws Interrupted.
  std::function<bool()> may_continue = {};
  Metric metric = Metric::euclidean;
  /// Empty, or for each row some rows near it, from any search, which take the place of ours. A
  /// list may be inexact and in any order, and may hold its own row, and -1 for no row.
  std::vector<std::vector<int>> neighbor_lists = {};
  int grid_width = 0;  ///< For GraphKind::grid: the pixels in one line of the image.
};

/// Builds the graph and the weights. Throws InputError, naming the cause, on bad data or options,
/// or if the graph would not fit in memory.
Model make_model(Matrix points, const ModelOptions& options = {});

/// The number of connected components of the graph: the fewest clusters that any lambda gives.
int count_components(const Model& model);

}  // namespace sonclust
