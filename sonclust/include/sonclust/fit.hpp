#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <sonclust/data.hpp>
#include <sonclust/description.hpp>
#include <sonclust/make_model.hpp>
#include <sonclust/path.hpp>

// From data as a user has it to a proved result, in one call. The program and the Python package
// only convert to and from these types, so all three give the same answers and the same notices.
namespace sonclust {

struct Request {
  // The goal of fit(): a lambda, a number of clusters, or neither, and then the number is chosen.
  std::optional<double> lambda = {};
  std::optional<int> clusters = {};
  /// With a lambda: a label for each row of the data, to be audited as by prove_partition().
  std::optional<std::vector<int>> proposed_labels = {};

  // The goal of fit_path(): these levels, the top of the tree, or neither, for the whole path.
  std::optional<std::vector<double>> lambdas = {};
  std::optional<int> max_clusters = {};

  // The data.
  std::vector<Column> columns = {};  ///< Empty, or one for each column.
  /// Empty, or the number by which notices and errors are to speak of each row.
  std::vector<int> row_numbers = {};
  /// Empty, or the point weight of each row. A row of weight 0 is left out.
  std::vector<double> weights = {};
  bool impute = false;           ///< Fills each NaN from the five nearest rows that have a value.
  bool drop_incomplete = false;  ///< Leaves out the rows with a cell that would be an error.

  // The model. These mean what they do in ModelOptions.
  bool standardize = false;
  Metric metric = Metric::euclidean;
  bool density_weights = false;
  /// If it is unset, the other options settle it. Failing that, it is `best` where the number
  /// of clusters is chosen, and otherwise `knn`.
  std::optional<GraphKind> graph = {};
  std::optional<int> neighbors = {};
  std::optional<double> phi = {};
  /// The user's own graph, between rows of the data. A pair may be given both ways. Self-loops,
  /// zero weights and edges to rows that are left out are dropped, with a notice.
  std::optional<std::vector<Edge>> edges = {};
  /// Whether those are the entries of a matrix, where loops and both directions need no notice.
  bool edges_are_matrix = false;
  /// As in ModelOptions. If there are `row_numbers`, the lists and their entries go by those.
  std::vector<std::vector<int>> neighbor_lists = {};

  /// The time limit, the threads and the callback cover the work on the data and the graph too.
  ClusterOptions solving = {};
  /// Called with each notice about the data or the graph as it arises, before the search begins.
  std::function<void(const Notice&)> on_notice = {};

  /// For GraphKind::grid: the pixels in one line of the image. If there are `row_numbers`, those
  /// are the places of the pixels, and the others are holes.
  int grid_width = 0;
  /// Reaches the number of clusters in stages, each of which weakens an edge by the jump that a
  /// finer level left across it. The model of the result, and so its proof, has the last weights.
  /// If it is unset, it is on for a chain or a grid, unless there is a lambda.
  std::optional<bool> reweight = {};

  /// Proves each partition over an interval of lambda, which becomes its Clustering::range. A path
  /// then has one level for each partition, unless `lambdas` are given.
  bool ranges = false;
  /// For fit_path(): called with the proof of each range, by rising lambda. None is kept.
  RangeSink on_range = {};

