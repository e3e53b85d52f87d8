#include "sonclust/api/prepare.hpp"

#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

#include <sonclust/names.hpp>

#include "base/words.hpp"
#include "sonclust/api/breakdowns.hpp"
#include "sonclust/methods/run.hpp"
#include "sonclust/model/clean_edges.hpp"
#include "sonclust/model/lattice.hpp"
#include "sonclust/model/row_choice.hpp"
#include "sonclust/model/sparse_rows.hpp"

namespace sonclust::detail {
namespace {

/// Without a graph there is not even a guess, so one that is quick to build is always finished.
constexpr double kSecondsOfGrace = 0.5;

void check_shapes(const Data& data, const Request& request) {
  if (const auto* sparse = std::get_if<SparseMatrix>(&data)) validate(*sparse);
  const auto [rows, columns] = shape_of(data);
  if (rows == 0) throw InputError("the data has no rows");
  if (columns <= 0) throw InputError("the data has no columns");
  if (std::max(rows, columns) > std::numeric_limits<int>::max()) {
    throw InputError("the data has too many rows or columns to number");
  }
  const auto require = [](const auto& list, const char* what, Index count, const char* noun) {
    if (list.empty() || std::ssize(list) == count) return;
    throw InputError(Message("there are {} {} for {}", list.size(), what, counted(count, noun)));
  };
  require(request.weights, "point weights", rows, "row");
  require(request.row_numbers, "row numbers", rows, "row");
  require(request.columns, "descriptions", columns, "column");
  validate(request.other_columns, rows);
  if (request.graph == GraphKind::grid) {
    // With row numbers the image may have holes, so any number of rows will do.
    validate_grid(request.row_numbers.empty() ? rows : 0, request.grid_width);
  }
}

/// The lists go by the caller's numbers, so they may cover rows that the data no longer has.
void check_neighbor_lists(const Request& request, Index rows) {
  const GivenLists& lists = request.neighbor_lists;
  if (lists.empty()) return;
  if (request.row_numbers.empty()) return validate(lists, rows);
  const auto [least, most] = std::ranges::minmax(request.row_numbers);
  if (least < 0) throw InputError("lists of neighbours need row numbers that are not negative");
  validate(lists, std::max(std::ssize(lists), Index{most} + 1));
}

}  // namespace

std::optional<GraphKind> requested_graph(const Request& request) {
  const auto refuse = [](const Option& one, const Option& other) {
    throw InputError(Message("{} excludes {}", one, other));
  };
  const bool has_own_edges = request.edges || request.graph == GraphKind::edges;
  if (has_own_edges) {
    if (!request.edges) throw InputError("GraphKind::edges needs a list of edges");
    if (request.graph.value_or(GraphKind::edges) != GraphKind::edges) refuse({"edges"}, {"graph"});
    if (request.neighbors) refuse({"edges"}, {"knn"});
    return GraphKind::edges;
  }
  if (request.neighbors && request.graph && request.graph != GraphKind::knn) {
    refuse({"knn"}, {"graph", std::string(name_of(*request.graph))});
  }
  if (request.neighbors && !request.neighbor_lists.empty() &&
      *request.neighbors > usual_length(request.neighbor_lists)) {
    throw InputError(Message("{} asks for more neighbours than the {} that {} gives most rows",
                             Option{"knn", std::to_string(*request.neighbors)},
                             usual_length(request.neighbor_lists), Option{"neighbor-lists"}));
  }
  if (!request.graph && (request.neighbors || request.phi)) return GraphKind::knn;
  return request.graph;
}

bool may_reweight(const Request& request) {
  return request.reweight.value_or(request.graph == GraphKind::chain ||
                                   request.graph == GraphKind::grid);
}

Preparation::Preparation(Data& data, const Request& request, Prepared& prepared)
    : data_(data),
      request_(request),
      prepared_(prepared),
      workers_(validated(request.solving).threads, [this] { return may_continue(); }) {
  check_shapes(data, request);
  std::tie(prepared.data_rows, prepared.data_columns) = shape_of(data);
  check_neighbor_lists(request, prepared.data_rows);
  prepared.metric = request.metric;
  renumbering_errors(request.row_numbers, [this] { choose_rows_and_edges(); });
}

bool Preparation::may_continue() {
  const ClusterOptions& limits = request_.solving;
  const Progress progress{.gap = kNotApplicable, .seconds = seconds(), .stage = "graph"};
  const bool is_wanted = !limits.progress || limits.progress(progress);
  if (progress.seconds < kSecondsOfGrace) return true;
  if (progress.seconds >= limits.time_limit) limit_ = Status::time_limit;
  if (!is_wanted) limit_ = Status::interrupted;
  return !limit_;
}

void Preparation::record(Notice notice, std::span<const int> numbers) {
  notice.renumber(numbers);
  if (request_.on_notice) request_.on_notice(notice);
  prepared_.notices.push_back(std::move(notice));
}

void Preparation::note(Notice notice) { record(std::move(notice), numbers_); }

void Preparation::choose_rows_and_edges() {
  const std::vector<int>& given_numbers = request_.row_numbers;
  // A distance belongs to two rows, so a missing one is neither filled nor a reason to drop either.
  const bool mends = request_.metric != Metric::precomputed;
  RowChoice choice =
      choose_rows(data_, {request_.weights, request_.columns, mends && request_.impute,
                          mends && request_.drop_incomplete, mends});
  prepared_.rows = std::move(choice.kept);
  for (const int row : prepared_.rows) {
    numbers_.push_back(given_numbers.empty() ? row : given_numbers[row]);
  }
  for (Notice& notice : choice.notices) record(std::move(notice), given_numbers);
  if (!request_.edges) return;

  CleanGraph clean =
      clean_edges(*request_.edges, request_.edges_are_matrix, prepared_.rows, prepared_.data_rows);
  edges_ = std::move(clean.edges);
  for (Notice& notice : clean.notices) record(std::move(notice), given_numbers);
}

GivenLists Preparation::neighbor_lists() const {
  const GivenLists& lists = request_.neighbor_lists;
  return lists.empty() ? lists : lists_among(lists, numbers_);
}

BuiltModel Preparation::build(Matrix points, GraphKind graph, bool keeps_auto_graph) {
  ModelOptions options{.graph = graph,
                       .phi = request_.phi,
                       .edges = std::move(edges_),
                       .density_weights = request_.density_weights,
                       .neighbor_lists = neighbor_lists(),
                       .grid_width = request_.grid_width};
  options.neighbors = request_.neighbors.value_or(options.neighbors);
  if (!request_.weights.empty()) {
    for (const int row : prepared_.rows) options.weights.push_back(request_.weights[row]);
  }
  return with_callers_rows([&] {
    return build_model(std::move(points), options, numbers_, keeps_auto_graph, workers_);
  });
}

}  // namespace sonclust::detail
