#pragma once

#include <optional>
#include <vector>

#include <sonclust/error.hpp>
#include <sonclust/fit.hpp>

#include "base/stopwatch.hpp"
#include "solver/library_threads.hpp"
#include "sonclust/model/build.hpp"
#include "sonclust/model/embedding.hpp"

namespace sonclust::detail {

/// The graph that the request settles, if it does. Throws InputError if its options conflict.
std::optional<GraphKind> requested_graph(const Request& request);

/// Whether the request asks for reweighting, or has a graph on which a count gets it by default.
bool may_reweight(const Request& request);

/// Turns a request's data into a model, under the limits of the search that follows. Any step
/// throws Interrupted when one of those is reached.
class Preparation {
 public:
  /// Chooses the rows, and cleans the user's edges. Both arguments must outlive it.
  Preparation(Data& data, const Request& request, Prepared& prepared);

  /// The points of the model: encoded, filled and scaled, or embedded. It may use up the data.
  Matrix make_points();
  /// Other coordinates that an earlier release may have given the same distances, if the data holds
  /// distances.
  std::optional<Matrix> points_by_classical_scaling();
  BuiltModel build(Matrix points, GraphKind graph, bool keeps_auto_graph);

  /// For Request::describe: the features as the data has them, if make_points() changed them.
  Matrix take_unscaled() { return std::move(unscaled_); }

  /// The user's lists of neighbours, among the rows of the model. Empty if there are none.
  GivenLists neighbor_lists() const;

  /// Records a notice whose rows are those of the model.
  void note(Notice notice);
  /// For each row of the model, the caller's number for it.
  std::span<const int> numbers() const { return numbers_; }
  double seconds() const { return clock_.seconds(); }
  std::optional<Status> limit() const { return limit_; }
  Workers& workers() { return workers_; }

  /// Runs work on the model's rows, and gives any error in it the caller's numbers.
  template <class Work>
  auto with_callers_rows(const Work& work) const {
    return renumbering_errors(numbers_, work);
  }

 private:
  template <class Work>
  static auto renumbering_errors(std::span<const int> numbers, const Work& work) {
    try {
      return work();
    } catch (const InputError& error) {
      Message message = error.message();
      message.renumber(numbers);
      throw InputError(message);
    }
  }

  bool may_continue();
  void record(Notice notice, std::span<const int> numbers);
  void choose_rows_and_edges();
  Matrix from_table(Matrix cells, std::span<const Column> columns);
  Matrix from_sparse(const SparseMatrix& given);
  Matrix from_distances(Matrix& distances);
  Matrix adopt(Embedding embedding);
  void fill_gaps(Matrix& points);
  void scale(Matrix& points, std::span<const Column> columns);

  Data& data_;
  const Request& request_;
  Prepared& prepared_;
  Stopwatch clock_;
  std::optional<Status> limit_;
  SerialLibraries serial_libraries_;
  Workers workers_;
  std::vector<int> numbers_;
  Matrix unscaled_;
  std::vector<Edge> edges_;  // The user's, between rows of the model.
};

}  // namespace sonclust::detail