  /// For fit(): fills Fit::description, which also tells how the other columns fall across the
  /// clusters.
  bool describe = false;
  std::vector<OtherColumn> other_columns = {};
  /// For fit(): the number of refits behind Fit::stability. They share the limits of `solving`,
  /// whose callback sees the stage "refit", with those that are done as its levels.
  int stability = 0;
  std::uint64_t seed = 0;  ///< It fixes the rows of each refit.
};

/// What was made of the data. The rows of a model are the rows of the data that were kept.
struct Prepared {
  Model model;
  /// False if a limit came before the graph was built. The model then has no edges, and nothing was
  /// clustered.
  bool is_complete = true;
  std::vector<int> rows;  ///< For each row of the model, its position in the data.
  Index data_rows = 0;
  Index data_columns = 0;
  /// The model's coordinates. Empty if they are those of an embedding, and none of the data's.
  std::vector<Feature> features;
  std::vector<ImputedCell> imputed;
  Metric metric = Metric::euclidean;
  GraphKind graph = GraphKind::knn;  ///< In place of `best`, it has the rule that was chosen.
  int neighbors = 0;                 ///< The size of a neighbourhood, in a graph that has them.
  double seconds = 0;                ///< For all of the above.
  /// Only for sparse data whose columns are not the model's: takes centroids back to those columns.
  std::function<Matrix(const Matrix&)> restore;
  /// Only for sparse data that was embedded: the rows that were kept.
  std::optional<SparseMatrix> sparse_rows;
  /// All notices, about the data and then about the result. Their rows have the request's numbers.
  std::vector<Notice> notices;
  bool is_reweighted = false;  ///< Whether the model's edge weights came from earlier levels.
};

struct Fit : Prepared {
  Clustering clustering;  ///< Of the model's rows.
  /// For each row of the data, its cluster, or -1 if it was left out.
  std::vector<int> labels;
  /// On a chain: the first row of each cluster but the first, by the request's numbers.
  std::optional<std::vector<int>> breaks = {};
  /// With Request::ranges: the proof of the result's range, and of any others that show the number
  /// of clusters to be skipped, by rising lambda.
  std::vector<RangeProof> ranges = {};
  /// With Request::describe, unless a limit came before the graph.
  std::optional<Description> description = {};
  std::optional<Stability> stability = {};  ///< With Request::stability.
};

struct PathFit : Prepared {
  Path path;
};

/// Cleans the data, builds the model, and finds and proves its clusters. With Metric::precomputed
/// the matrix holds distances. Throws InputError on bad data or options, or for want of memory.
Fit fit(Data data, const Request& request = {});
Fit fit(Matrix data, const Request& request = {});

/// The same for many values of lambda.
PathFit fit_path(Data data, const Request& request = {});

/// What verify_fit() requires, beyond the request.
struct Requirements {
  /// A label for each row of the data, or of the model. They must be the certificate's partition.
  std::optional<std::span<const int>> labels = {};
  bool whole = false;         ///< Every cluster must be claimed.
  bool chosen_count = false;  ///< The partition must be the one that a chosen count gives.
  /// In place of `labels`, for verify_file(): it is called with the number of the model's rows.
  std::function<std::vector<int>(Index rows)> read_labels = {};
};

struct Verification : Verdict {
  /// If it is accepted: sentences that say what was proved, and what that was compared with.
  std::vector<Message> statement = {};
  std::optional<GraphKind> graph = {};  ///< The graph that gives its model, if there was data.
  std::vector<Notice> notices = {};     ///< About the data.
  /// If it is accepted and has ranges: each of them, with its number of clusters.
  std::vector<std::pair<LambdaRange, int>> ranges = {};
};

/// Checks a certificate, and rejects it unless it answers the request. Its lambda, its number of
/// clusters and its test must be any that the request sets. With data, its model must be the one
/// that the request builds, to the last bit; if the request leaves the graph open, `knn` and
/// either rule of `best` will do. Where the request allows reweighting, the stages are run again
/// for the certificate's number of clusters. Embedded coordinates are compared by their distances,
/// within a tolerance. Throws InputError as fit() does, and Interrupted if a limit of the request
/// comes before the graph.
Verification verify_fit(const Certificate& certificate, std::optional<Data> data,
                        const Request& request = {}, const Requirements& required = {});

/// The same for the file of a certificate, of any version. If it has ranges, all must be proved,
/// and one must cover the request's lambda and have its number of clusters and the required labels.
/// They are checked as they are read, so that only one is in memory.
Verification verify_file(const std::filesystem::path& path, std::optional<Data> data,
                         const Request& request = {}, const Requirements& required = {});

}  // namespace sonclust
