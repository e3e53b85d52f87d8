#include "sonclust/path/top_of_tree.hpp"

#include <utility>

#include <sonclust/error.hpp>

#include "sonclust/path/adaptive_path.hpp"
#include "sonclust/path/count_finder.hpp"
#include "sonclust/search/on_line.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

const Resolution kEveryCount{0, tuning::kClosestTopLevels};

/// A stretch of the path with one partition, and the values of lambda at which it was seen.
struct Stretch {
  int clusters = 0;
  std::vector<double> lambdas;
};

/// The stretches after this level's own, from probes of the problem contracted to its clusters.
std::vector<Stretch> plan(const Level& start, const LevelSolver& solver, int fewest_clusters,
                          Run& run) {
  std::vector<Stretch> stretches;
  std::vector<int> labels = singletons(start.clusters()).labels;
  const auto add = [&](const Level& level) {
    if (!level.is_solved() || level.lambda() == start.lambda()) return;
    if (std::exchange(labels, level.clustering.labels) != level.clustering.labels) {
      stretches.push_back({level.clusters(), {}});
    }
    if (!stretches.empty()) stretches.back().lambdas.push_back(level.lambda());
  };
  try {
    trace_adaptively(solver(start.lambda(), {}), fewest_clusters, kEveryCount, solver, run, add);
  } catch (const Interrupted&) {
    return {};
  }
  return stretches;
}

std::vector<Stretch> plan(Level& start, int fewest_clusters, Clusterer& clusterer) {
  Run& run = clusterer.run();
  if (const Line* line = clusterer.line()) {
    return plan(start, probes_of(line->contracted(start.clustering.labels), run), fewest_clusters,
                run);
  }
  if (!start.state || !allows_contraction(run.options)) return {};
  start.state->merge();
  Prober prober(start.state->contracted(), start.state->coarse(), run);
  return plan(start, prober.solver(), fewest_clusters, run);
}

/// Proves a level of each stretch, until one turns out otherwise than planned. Returns the last.
Level follow(const std::vector<Stretch>& stretches, Level current, Clusterer& clusterer,
             const LevelSink& add) {
  Run& run = clusterer.run();
  const LevelSolver solver = clusterer.solver();
  for (const auto& [clusters, lambdas] : stretches) {
    if (!run.may_begin()) break;
    current = solver(lambdas.front(), std::move(current).start());
    if (!current.is_solved() && lambdas.size() > 1 && !run.limit()) {
      current = solver(lambdas.back(), {});
    }
    run.finish_level();
    if (current.is_solved() || !run.is_over()) add(current);
    if (current.is_solved() && current.clusters() != clusters) break;
  }
  return current;
}

}  // namespace

Level find_level_near(Clusterer& clusterer, int clusters) {
  int expected = 0;
  const auto choose = [&](CountScan& scan) -> Level& {
    const auto jump = scan.jump();
    Level& chosen = jump ? scan.beside(*jump, jump->before) : scan.best();
    expected = chosen.clusters();
    return chosen;
  };
  CountFinder finder(clusterer, clusters);
  Level found;
  // The rows may split a level of the scan into far more clusters, and then the scan runs again.
  for (int attempt = 0; attempt < tuning::kMostLevelsForCount; ++attempt) {
    found = finder.prove(choose, Purpose::level);
    if (clusterer.run().limit() || (found.is_solved() && found.clusters() <= expected)) break;
  }
  found.clustering.proof = {};
  found.state = finder.take_state();
  return found;
}

void trace_top(Level first, Clusterer& clusterer, const LevelSink& add) {
  Run& run = clusterer.run();
  const int fewest = components(clusterer.problem().graph).count;
  Level current = std::move(first);
  add(current);
  while (current.is_solved() && current.clusters() > fewest && run.may_begin()) {
    const std::vector<Stretch> stretches = plan(current, fewest, clusterer);
    if (stretches.empty()) break;
    current = follow(stretches, std::move(current), clusterer, add);
  }
  // With no state to plan from, every level that is tried must be proved.
  const double last = current.lambda();
  trace_adaptively(std::move(current), fewest, kEveryCount, clusterer.solver(), run,
                   [&](const Level& level) {
                     if (level.lambda() > last) add(level);
                   });
}

}  // namespace sonclust::detail
