// The search for a given or chosen number of clusters, and what it says when that is not to be had.

#include "sonclust/api/cluster_into.hpp"

#include <tuple>
#include <utility>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "sonclust/api/describe.hpp"
#include "sonclust/api/reasons.hpp"
#include "sonclust/path/count_finder.hpp"
#include "sonclust/path/grouping.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust {
namespace detail {
namespace {

/// A count that is proved at some lambda.
struct Landing {
  int clusters = 0;
  double lambda = 0;
  std::vector<int> labels = {};  ///< Empty until there is one.

  explicit operator bool() const { return !labels.empty(); }
};

class CountSearch {
 public:
  CountSearch(Clusterer& clusterer, int wanted, const Sizing& sizing)
      : clusterer_(clusterer),
        finder_(clusterer, wanted, sizing),
        wanted_(wanted),
        sizing_(sizing) {}

  Clustering find() {
    Run& run = clusterer_.run();
    Clustering best;
    for (int attempt = 0; attempt < tuning::kMostLevelsForCount; ++attempt) {
      Clustering result = describe(
          finder_.prove([&](CountScan& scan) -> Level& { return choose(scan); }, Purpose::result),
          clusterer_, Purpose::result);
      const bool is_final = record(result);
      // A bulky witness that is only a stopgap would double the memory.
      const bool is_kept = is_final || run.limit() || result.status != Status::certified ||
                           attempt + 1 == tuning::kMostLevelsForCount ||
                           clusterer_.problem().size() <= tuning::kBulkyFlows;
      if (is_kept && (best.labels.empty() || badness(result) <= badness(best)))
        best = std::move(result);
      if (is_final || run.limit()) break;
    }
    if (count(best) != wanted_ || best.status != Status::certified) best.limit = limit();
    if (best.limit && best.status == Status::inconclusive) {
      add_to_reason(best, Message("{} cut the search short", name_limit(*best.limit, run.options)));
    }
    return best;
  }

  /// Looks at every level, if only large clusters count and find() has missed their number.
  void sweep_if_missed(Clustering& best) {
    if (!sizing_.allows_strays() || count(best) == wanted_ || best.limit) return;
    Clustering swept = describe(finder_.sweep(Purpose::result), clusterer_, Purpose::result);
    if (swept.status == Status::certified &&
        (best.status != Status::certified ||
         std::abs(count(swept) - wanted_) < std::abs(count(best) - wanted_))) {
      best = std::move(swept);
    }
    before_ = after_ = {};  // Those are counts of all clusters.
    if (count(best) != wanted_) best.limit = limit();
  }

  int count(const Clustering& result) const { return sizing_.count_large(result); }

  /// Says why a proved result has another count than the wanted one, if it has.
  void explain_miss(Clustering& result, bool may_reweight) {
    if (result.status != Status::certified || count(result) == wanted_) return;
    const char* unit = sizing_.item_sizes.empty() ? "rows" : "in weight";
    const std::string size =
        sizing_.allows_strays() ? fmt::format(" of at least {} {}", sizing_.min_size, unit) : "";
    const bool can_assign = wanted_ <= identical_neighbours(clusterer_.problem()).count;
    const double whole_size = sizing_.total(std::ssize(result.labels));
    const bool could_reweight =
        may_reweight && !result.limit && wanted_ >= components(clusterer_.problem().graph).count &&
        (!sizing_.allows_strays() || wanted_ <= whole_size / sizing_.min_size);
    const Message advice =
        can_assign ? advise_on_miss(wanted_, could_reweight, !clusterer_.run().options.assign) : "";
    add_notice(result, tell_of_miss(wanted_, size, why_not(), count(result), advice));
    if (before_ && after_ && before_.lambda < after_.lambda && !result.limit &&
        !sizing_.allows_strays()) {
      result.skipped_between = {before_.lambda, after_.lambda};
    }
  }

