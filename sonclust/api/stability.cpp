#include "sonclust/api/stability.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <mutex>
#include <utility>

#include "base/table_summary.hpp"
#include "base/words.hpp"
#include "sonclust/api/count_plan.hpp"
#include "sonclust/api/describe.hpp"
#include "sonclust/api/halves.hpp"
#include "sonclust/api/prepare.hpp"
#include "sonclust/api/reasons.hpp"
#include "sonclust/model/edge_list.hpp"

namespace sonclust::detail {
namespace {

/// A refit finds a cluster again if one of its own shares this much of the rows of each.
/// benchmarks/results.py measures what this and the size of a subsample give.
constexpr double kShareOfMatch = 0.8;
/// Refits run side by side while their edges times their features add up to no more than this.
constexpr Index kSizeAtOnce = 100'000'000;

/// The cluster of a refit that is most like one of the result's.
struct Match {
  int label = -1;
  double jaccard = 0;
  bool is_found_again = false;
};

/// Any two clusters of nearly all rows agree, so the rows outside the two must agree as well.
bool agree(double one, double other, double both, double rows) {
  const double neither = rows - one - other + both;
  return both >= kShareOfMatch * std::max(one, other) &&
         neither >= kShareOfMatch * (rows - std::min(one, other));
}

std::vector<Match> match_clusters(const Groups& clusters, const Partition& refit) {
  const std::vector<int> sizes = sizes_of(refit);
  std::vector<int> shared(refit.count);
  std::vector<Match> matches(clusters.keys());
  for (int k = 0; k < clusters.keys(); ++k) {
    const auto size = static_cast<double>(clusters[k].size());
    for (const Index row : clusters[k]) ++shared[refit[row]];
    for (const Index row : clusters[k]) {
      const int label = refit[row];
      const double both = std::exchange(shared[label], 0);
      const double jaccard = both / (size + sizes[label] - both);
      if (jaccard <= matches[k].jaccard) continue;
      const auto rows = static_cast<double>(refit.labels.size());
      matches[k] = {label, jaccard, agree(size, sizes[label], both, rows)};
    }
  }
  return matches;
}

/// Adds up refits in whole numbers, so that their order does not matter.
class Votes {
 public:
  explicit Votes(const Clustering& result)
      : labels_(result.labels),
        clusters_(result.labels, result.clusters),
        stays_(result.labels.size()),
        jaccard_(result.clusters) {}

  int refits() const { return refits_; }

  void add(const Partition& refit) {
    const std::vector<Match> matches = match_clusters(clusters_, refit);
    const std::lock_guard lock(mutex_);
    for (std::size_t k = 0; k < matches.size(); ++k)
      jaccard_[k] += std::llround(matches[k].jaccard * kUnit);
    for (std::size_t row = 0; row < labels_.size(); ++row) {
      const Match& match = matches[labels_[row]];
      stays_[row] += match.is_found_again && match.label == refit.labels[row] ? 1 : 0;
    }
    ++refits_;
  }

  Stability result() const {
    const double count = refits_ > 0 ? refits() : std::numeric_limits<double>::quiet_NaN();
    Stability found{.refits = refits_};
    for (const int stays : stays_) found.rows.push_back(stays / count);
    for (int k = 0; k < clusters_.keys(); ++k) {
      Index stays = 0;
      for (const Index row : clusters_[k]) stays += stays_[row];
      found.clusters.push_back(stays / (count * clusters_[k].size()));
      found.jaccard.push_back(jaccard_[k] / kUnit / count);
    }
    return found;
  }

 private:
  static constexpr double kUnit = 0x1p31;

  std::span<const int> labels_;
  Groups clusters_;
  std::vector<int> stays_;
  std::vector<Index> jaccard_;  // In units of 1 / kUnit.
  std::atomic<int> refits_ = 0;
  std::mutex mutex_;
};

/// Clusters a half as the request clustered the whole.
class Refitter {
 public:
  Refitter(const Fit& fitted, const Request& request, const ModelSources& sources)
      : fitted_(fitted), request_(request), sources_(sources) {}

  /// Each row gets the label of its host. Throws Interrupted once `may_continue` says no.
  Partition refit(const Half& half, int threads, const std::function<bool()>& may_continue) const {
    // Every solver has the same minimiser, so the quickest will do.
    ClusterOptions options{.threads = threads,
                           .suggest_lambda = false,
                           .progress = [&](const Progress&) { return may_continue(); },
                           .size_by_weight = request_.solving.size_by_weight};
    Workers workers(threads, may_continue);
    Model model = model_of(half, workers);
    Clustering result;
    if (request_.lambda) {
      result = cluster(model, lambda_for(half), options);
    } else {
      const Clustering& whole = fitted_.clustering;
      const auto min_size = whole.choice ? whole.choice->min_size : request_.solving.min_size;
      if (min_size) options.min_size = *min_size - *min_size / 2;
      CountPlan plan = plan_count(model, count_for(half, Sizing::of(model, options)), {}, options,
                                  fitted_.is_reweighted, workers);
      result = follow_plan(model, std::move(plan), options);
    }
    if (result.limit == Status::interrupted || result.status == Status::interrupted)
      throw Interrupted();
    return compose({half.hosts, static_cast<int>(half.rows.size())},
                   {std::move(result.labels), result.clusters});
  }

