#include "sonclust/search/solve.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/contraction.hpp"
#include "sonclust/graph/excerpt.hpp"
#include "sonclust/graph/far_edges.hpp"
#include "sonclust/graph/rotation.hpp"
#include "sonclust/methods/interior_point.hpp"
#include "sonclust/search/continuation.hpp"
#include "sonclust/search/polished_search.hpp"
#include "sonclust/stages/route.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

Attempt solve_connected(const Problem& problem, Run& run) {
  if (!has_separated_ends(problem)) return {End::done, solution_at_data(problem)};
  if (Rotation::shrinks(problem)) {
    const Rotation rotation(problem);
    Attempt attempt = solve_connected(rotation.problem(), run);
    attempt.solution = rotation.undo(attempt.solution);
    if (attempt.end == End::done) polish(problem, attempt.solution, Finish::ordinary, 0, run);
    return attempt;
  }
  PolishedSearch search(
      problem, run, [](const Solution&) { return true; }, tuning::kPersistentBelow);
  const StopTest is_found = [&](const Iterate& iterate) { return search.look(iterate); };
  Attempt last;
  if (!search.try_extremes()) {
    last = continue_in_extended_precision(
        problem, run_interior_point<double>(problem, run, is_found), run, is_found);
  }
  if (auto& found = search.found()) return {End::done, std::move(*found)};
  return last;
}

/// Returns 0 for each node that is open or next to an open one, and -1 for the others. On the
/// complete graph every node is a neighbour, but a weak one, so only the open nodes count.
std::vector<int> surroundings(const Problem& problem, const std::vector<bool>& open) {
  const Graph& graph = problem.graph;
  std::vector<int> keys(graph.nodes);
  for (int i = 0; i < graph.nodes; ++i) keys[i] = open[i] ? 0 : -1;
  if (problem.multiplicative) return keys;
  for (Index e = 0; e < graph.edges(); ++e) {
    if (open[graph.from[e]] || open[graph.to[e]]) keys[graph.from[e]] = keys[graph.to[e]] = 0;
  }
  return keys;
}

/// Solves for the nodes with the key 0. The edges to all other nodes keep their forces.
End solve_locally(const Problem& problem, std::span<const int> keys, Solution& solution, Run& run) {
  const Excerpt excerpt = std::move(split(problem, keys, 1, solution.delta).front());
  const Attempt part = solve_afresh(excerpt.problem, run);
  paste(excerpt, part.solution, solution);
  solution.partition = renumbered(std::move(solution.partition));
  return part.end;
}

/// One repair of solve_again(). The multipliers inside a contracted candidate stay as they were.
Attempt solve_open(const Problem& problem, Solution earlier, const std::vector<bool>& open,
                   Run& run) {
  Partition whole = components(problem.graph, [&](Index e) {
    return !open[problem.graph.from[e]] && is_inner(problem.graph, earlier.partition, e);
  });
  if (whole.count < problem.nodes()) {
    const Contraction smaller = contract(problem, std::move(whole));
    std::vector<bool> still_open(smaller.parts.count);
    for (int i = 0; i < problem.nodes(); ++i) still_open[smaller.parts[i]] = open[i];
    const Attempt attempt =
        solve_open(smaller.problem, average(problem, smaller, earlier), still_open, run);
    lift(problem, smaller, attempt.solution, earlier);
    return {attempt.end, std::move(earlier)};
  }
  const std::vector<int> keys = surroundings(problem, open);
  const auto near = std::ranges::count(keys, 0);
  const bool is_local = static_cast<double>(near) < tuning::kLocalShare * problem.nodes() &&
                        problem.size() > tuning::kSmallProblem;
  if (near > 0 && !is_local) return solve_afresh(problem, run);
  const End end = near > 0 ? solve_locally(problem, keys, earlier, run) : End::done;
  if (end != End::done || follow(problem, earlier, Finish::ordinary, run))
    return {end, std::move(earlier)};
  if (run.limit()) return {End::limit, std::move(earlier)};
  return solve_afresh(problem, run);
}

}  // namespace

bool follow(const Problem& problem, Solution& solution, Finish finish, Run& run) {
  const Index d = problem.dimension;
  const Solution before{solution.partition, {}, solution.delta, {}};
  if (!polish(problem, solution, finish, tuning::kMergesWhenFollowing, run)) return false;
  for (Index e = 0; e < problem.edges(); ++e) {
    if (!is_inner(problem.graph, solution.partition, e)) continue;
    if (is_inner(problem.graph, before.partition, e)) continue;
    std::copy_n(&before.delta[e * d], d, &solution.delta[e * d]);
    if (room_of(&solution.delta[e * d], d) > tuning::kRoomOfRim) continue;
    make_room(&solution.delta[e * d], d, tuning::kRoomOfJoinedEdge);
  }
  return true;
}

Attempt solve_afresh(const Problem& problem, Run& run) {
  const Run::InStage stage(run, Stage::solve, problem.nodes());
  // The force of a very long edge is known in advance, so the problem comes apart there.
  const std::vector<bool> far = find_far_edges(problem);
  const Partition parts =
      components(problem.graph, [&](Index e) { return far.empty() || !far[e]; });
  if (parts.count == 1) return solve_connected(problem, run);

  Attempt whole{End::done, solution_at_data(problem)};
  pull_along(problem, far, whole.solution.delta);
  const std::vector<Excerpt> excerpts =
      split(problem, parts.labels, parts.count, whole.solution.delta);
  run.side_by_side(parts.count, [&](int k) {
    const Attempt part = (far.empty() ? solve_connected : solve_afresh)(excerpts[k].problem, run);
    paste(excerpts[k], part.solution, whole.solution);
    if (part.end != End::done) whole.end = part.end;
  });
  whole.solution.partition = renumbered(std::move(whole.solution.partition));
  if (!far.empty() && whole.end == End::done &&
      !follow(problem, whole.solution, Finish::ordinary, run)) {
    whole.end = End::breakdown;
  }
  if (run.limit()) whole.end = End::limit;
  return whole;
}

Attempt solve_again(const Problem& problem, Solution earlier, std::vector<bool> open, Run& run) {
  for (int repairs = 0; repairs < tuning::kMostRepairs; ++repairs) {
    Attempt attempt = solve_open(problem, std::move(earlier), open, run);
    if (attempt.end != End::done) return attempt;
    const Clusters candidates = polished_clusters(attempt.solution, problem.dimension);
    const std::vector<Overload> overloaded =
        route(problem, candidates, attempt.solution.delta, run);
    if (overloaded.empty()) return attempt;
    // The later repairs keep all nodes open that were, or two places could undo each other in turn.
    if (repairs < tuning::kMostRepairs / 2) open.assign(open.size(), false);
    for (const Overload& overload : overloaded) {
      for (const Index i : overload.nodes) open[i] = true;
    }
    earlier = std::move(attempt.solution);
  }
  return solve_afresh(problem, run);
}

}  // namespace sonclust::detail