  /// Sets Clustering::groups, if the options ask for them.
  void assign(Clustering& result, int count) {
    if (!clusterer_.run().options.assign) return;
    const ScaledModel& scaled = clusterer_.scaled();
    const Problem& problem = scaled.problem();
    // At lambda 0 the clusters are the identical neighbours, so that level needs no search.
    const bool has_enough = result.clusters >= count;
    LevelsToGroup levels{has_enough                  ? scaled.node_labels(result.labels)
                         : before_.clusters >= count ? scaled.node_labels(before_.labels)
                                                     : identical_neighbours(problem),
                         {},
                         scaled.node_labels(has_enough && after_ ? after_.labels : result.labels)};
    levels.sizes =
        sizing_.sizes(compose(scaled.nodes_of_rows(), levels.fine).labels, levels.fine.count);
    for (double& size : levels.sizes) size /= sizing_.min_size;
    Workers unlimited(clusterer_.run().options.threads);  // The groups are due even after a limit.
    result.groups = scaled.row_labels(group_clusters(problem, levels, count, unlimited));
  }

  std::pair<double, double> extent(double lambda) {
    return finder_.extent(lambda).value_or(std::pair(lambda, lambda));
  }

 private:
  /// The contracted problem can skip a count that the model has, if the forecast has swallowed a
  /// small cluster. Routing the levels on both sides of the jump brings that to light.
  Level& choose(CountScan& scan) {
    jump_ = scan.jump();
    const std::optional<int> side = jump_ ? side_to_prove(*jump_) : std::nullopt;
    is_answer_ = !side;
    return jump_ && side ? scan.beside(*jump_, *side) : scan.best();
  }

  /// Where proofs are dear, the answer itself stands for its side, though it is far from the jump.
  std::optional<int> side_to_prove(const CountScan::Jump& jump) {
    const bool answer_is_before = jump.before - wanted_ <= wanted_ - jump.after;
    const bool is_cheap = clusterer_.problem().size() <= tuning::kLargeProblem;
    if (!after_ && (answer_is_before || is_cheap)) return jump.after;
    if (!before_ && (!answer_is_before || is_cheap)) return jump.before;
    return std::nullopt;
  }

  /// Returns whether there is nothing more to prove.
  bool record(const Clustering& result) {
    if (result.status != Status::certified) return false;
    if (!jump_ || result.clusters == wanted_) return true;
    Landing& side = result.clusters > wanted_ ? before_ : after_;
    if (side.clusters != result.clusters) side = {result.clusters, result.lambda, result.labels};
    return is_answer_ && before_ && after_ && finder_.is_still_skipped();
  }

  std::tuple<bool, int, int> badness(const Clustering& result) const {
    return {result.status != Status::certified, std::abs(count(result) - wanted_),
            -result.clusters};
  }

  std::optional<Status> limit() {
    if (!finder_.was_limited() || clusterer_.run().is_over()) return clusterer_.run().limit();
    return Status::iteration_limit;
  }

  Message why_not() {
    const Landmarks landmarks = find_landmarks(clusterer_.problem());
    const Run& run = clusterer_.run();
    const Index rows = clusterer_.scaled().model().points.rows();
    if (sizing_.min_size > 1 && sizing_.item_sizes.empty() &&
        Index{wanted_} * sizing_.min_size > rows) {
      return fmt::format("there are only {} rows", rows);
    }
    if (wanted_ < landmarks.fewest_clusters) {
      return fmt::format("the graph has {} components, which never fuse",
                         landmarks.fewest_clusters);
    }
    if (wanted_ > landmarks.most_clusters) {
      const bool has_copies = landmarks.most_clusters < rows;
      return fmt::format("there are only {} {}points", landmarks.most_clusters,
                         has_copies ? "distinct " : "");
    }
    if (const auto reached = limit())
      return name_limit(*reached, run.options) + " cut the search short";
    if (!before_ || !after_) return "no lambda that was tried is proved to give them";
    return Message(
        "that count seems to be skipped: {} are proved at lambda {} and {} at lambda {}, and the "
        "search found no lambda between that gives it (an estimate, which {} can prove)",
        before_.clusters, before_.lambda, after_.clusters, after_.lambda,
        Message::Option{"ranges"});
  }

