#include "sonclust/api/path_builder.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/api/describe.hpp"
#include "sonclust/api/reasons.hpp"
#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {
namespace {

bool is_certified(const Clustering& level) { return level.status == Status::certified; }

void find_transitions(Path& path) {
  const Clustering* below = nullptr;
  for (const Clustering& level : path.levels) {
    if (!is_certified(level)) continue;
    if (below != nullptr) {
      const Transition transition{below->range ? below->range->to : below->lambda, level.lambda,
                                  level.clusters};
      if (!refines(level.labels, below->labels)) path.fusions.push_back(transition);
      if (!refines(below->labels, level.labels)) path.splits.push_back(transition);
    }
    below = &level;
  }
}

}  // namespace

void PathBuilder::add(const Level& found) {
  Clustering level =
      describe({found.end, found.clustering, {}, found.refusal}, clusterer_, Purpose::level);
  std::vector<Clustering>& levels = path_.levels;
  const auto same = [&](const Clustering& other) {
    return other.status == level.status && other.labels == level.labels;
  };
  if (only_changes_ && levels.size() >= 2 && std::all_of(levels.end() - 2, levels.end(), same)) {
    levels.pop_back();
  }
  levels.push_back(std::move(level));
}

Path PathBuilder::finish() {
  Run& run = clusterer_.run();
  find_transitions(path_);
  const auto proved = std::ranges::count_if(path_.levels, is_certified);
  const auto failed = std::ranges::find_if_not(path_.levels, is_certified);
  path_.status = Status::certified;
  if (run.is_over()) {
    path_.status = run.limit().value_or(Status::interrupted);
    add_notice(path_,
               {"not_certified", Message("the path was stopped early by {}, with {} levels proved",
                                         name_limit(path_.status, run.options), proved)});
  } else if (failed != path_.levels.end()) {
    path_.status = failed->status;
    add_notice(path_, {"not_certified",
                       Message("{} of {} levels are only guesses, the first at lambda {}, where {}",
                               std::ssize(path_.levels) - proved, path_.levels.size(),
                               failed->lambda, failed->notices.front().message)});
  }
  Clustering whole;
  run.charge(whole);
  path_.seconds = whole.seconds;
  path_.stages = std::move(whole.stages);
  return std::move(path_);
}

}  // namespace sonclust::detail
