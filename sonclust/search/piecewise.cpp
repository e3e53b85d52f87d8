#include "sonclust/search/piecewise.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/contraction.hpp"
#include "sonclust/graph/excerpt.hpp"
#include "sonclust/methods/interior_point.hpp"
#include "sonclust/search/extended.hpp"
#include "sonclust/search/polished_search.hpp"

namespace sonclust::detail {
namespace {

bool solve_connected(const Problem& problem, Solution& solution, Run& run) {
  if (!has_separated_ends(problem)) {
    solution = solution_at_data(problem);
    return true;
  }
  Router router(problem, run);
  PolishedSearch search(problem, router, run, [](const Solution&) { return true; });
  const Watcher watcher = [&](const Iterate& iterate) { return search.look(iterate); };
  if (!search.try_extremes()) solution = run_interior_point<double>(problem, run, watcher);
  if (!search.found()) continue_in_extended_precision(problem, solution, run, watcher);
  if (search.found()) solution = std::move(*search.found());
  return search.found().has_value();
}

}  // namespace

bool solve_components(const Problem& problem, Solution& solution, Run& run) {
  const Partition parts = components(problem.graph);
  if (parts.count == 1) return solve_connected(problem, solution, run);

  solution = solution_at_data(problem);
  bool solved = true;
  const Work before = run.work;
  Work most = before;
  for (const Excerpt& excerpt : split(problem, parts.labels, parts.count, {})) {
    if (run.is_over()) break;
    run.work = before;
    Solution part;
    solved = solve_connected(excerpt.problem, part, run) && solved;
    paste(excerpt, part, solution);
    most = {std::max(most.iterations, run.work.iterations),
            std::max(most.factorizations, run.work.factorizations)};
  }
  run.work = most;
  solution.partition = renumbered(std::move(solution.partition));
  return solved && !run.limit();
}

bool solve_contracted(const Problem& problem, Partition pieces, Solution& solution, Run& run) {
  const Contraction contraction = contract(problem, std::move(pieces));
  Solution coarse;
  const bool solved = solve_components(contraction.problem, coarse, run);
  lift(problem, contraction, coarse, solution);
  return solved;
}

bool solve_locally(const Problem& problem, Partition pieces, const std::vector<bool>& open,
                   Solution& solution, Run& run) {
  const Contraction contraction = contract(problem, std::move(pieces));
  std::vector<int> keys(contraction.problem.nodes(), -1);
  for (Index e = 0; e < problem.edges(); ++e) {
    const int i = problem.graph.from[e];
    const int j = problem.graph.to[e];
    if (open[i] || open[j]) keys[contraction.parts[i]] = keys[contraction.parts[j]] = 0;
  }
  Solution coarse = average(problem, contraction, solution);
  const Excerpt excerpt = std::move(split(contraction.problem, keys, 1, coarse.delta).front());
  Solution part;
  const bool solved = solve_components(excerpt.problem, part, run);
  paste(excerpt, part, coarse);
  coarse.partition = renumbered(std::move(coarse.partition));
  lift(problem, contraction, coarse, solution);
  return solved;
}

}  // namespace sonclust::detail
