#include <sonclust/fit.hpp>

#include <algorithm>
#include <iterator>
#include <limits>
#include <new>
#include <utility>

#include "base/words.hpp"
#include "sonclust/api/cluster_into.hpp"
#include "sonclust/api/count_plan.hpp"
#include "sonclust/api/describe.hpp"
#include "sonclust/api/prepare.hpp"
#include "sonclust/api/profiles.hpp"
#include "sonclust/api/proved_ranges.hpp"
#include "sonclust/api/reasons.hpp"
#include "sonclust/api/stability.hpp"
#include "sonclust/model/bridges.hpp"
#include "sonclust/model/row_choice.hpp"

namespace sonclust {
namespace {

using namespace detail;

void check_goal(const Request& request, Index rows) {
  if (request.lambda && request.clusters) {
    throw InputError(Message("give {} or {}, not both", Option{"clusters"}, Option{"lambda"}));
  }
  if (request.lambdas || request.max_clusters) {
    throw InputError("a list of values of lambda, or the top of a tree, is a goal for fit_path");
  }
  if (request.lambda && request.solving.assign) {
    throw InputError(Message("{} makes a number of groups, so it needs {} in place of {}",
                             Option{"assign"}, Option{"clusters"}, Option{"lambda"}));
  }
  if (request.lambda && request.reweight.value_or(false)) {
    throw InputError(
        Message("{} reaches a number of clusters in stages, and each stage changes what a lambda "
                "means; give {} in place of {}",
                Option{"reweight"}, Option{"clusters"}, Option{"lambda"}));
  }
  if (request.solving.test == Test::published && request.reweight.value_or(false)) {
    throw InputError(Message("{} changes the weights that {} needs", Option{"reweight"},
                             Option{"test", "published"}));
  }
  if (request.lambda) validate_lambda(*request.lambda);
  if (request.clusters) validate_count(*request.clusters);
  if (request.stability < 0) {
    throw InputError(Message("{} is a number of refits, so it cannot be {}", Option{"stability"},
                             request.stability));
  }
  if (!request.proposed_labels) return;
  if (!request.lambda) throw InputError(Message("an audit of labels needs {}", Option{"lambda"}));
  if (std::ssize(*request.proposed_labels) != rows) {
    throw InputError(
        Message("there are {} labels for {} rows", request.proposed_labels->size(), rows));
  }
}

/// Fills in `prepared`. Then calls `plan`, still under the limits of the preparation, with the
/// automatic graph if that was built and is to be kept.
void prepare(Preparation& preparation, Data& data, bool keeps_auto_graph, Prepared& prepared,
             const std::function<void(std::optional<AutoGraph>)>& plan) {
  Model& model = prepared.model;
  try {
    model.points = preparation.make_points();
    data = {};
    BuiltModel built = preparation.build(model.points, prepared.graph, keeps_auto_graph);
    model = std::move(built.model);
    prepared.graph = built.graph;
    prepared.neighbors = built.neighbors;
    if (const int parts = count_components(model); parts > 1) {
      preparation.note({"disconnected_graph",
                        Message("the graph is disconnected: it has {} components, so no lambda "
                                "gives fewer than {} clusters",
                                parts, parts)});
    }
    if (plan) plan(std::move(built.auto_graph));
  } catch (const Interrupted&) {
    prepared.is_complete = false;
    model.edges.clear();
    if (model.points.rows() == 0) {
      model.points =
          Matrix(std::ssize(prepared.rows), std::max<Index>(std::ssize(prepared.features), 1));
      prepared.restore = nullptr;
    }
    model.weights.assign(prepared.rows.size(), 1);
  }
  prepared.seconds = preparation.seconds();
}

Notice tell_of_no_graph(Status limit) {
  return {"not_certified",
          Message("{} came while the model was being prepared, so nothing was clustered",
                  name_limit(limit, {}))};
}

/// What stands for a result if there is no graph: every row alone, and nothing proved.
Clustering no_clustering(const Model& model, Status limit, const Request& request) {
  Clustering result;
  result.status = limit;
  result.limit = limit;
  result.lambda = request.lambda.value_or(0);
  result.clusters = static_cast<int>(model.points.rows());
  result.labels = singletons(result.clusters).labels;
  result.certified.assign(result.clusters, false);
  result.outliers = find_outliers(result, model, request.solving);
  result.centroids = model.points;
  result.objective = std::numeric_limits<double>::quiet_NaN();
  result.proof = {result.lambda, result.labels, result.certified, ExactWitness{}};
  if (request.proposed_labels) result.verdict = AuditVerdict::undecided;
  add_notice(result, tell_of_no_graph(limit));
  return result;
}

Clustering reach_goal(Prepared& prepared, CountPlan plan, const Request& request) {
  Model& model = prepared.model;
  const ClusterOptions options = with_time_left(request.solving, prepared.seconds);
  if (request.proposed_labels) {
    std::vector<int> labels;
    labels.reserve(prepared.rows.size());
    for (const int row : prepared.rows) labels.push_back((*request.proposed_labels)[row]);
    return prove_partition(model, request.lambda.value(), labels, options);
  }
  if (request.lambda) return cluster(model, *request.lambda, options);
  ClusterOptions untraced = options;
  untraced.trace = nullptr;
  Clustering result = follow_plan(model, std::move(plan), untraced);
  // A trace is of one solve, so the lambda that was found is solved again for it.
  if (const ClusterOptions rest = with_time_left(options, result.seconds);
      rest.trace && rest.time_limit > 0) {
    cluster(model, result.lambda, rest);
  }
  return result;
}

Path follow_path(const Prepared& prepared, const Request& request) {
  const ClusterOptions options = with_time_left(request.solving, prepared.seconds);
  if (request.ranges || request.on_range) return path_with_ranges(prepared.model, request, options);
  if (request.max_clusters) return cluster_path_top(prepared.model, *request.max_clusters, options);
  return request.lambdas ? cluster_path(prepared.model, *request.lambdas, options)
                         : cluster_path(prepared.model, options);
}

/// Gives a level the caller's row numbers, and drops a bound that is not about the caller's
/// columns.
void hand_over(Clustering& level, const Prepared& prepared, std::span<const int> numbers) {
  renumber_notices(level, numbers);
  if (prepared.sparse_rows) level.centroid_error.reset();
}

std::vector<int> find_breaks(std::span<const int> labels, std::span<const int> numbers) {
  std::vector<int> breaks;
  for (std::size_t row = 1; row < labels.size(); ++row) {
    if (labels[row] != labels[row - 1]) breaks.push_back(numbers[row]);
  }
  return breaks;
}

Fit fit_within_memory(Data& data, const Request& request) {
  Fit fitted;
  const bool chooses_count = !request.lambda && !request.clusters;
  fitted.graph =
      requested_graph(request).value_or(chooses_count ? GraphKind::best : GraphKind::knn);
  check_goal(request, shape_of(data).first);
  Preparation preparation(data, request, fitted);
  CountPlan plan;
  prepare(preparation, data, chooses_count, fitted, [&](std::optional<AutoGraph> graph) {
    if (request.lambda) return;
    CountEvidence evidence{std::move(graph), {}, fitted.graph};
    if (chooses_count && !evidence.graph) evidence.lists = preparation.neighbor_lists();
    plan = plan_count(fitted.model, request.clusters, std::move(evidence), request.solving,
                      may_reweight(request), preparation.workers());
  });
  fitted.is_reweighted = plan.weights.has_value();
  ModelSources sources;
  if (request.stability > 0) {
    sources.neighbor_lists = preparation.neighbor_lists();
    if (is_fixed(fitted.graph)) sources.fixed_edges = fitted.model.edges;
  }
  fitted.clustering = fitted.is_complete
                          ? preparation.with_callers_rows(
                                [&] { return reach_goal(fitted, std::move(plan), request); })
                          : no_clustering(fitted.model, preparation.limit().value(), request);
  if (request.ranges) {
    ClusterOptions rest =
        with_time_left(request.solving, fitted.seconds + fitted.clustering.seconds);
    rest.trace = nullptr;
    add_ranges(fitted, request, rest);
  }
  if (request.stability > 0) add_stability(fitted, request, sources, preparation.seconds());
  hand_over(fitted.clustering, fitted, preparation.numbers());
  std::ranges::copy(fitted.clustering.notices, std::back_inserter(fitted.notices));
  fitted.labels.assign(fitted.data_rows, -1);
  for (Index k = 0; const int row : fitted.rows) fitted.labels[row] = fitted.clustering.labels[k++];
  if (fitted.graph == GraphKind::chain)
    fitted.breaks = find_breaks(fitted.clustering.labels, preparation.numbers());
  if (request.describe && fitted.is_complete)
    fitted.description = describe_clusters(fitted, request, preparation.take_unscaled());
  return fitted;
}

PathFit fit_path_within_memory(Data& data, const Request& request) {
  if (request.lambda || request.clusters || request.proposed_labels) {
    throw InputError("one lambda, or a number of clusters, is a goal for fit, and not for a path");
  }
  if (request.lambdas && request.max_clusters) {
    throw InputError(Message("give {} or {}, not both", Option{"lambdas"}, Option{"max-clusters"}));
  }
  if (request.reweight.value_or(false)) {
    throw InputError(
        Message("{} makes weights for one number of clusters, so it does not apply to a path",
                Option{"reweight"}));
  }
  if (request.stability != 0) {
    throw InputError(
        Message("{} judges one partition, so it does not apply to a path", Option{"stability"}));
  }
  PathFit fitted;
  fitted.graph = requested_graph(request).value_or(GraphKind::knn);
  Preparation preparation(data, request, fitted);
  prepare(preparation, data, /*keeps_auto_graph=*/false, fitted, {});
  Path& path = fitted.path;
  if (fitted.is_complete) {
    path = preparation.with_callers_rows([&] { return follow_path(fitted, request); });
    if (fitted.graph == GraphKind::automatic || (fitted.graph == GraphKind::knn && !request.phi))
      path.islands = find_islands(fitted.model);
  } else {
    path.status = preparation.limit().value();
    add_notice(path, tell_of_no_graph(path.status));
  }
  for (Clustering& level : path.levels) hand_over(level, fitted, preparation.numbers());
  renumber_notices(path, preparation.numbers());
  std::ranges::copy(path.notices, std::back_inserter(fitted.notices));
  return fitted;
}

template <class Work>
auto explaining_want_of_memory(const Work& work) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    throw InputError("out of memory; use fewer points or a sparser graph, or allow more memory");
  }
}

}  // namespace

Fit fit(Data data, const Request& request) {
  return explaining_want_of_memory([&] { return fit_within_memory(data, request); });
}

Fit fit(Matrix data, const Request& request) { return fit(Data(std::move(data)), request); }

PathFit fit_path(Data data, const Request& request) {
  return explaining_want_of_memory([&] { return fit_path_within_memory(data, request); });
}

}  // namespace sonclust
