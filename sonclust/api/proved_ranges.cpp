#include "sonclust/api/proved_ranges.hpp"

#include <algorithm>
#include <utility>

#include "base/words.hpp"
#include "sonclust/api/cluster_into.hpp"
#include "sonclust/api/count_plan.hpp"
#include "sonclust/api/describe.hpp"
#include "sonclust/api/path_builder.hpp"
#include "sonclust/api/reasons.hpp"
#include "sonclust/path/landmarks.hpp"
#include "sonclust/path/ranges.hpp"
#include "sonclust/path/top_of_tree.hpp"

namespace sonclust::detail {
namespace {

void warn_of_wide_brackets(Path& path) {
  std::vector<LambdaRange> ranges;
  for (const Clustering& level : path.levels) {
    if (level.range) ranges.push_back(*level.range);
  }
  std::vector<LambdaRange> wide = brackets_between(ranges);
  std::erase_if(
      wide, [](const LambdaRange& gap) { return gap.to <= gap.from * (1 + kWidestUsualBracket); });
  if (wide.empty()) return;
  const LambdaRange widest =
      std::ranges::max(wide, {}, [](const LambdaRange& gap) { return gap.to / gap.from; });
  add_notice(path, {"wide_brackets",
                    Message("no proof was found inside {} wider than {}; the widest is {}",
                            counted(std::ssize(wide), "bracket"), kWidestUsualBracket,
                            describe_range(widest))});
}

Path trace_tree(const Model& model, const Request& request, const ClusterOptions& options) {
  if (request.max_clusters) validate_max_clusters(*request.max_clusters);
  Clusterer clusterer(model, model.multiplicative ? options : for_exploring(options));
  PathBuilder builder(clusterer, false);
  Level top;
  if (request.max_clusters) top = find_level_near(clusterer, *request.max_clusters);
  const double first =
      top.lambda() > 0 ? top.lambda() : find_landmarks(clusterer.problem()).before_first_fusion;
  const std::optional<Level> failed = trace_ranges(
      first, std::move(top).start(), clusterer, [&](const Level& level, const RangeProof& proof) {
        builder.add(level);
        if (request.on_range) request.on_range(model, proof);
        return true;
      });
  if (failed) builder.add(*failed);
  Path path = builder.finish();
  warn_of_wide_brackets(path);
  return path;
}

Path range_each_level(const Model& model, const Request& request, const ClusterOptions& options) {
  Path path = cluster_path(model, request.lambdas.value(), options);
  Clusterer clusterer(model, with_time_left(options, path.seconds));
  std::optional<LambdaRange> last;
  for (Clustering& level : path.levels) {
    if (level.status != Status::certified) continue;
    if (!last || !last->covers(level.lambda)) {
      const std::vector<RangeProof> proofs = prove_ranges_over(
          {level.lambda, level.lambda}, level.lambda, last ? last->to : 0, clusterer);
      if (proofs.empty()) continue;
      last = extent_of(proofs[0]);
      if (request.on_range) request.on_range(model, proofs[0]);
    }
    level.range = last;
  }
  path.seconds += clusterer.run().seconds();
  if (const auto limit = clusterer.run().limit();
      clusterer.run().is_over() && path.status == Status::certified) {
    path.status = limit.value_or(Status::interrupted);
    add_notice(path, {"not_certified", Message("{} came before every level had its range",
                                               name_limit(path.status, options))});
  }
  return path;
}

Message prove_skip(std::span<const RangeProof> proofs) {
  std::vector<LambdaRange> ranges(proofs.size());
  std::ranges::transform(proofs, ranges.begin(), extent_of);
  const std::vector<LambdaRange> brackets = brackets_between(ranges);
  Message list;
  for (const LambdaRange& bracket : brackets) {
    list =
        Message("{}{} {}", list, &bracket == brackets.data() ? "" : ",", describe_range(bracket));
  }
  return {"it is proved that no lambda {} gives them, outside the {}{}",
          describe_range({ranges.front().from, ranges.back().to}),
          brackets.size() == 1 ? "bracket" : "brackets", list};
}

int count_of(const RangeProof& proof) { return std::ranges::max(proof.labels) + 1; }

/// The search for the count has missed a level that the ranges have found.
void take_level(const RangeProof& proof, Fit& fitted, const ClusterOptions& options) {
  const auto [from, to] = extent_of(proof);
  Clustering other = cluster(fitted.model, from < to ? places_between(from, to)[0] : from, options);
  if (other.status != Status::certified) return;
  if (options.assign) other.groups = other.labels;
  add_work(fitted.clustering, other);
  fitted.clustering = std::move(other);
}

}  // namespace

Path path_with_ranges(const Model& model, const Request& request, const ClusterOptions& options) {
  return (request.lambdas ? range_each_level : trace_tree)(model, request, options);
}

void add_ranges(Fit& fitted, const Request& request, const ClusterOptions& options) {
  Clustering& result = fitted.clustering;
  if (result.status != Status::certified) return;
  Clusterer clusterer(fitted.model, options);
  const std::optional<LambdaRange> skip = result.skipped_between;
  const LambdaRange wanted = skip.value_or(LambdaRange{result.lambda, result.lambda});
  fitted.ranges =
      prove_ranges_over({std::min(wanted.from, result.lambda), std::max(wanted.to, result.lambda)},
                        result.lambda, 0, clusterer);
  const auto missed = std::ranges::find(fitted.ranges, request.clusters, count_of);
  if (skip && missed != fitted.ranges.end()) {
    take_level(*missed, fitted, with_time_left(options, clusterer.run().seconds()));
  } else if (skip && fitted.ranges.size() > 1 && extent_of(fitted.ranges.back()).to >= skip->to) {
    std::erase_if(result.notices,
                  [](const Notice& notice) { return notice.code == "count_missed"; });
    add_notice(
        result,
        tell_of_miss(request.clusters.value(), "", prove_skip(fitted.ranges), result.clusters,
                     advise_on_miss(*request.clusters, !fitted.is_reweighted, !options.assign)));
  }
  for (const RangeProof& proof : fitted.ranges) {
    if (extent_of(proof).covers(result.lambda)) result.range = extent_of(proof);
  }
  if (!result.range) {
    fitted.ranges.clear();
    result.limit = clusterer.run().limit();
    add_notice(result, {"no_range",
                        Message("the level is proved at its own lambda alone, because {}",
                                result.limit ? name_limit(*result.limit, options) + " came first"
                                             : "no proof of a range was found")});
  }
  Clustering work;
  clusterer.run().charge(work);
  add_work(work, result);
}

std::vector<LambdaRange> brackets_between(std::span<const LambdaRange> ranges) {
  std::vector<LambdaRange> brackets;
  for (double reached = ranges.empty() ? 0 : ranges[0].from; const auto& [from, to] : ranges) {
    if (from > reached) brackets.push_back({reached, from});
    reached = std::max(reached, to);
  }
  return brackets;
}

Message describe_range(const LambdaRange& range) {
  return std::isinf(range.to) ? Message("from {} on", range.from)
                              : Message("from {} to {}", range.from, range.to);
}

}  // namespace sonclust::detail
