#include "sonclust/search/shortcut.hpp"

#include <algorithm>
#include <cstdint>

#include "sonclust/methods/admm.hpp"
#include "sonclust/search/piecewise.hpp"

namespace sonclust::detail {
namespace {

// ADMM runs with a smaller threshold than would converge fastest, and an edge needs a margin to
// count as fused: too many pieces cost little, but a wrong fusion costs another round. Wide data
// makes the interior-point method dear, and so earns more steps.
constexpr double kCaution = 0.3;
constexpr int kAdmmSteps = 16;
constexpr int kAdmmStepsForWideData = 36;
constexpr int kWideDimension = 5;
constexpr double kNodesOfOrdinarySample = 20'000;
constexpr double kFusedMargin = 0.1;
constexpr double kTightRoom = 0.02;
constexpr int kMostRounds = 12;
constexpr int kMostMerges = 8;
constexpr int kRoutingRounds = 10;
constexpr RoutingEffort kAfterAdmm{.rounds = kRoutingRounds, .least_room = 0.05};
constexpr RoutingEffort kAfterScaling{.rounds = kRoutingRounds, .least_room = 1e-3};
constexpr RoutingEffort kAfterSolving{
    .rounds = kRoutingRounds, .least_room = 1e-3, .persistent = true};

bool is_inner(const Problem& problem, const Solution& solution, Index e) {
  return solution.partition[problem.graph.from[e]] == solution.partition[problem.graph.to[e]];
}

/// Breaks up overloaded candidates and solves for their pieces. At first only the ends of the tight
/// edges are set free; a node that has been reopened before is set free in any case.
class Reopener {
 public:
  explicit Reopener(const Problem& problem) : problem_(problem), times_(problem.nodes(), 0) {}

  bool reopen(const std::vector<int>& overloaded, Solution& solution, Run& run) {
    const Graph& graph = problem_.graph;
    const Index d = problem_.dimension;
    std::vector<bool> failed(solution.partition.count, false);
    for (const int k : overloaded) failed[k] = true;
    std::vector<bool> open(graph.nodes);
    std::vector<bool> free(graph.nodes);
    for (int i = 0; i < graph.nodes; ++i) {
      open[i] = failed[solution.partition[i]];
      if (open[i]) free[i] = ++times_[i] > kGentleTries;
    }
    for (Index e = 0; e < graph.edges(); ++e) {
      if (!open[graph.from[e]] || !is_inner(problem_, solution, e)) continue;
      const double room = 1 - std::sqrt(squared_length(&solution.delta[e * d], d));
      if (room < kTightRoom * std::pow(4, times_[graph.from[e]] - 1)) {
        free[graph.from[e]] = free[graph.to[e]] = true;
      }
    }
    Partition pieces = components(graph, [&](Index e) {
      return is_inner(problem_, solution, e) && !free[graph.from[e]] && !free[graph.to[e]];
    });
    return solve_locally(problem_, std::move(pieces), open, solution, run);
  }

 private:
  static constexpr int kGentleTries = 2;

  const Problem& problem_;
  std::vector<std::uint8_t> times_;
};

bool polish_or_solve(const Problem& problem, Solution& solution, Run& run) {
  return polish(problem, solution, Finish::ordinary, kMostMerges, run) ||
         (!run.limit() && solve_contracted(problem, solution.partition, solution, run));
}

/// From a polished solution to a proof, by routing its loads and reopening what overloads.
ShortcutEnd settle(const Problem& problem, PolishedSearch& search, Solution& solution,
                   RoutingEffort first_effort, Run& run) {
  Reopener reopener(problem);
  for (int round = 0; round < kMostRounds; ++round) {
    const std::vector<int> overloaded =
        search.router().route(solution, round == 0 ? first_effort : kAfterSolving);
    if (run.limit()) return ShortcutEnd::gave_out;
    if (overloaded.empty()) {
      return search.submit(solution) ? ShortcutEnd::proved : ShortcutEnd::abandoned;
    }
    if (!reopener.reopen(overloaded, solution, run) || !polish_or_solve(problem, solution, run)) {
      return ShortcutEnd::gave_out;
    }
  }
  return ShortcutEnd::abandoned;
}

Solution cheap_guess(const Problem& problem, Run& run) {
  // In a larger sample the edges are shorter, but the points have as far to move.
  const double growth = std::sqrt(std::max(1.0, problem.nodes() / kNodesOfOrdinarySample));
  Admm admm(problem, kCaution * growth * Admm::natural_threshold(problem), kAdmmRelaxation,
            run.resources);
  const double steps =
      std::cbrt(growth) * (problem.dimension < kWideDimension ? kAdmmSteps : kAdmmStepsForWideData);
  int step = 0;
  do {
    admm.step();
  } while (++step < steps && run.may_continue());
  return admm.solution(admm.guess(kFusedMargin));
}

}  // namespace

ShortcutEnd shortcut_from_scratch(const Problem& problem, PolishedSearch& search, Solution& best,
                                  Run& run) {
  best = cheap_guess(problem, run);
  if (run.limit() || !solve_contracted(problem, best.partition, best, run)) {
    return ShortcutEnd::gave_out;
  }
  return settle(problem, search, best, kAfterAdmm, run);
}

ShortcutEnd shortcut_from_below(const Problem& problem, const Solution& below, double ratio,
                                PolishedSearch& search, Solution& best, Run& run) {
  const Index d = problem.dimension;
  best = below;
  if (polish(problem, best, Finish::ordinary, kMostMerges, run)) {
    // The old flows carry nearly the new loads, and now have room to spare.
    for (Index e = 0; e < problem.edges(); ++e) {
      if (!is_inner(problem, best, e)) continue;
      for (Index at = e * d; at < (e + 1) * d; ++at) best.delta[at] = ratio * below.delta[at];
    }
    if (problem.product_scale == 0) return settle(problem, search, best, kAfterScaling, run);
    if (search.router().route(best, kAfterSolving).empty() && search.submit(best)) {
      return ShortcutEnd::proved;
    }
  }
  // With multiplicative weights the old clusters are sure to stay whole, so this is all it takes.
  best = below;
  for (double& entry : best.delta) entry *= ratio;
  if (run.limit() || !solve_contracted(problem, below.partition, best, run)) {
    return ShortcutEnd::gave_out;
  }
  return settle(problem, search, best, kAfterSolving, run);
}

}  // namespace sonclust::detail
