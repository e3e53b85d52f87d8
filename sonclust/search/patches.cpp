#include "sonclust/search/patches.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/excerpt.hpp"
#include "sonclust/search/solve.hpp"
#include "sonclust/stages/dual_ascent.hpp"
#include "sonclust/stages/route.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

struct Patchwork {
  Solution guess;
  Partition patches;
};

Solution guess_of(const Problem& problem, const DualAscent& ascent,
                  std::span<const double> openness) {
  const Index d = problem.dimension;
  Solution guess{components(problem.graph,
                            [&](Index e) { return openness[e] < 1 - tuning::kRoomOfJoinedEdge; }),
                 {ascent.x().begin(), ascent.x().end()},
                 ascent.forces(),
                 {}};
  for (Index e = 0; e < problem.edges(); ++e) {
    for (Index k = 0; k < d; ++k) guess.delta[e * d + k] /= -problem.capacity(e);
    if (is_inner(problem.graph, guess.partition, e))
      make_room(&guess.delta[e * d], d, tuning::kRoomOfJoinedEdge);
  }
  return guess;
}

/// Returns nothing if the patches stay large, for as many steps as they are worth.
std::optional<Patchwork> find_patches(const Problem& problem, Run& run) {
  const Run::InStage stage(run, Stage::forecast, problem.nodes());
  Sketch sketch = sketch_of(problem);
  for (Index e = 0; e < problem.edges(); ++e) sketch.edge_weights[e] = problem.capacity(e);
  DualAscent ascent(sketch, run.workers());
  ascent.restart(1);
  for (int steps = tuning::kFirstAscentSteps, taken = 0; steps <= tuning::kMostAscentSteps;
       taken = std::exchange(steps, 2 * steps)) {
    ascent.ascend(steps - taken);
    const std::vector<double> openness = ascent.openness();
    const double least_held = 1 + std::pow(tuning::kRadiansToSettle / steps, 2);
    Partition patches =
        components(problem.graph, [&](Index e) { return !(openness[e] > least_held); });
    const int largest = std::ranges::max(sizes_of(patches));
    if (patches.count < problem.nodes() / tuning::kLargestPatch) break;
    // After the most steps the guess is so close that even a large patch needs little work.
    if (largest <=
        (steps < tuning::kMostAscentSteps ? tuning::kLargestPatch : problem.nodes() / 2)) {
      return Patchwork{guess_of(problem, ascent, openness), std::move(patches)};
    }
  }
  return std::nullopt;
}

/// Solves each region again from the solution, with the forces between regions held.
void solve_regions(const Problem& problem, const Partition& regions, const std::vector<bool>& open,
                   Solution& solution, Run& run) {
  std::vector<bool> held(problem.edges());
  for (Index e = 0; e < problem.edges(); ++e) held[e] = !is_inner(problem.graph, regions, e);
  const Partition batches = in_batches(regions, tuning::kLargestPatch);
  const std::vector<Excerpt> excerpts =
      split(problem, batches.labels, batches.count, solution.delta, held);
  run.side_by_side(batches.count, [&](int k) {
    const Excerpt& excerpt = excerpts[k];
    std::vector<bool> open_here;
    for (const Index i : excerpt.nodes) open_here.push_back(open[i]);
    paste(excerpt,
          solve_again(excerpt.problem, part_of(excerpt, solution), std::move(open_here), run)
              .solution,
          solution);
  });
  solution.partition = renumbered(std::move(solution.partition));
}

/// The patches within a few hops of an open node, as connected regions. Other nodes are alone.
Partition regions_around(const Graph& graph, const Partition& patches, const Partition& candidates,
                         const std::vector<bool>& open) {
  const Partition blocks = components(graph, [&](Index e) {
    return is_inner(graph, patches, e) || is_inner(graph, candidates, e);
  });
  std::vector<bool> near(blocks.count);
  for (int i = 0; i < graph.nodes; ++i) near[blocks[i]] = near[blocks[i]] || open[i];
  for (int hop = 0; hop < tuning::kHopsAroundRepair; ++hop) {
    const std::vector<bool> before = near;
    for (Index e = 0; e < graph.edges(); ++e) {
      const int k = blocks[graph.from[e]];
      const int l = blocks[graph.to[e]];
      if (before[k] || before[l]) near[k] = near[l] = true;
    }
  }
  // No edge inside a candidate may be held, or it would come apart.
  return components(
      graph, [&](Index e) { return near[blocks[graph.from[e]]] && near[blocks[graph.to[e]]]; });
}

}  // namespace

std::optional<Solution> solve_by_patches(const Problem& problem, Run& run) {
  if (run.options.method != Method::automatic || problem.nodes() < 2 * tuning::kLargestPatch ||
      problem.dimension > tuning::kMostPatchFeatures ||
      problem.edges() > Index{tuning::kMostEdgesForPatches} * problem.nodes()) {
    return std::nullopt;
  }
  std::optional<Patchwork> patchwork = find_patches(problem, run);
  if (!patchwork) return std::nullopt;
  auto& [solution, patches] = *patchwork;
  Partition regions = patches;
  std::vector<bool> open(problem.nodes(), false);
  // A polish of the whole is dear. So a repair takes in enough around it to leave that little to
  // do.
  for (int repairs = 0; repairs < tuning::kMostRepairs && regions.count > 1; ++repairs) {
    solve_regions(problem, regions, open, solution, run);
    if (run.limit() || !follow(problem, solution, Finish::plain, run)) break;
    const std::vector<Overload> overloaded =
        route(problem, polished_clusters(solution, problem.dimension), solution.delta, run);
    if (overloaded.empty()) {
      polish(problem, solution, Finish::ordinary, 0, run);
      return std::move(solution);
    }
    open.assign(open.size(), false);
    for (const Overload& overload : overloaded) {
      for (const Index i : overload.nodes) open[i] = true;
    }
    regions = regions_around(problem.graph, patches, solution.partition, open);
  }
  return std::nullopt;
}

}  // namespace sonclust::detail