 private:
  Model model_of(const Half& half, Workers& workers) const {
    ModelOptions options{
        .graph = fitted_.graph, .phi = request_.phi, .density_weights = request_.density_weights};
    options.neighbors = request_.neighbors.value_or(options.neighbors);
    if (!request_.weights.empty()) {
      for (const int row : half.rows)
        options.weights.push_back(request_.weights[fitted_.rows[row]]);
    }
    if (!sources_.neighbor_lists.empty())
      options.neighbor_lists = lists_among(sources_.neighbor_lists, half.rows);
    if (is_fixed(fitted_.graph)) {
      // Without the other rows the graph would fall apart, so their hosts inherit their edges.
      std::vector<Edge> inherited;
      for (const auto& [i, j, weight] : sources_.fixed_edges) {
        if (half.hosts[i] != half.hosts[j])
          inherited.push_back({half.hosts[i], half.hosts[j], weight});
      }
      options.graph = GraphKind::edges;
      options.edges = summed_edges(inherited, std::ssize(half.rows), workers);
    }
    return build_model(select_rows(fitted_.model.points, half.rows), options, {},
                       /*keeps_auto_graph=*/false, workers)
        .model;
  }

  /// The lambda that pulls as hard on a half. On the complete graph a row has half as many edges;
  /// on a fixed one the same edges hold half the weight; among neighbours little changes.
  double lambda_for(const Half& half) const {
    const double share = static_cast<double>(half.rows.size()) / half.hosts.size();
    const double factor = fitted_.graph == GraphKind::complete ? 1 / share
                          : is_fixed(fitted_.graph)            ? share
                                                               : 1;
    return std::min(fitted_.clustering.lambda * factor, std::numeric_limits<double>::max());
  }

  /// The result's clusters that still count in the half. To ask for more would split a sound one.
  int count_for(const Half& half, const Sizing& sizing) const {
    std::vector<int> labels;
    labels.reserve(half.rows.size());
    for (const int row : half.rows) labels.push_back(fitted_.clustering.labels[row]);
    return std::max(sizing.count_large_parts(labels, fitted_.clustering.clusters), 1);
  }

  const Fit& fitted_;
  const Request& request_;
  const ModelSources& sources_;
};

/// Throws Interrupted if the workers are stopped.
void run_refits(const Fit& fitted, const Request& request, const ModelSources& sources,
                Workers& workers, Votes& votes) {
  const HalfDrawer drawer(fitted.model, request.seed, workers);
  const Refitter refitter(fitted, request, sources);
  const Index size = std::max<Index>(edge_count(fitted.model) * fitted.model.points.cols() / 2, 1);
  const auto lanes = static_cast<int>(
      std::clamp<Index>(kSizeAtOnce / size, 1, std::min(workers.threads(), request.stability)));
  const std::function<bool()> may_continue = [&] {
    try {
      workers.checkpoint();
      return true;
    } catch (const Interrupted&) {
      return false;
    }
  };
  std::atomic<Index> next = 0;
  workers.run(lanes, [&](Index /*lane*/) {
    for (Index number = next++; number < request.stability; number = next++) {
      workers.checkpoint();
      const Half half = drawer.draw(static_cast<int>(number));
      votes.add(refitter.refit(half, workers.threads() / lanes, may_continue));
    }
  });
}

}  // namespace

bool is_fixed(GraphKind graph) {
  return graph == GraphKind::edges || graph == GraphKind::chain || graph == GraphKind::grid;
}

void add_stability(Fit& fitted, const Request& request, const ModelSources& sources, double spent) {
  const Stopwatch clock;
  const ClusterOptions& limits = request.solving;
  Votes votes(fitted.clustering);
  std::optional<Status> limit = fitted.clustering.limit;
  if (limit == Status::iteration_limit) limit.reset();
  const auto may_continue = [&] {
    const Progress progress{.gap = kNotApplicable,
                            .levels = votes.refits(),
                            .seconds = spent + clock.seconds(),
                            .stage = "refit"};
    if (progress.seconds >= limits.time_limit) limit = Status::time_limit;
    if (limits.progress && !limits.progress(progress)) limit = Status::interrupted;
    return !limit;
  };
  if (!limit && may_continue()) {
    Workers workers(limits.threads, may_continue);
    try {
      run_refits(fitted, request, sources, workers, votes);
    } catch (const Interrupted&) {
      if (!limit) throw;
    }
  }
  Stability& stability = fitted.stability.emplace(votes.result());
  stability.seconds = clock.seconds();
  if (!limit || stability.refits == request.stability) return;
  fitted.clustering.notices.emplace_back(
      "refits_cut_short",
      Message("{} came after {} of the {} that {} asks for, so {}", name_limit(*limit, limits),
              stability.refits, counted(request.stability, "refit"), Option{"stability"},
              stability.refits > 0 ? "the stability rests on those" : "the stability is unknown"));
}

}  // namespace sonclust::detail
