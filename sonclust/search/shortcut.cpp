#include "sonclust/search/shortcut.hpp"

#include <algorithm>
#include <cstdint>

#include "sonclust/debug.hpp"
#include "sonclust/methods/admm.hpp"
#include "sonclust/search/piecewise.hpp"

namespace sonclust::detail {
namespace {

const int kAdmmSteps = knob("ASTEPS", 24);
const double kFusedMargin = knob("MARGIN", 0.1);
const double kTightRoom = knob("TIGHT", 0.02);
constexpr int kMostRounds = 12;
constexpr int kMostMerges = 8;
const int kRoutingRounds = knob("ROUNDS", 10);
const double kRoomAfterAdmm = knob("ROOM", 0.05);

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
    DBG(1, "reopen %zu clusters, %ld nodes, %ld free", overloaded.size(), std::count(open.begin(), open.end(), true), std::count(free.begin(), free.end(), true));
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
ShortcutEnd settle(const Problem& problem, PolishedSearch& search, Solution& solution, double least_room, Run& run) {
  Reopener reopener(problem);
  for (int round = 0; round < kMostRounds; ++round) {
    DBG(1, "round %d: %d clusters", round, solution.partition.count);
    const std::vector<int> overloaded =
        search.router().route(solution, {kRoutingRounds, round == 0 ? least_room : 1e-9, round > 0 || problem.product_scale > 0});
    DBG(1, "routed");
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
  Admm admm(problem, knob("TAUS", 1) * Admm::natural_threshold(problem), kAdmmRelaxation, run.resources);
  DBG(1, "admm ready tau %g", admm.threshold());
  int step = 0;
  do {
    admm.step();
    if (dbg_level >= 2 && step % 4 == 3) DBG(2, " admm %d: %d %d", step, admm.guess().count, admm.guess(kFusedMargin).count);
  } while (++step < kAdmmSteps && run.may_continue());
  return admm.solution(admm.guess(kFusedMargin));
}

}  // namespace

ShortcutEnd shortcut_from_scratch(const Problem& problem, PolishedSearch& search, Solution& best,
                                  Run& run) {
  best = cheap_guess(problem, run);
  DBG(1, "guess %d", best.partition.count);
  if (run.limit() || !solve_contracted(problem, best.partition, best, run)) {
    return ShortcutEnd::gave_out;
  }
  return settle(problem, search, best, kRoomAfterAdmm, run);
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
    if (problem.product_scale == 0) return settle(problem, search, best, 0, run);
    if (search.router().route(best, {kRoutingRounds, 0, true}).empty() && search.submit(best)) {
      return ShortcutEnd::proved;
    }
  }
  // With multiplicative weights the old clusters are sure to stay whole, so this is all it takes.
  DBG(1, "contracted solve");
  best = below;
  for (double& entry : best.delta) entry *= ratio;
  if (run.limit() || !solve_contracted(problem, below.partition, best, run)) {
    return ShortcutEnd::gave_out;
  }
  return settle(problem, search, best, 0, run);
}

}  // namespace sonclust::detail