  Clusterer& clusterer_;
  CountFinder finder_;
  int wanted_;
  Sizing sizing_;
  std::optional<CountScan::Jump> jump_;  // At the last choice.
  bool is_answer_ = false;               // Whether that chose the level to return.
  Landing before_;
  Landing after_;
};

Clustering find_chosen(Clusterer& clusterer, std::span<const LikelyCount> counts) {
  constexpr std::size_t kRunnersUp = 3;
  const LikelyCount& best = counts.front();
  const Sizing sizing =
      Sizing::of(clusterer.scaled().model(), clusterer.run().options, best.min_size);
  CountSearch search(clusterer, best.clusters, sizing);
  Clustering result = search.find();
  if (result.limit) search.explain_miss(result, /*may_reweight=*/false);
  // The true path may skip the count of the forecast, and then the nearest one is as good a choice.
  CountChoice& choice = result.choice.emplace();
  const bool is_found = result.status == Status::certified && !result.limit;
  choice.chosen = {is_found ? search.count(result) : best.clusters, best.score};
  for (const LikelyCount& other : counts.subspan(1)) {
    if (other.clusters == choice.chosen.clusters) continue;
    choice.runners_up.push_back({other.clusters, other.score});
    if (choice.runners_up.size() == kRunnersUp) break;
  }
  choice.min_size = best.min_size;
  result.outliers = sizing.outliers(result);
  search.assign(result, std::max(choice.chosen.clusters, 1));
  choice.lasts_from = choice.lasts_to = result.lambda;
  if (result.status == Status::certified) {
    std::tie(choice.lasts_from, choice.lasts_to) = search.extent(result.lambda);
  }
  return result;
}

}  // namespace

Message advise_on_miss(int wanted, bool may_reweight, bool may_assign) {
  return (may_reweight ? Message("; {} usually gives exactly {} proved clusters",
                                 Message::Option{"reweight"}, wanted)
                       : "") +
         (may_assign ? Message("; {} gives exactly {} groups, which are not proved",
                               Message::Option{"assign"}, wanted)
                     : "");
}

Notice tell_of_miss(int wanted, const std::string& size, const Message& why, int nearest,
                    const Message& advice) {
  return {"count_missed",
          Message("{} clusters{} were asked for, but {}; the nearest count found is {}{}", wanted,
                  size, why, nearest, advice)};
}

void validate_max_clusters(int max_clusters) {
  if (max_clusters >= 1) return;
  throw InputError(
      fmt::format("the most clusters of a path must be at least 1, but it is {}", max_clusters));
}

void validate_count(int clusters) {
  if (clusters >= 1) return;
  throw InputError(
      fmt::format("the number of clusters must be at least 1, but it is {}", clusters));
}

Clustering find_chosen(const Model& model, std::span<const LikelyCount> counts,
                       const ClusterOptions& options) {
  Clusterer clusterer(model, for_exploring(options));
  Clustering result = find_chosen(clusterer, counts);
  clusterer.run().charge(result);
  return result;
}

Clustering find_count(const Model& model, int clusters, bool is_reweighted,
                      const ClusterOptions& options) {
  validate_count(clusters);
  Clusterer clusterer(model, for_exploring(options));
  CountSearch search(clusterer, clusters, Sizing::of(model, options));
  Clustering result = search.find();
  search.sweep_if_missed(result);
  search.explain_miss(result, !is_reweighted);
  search.assign(result, clusters);
  clusterer.run().charge(result);
  return result;
}

}  // namespace detail

Clustering cluster_into(const Model& model, int clusters, const ClusterOptions& options) {
  return detail::find_count(model, clusters, /*is_reweighted=*/false, options);
}

Clustering choose_clusters(const Model& model, const ClusterOptions& options) {
  using namespace detail;
  Clusterer clusterer(model, for_exploring(options));
  Run& run = clusterer.run();
  Clustering result;
  try {
    std::vector<LikelyCount> counts;
    {
      const Run::InStage stage(run, Stage::forecast, model.points.rows());
      counts = likely_counts(model, {}, Sizing::of(model, options), run.workers());
    }
    result = find_chosen(clusterer, counts);
  } catch (const Interrupted&) {
    result = describe(clusterer.give_up(0), clusterer, Purpose::level);
  }
  run.charge(result);
  return result;
}

}  // namespace sonclust
