#include "sonclust/search/ties.hpp"

#include <array>
#include <utility>

#include "sonclust/stages/polish.hpp"
#include "sonclust/stages/route.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

/// The lengths below which edges are closed, in turn, as shares of the radius of the data.
constexpr std::array kShortEdges{1e-13, 1e-11, 1e-9, 1e-7, 1e-5};

std::vector<double> edge_lengths(const Problem& problem, const std::vector<Extended>& x) {
  std::vector<double> y(problem.dimension);
  std::vector<double> lengths(problem.edges());
  for (Index e = 0; e < problem.edges(); ++e) {
    lengths[e] =
        separation(x, problem.graph.from[e], problem.graph.to[e], problem.dimension, y.data());
  }
  return lengths;
}

/// The solution is exact for data that is moved by load / r, and the minimiser moves no more than
/// its data. So each x_i is within rho / sqrt(r_i) of the truth, where rho^2 = sum |load|^2 / r.
double rho_of(const Problem& problem, const Solution& solution, Workers& workers) {
  const Index d = problem.dimension;
  const std::vector<double> loads =
      loads_left(problem, polished_clusters(solution, problem.dimension), solution.delta, workers);
  double sum = 0;
  for (Index i = 0; i < problem.nodes(); ++i)
    sum += squared_length(&loads[i * d], d) / problem.weight(i);
  return std::sqrt(sum);
}

/// `least` allows for rounding, which the loads need not show.
bool is_clearly_separated(const Problem& problem, const Solution& solution, double rho,
                          double least) {
  const Graph& graph = problem.graph;
  const std::vector<double> lengths = edge_lengths(problem, solution.x);
  for (Index e = 0; e < graph.edges(); ++e) {
    const double reach =
        1 / std::sqrt(problem.weight(graph.from[e])) + 1 / std::sqrt(problem.weight(graph.to[e]));
    if (!is_inner(graph, solution.partition, e) && !(lengths[e] > rho * reach + least))
      return false;
  }
  return true;
}

void clip_multipliers(const Problem& problem, Solution& solution) {
  const Index d = problem.dimension;
  for (Index e = 0; e < problem.edges(); ++e) make_room(&solution.delta[e * d], d, 0);
}

struct Closed {
  Solution solution;
  double rho = 0;
};

/// Routing cannot end with room at a tie, but it often leaves less load than the iterate did.
Closed with_least_load(const Problem& problem, Solution polished, Run& run) {
  Solution routed = polished;
  route(problem, polished_clusters(routed, problem.dimension), routed.delta, run);
  clip_multipliers(problem, routed);
  const double before = rho_of(problem, polished, run.workers());
  const double after = rho_of(problem, routed, run.workers());
  return after < before ? Closed{std::move(routed), after} : Closed{std::move(polished), before};
}

/// The finest partition whose other edges are clearly open; failing that, the coarsest.
std::optional<Closed> close_short_edges(const Problem& problem, const Solution& guess, Run& run) {
  const double radius = spread_of(problem).radius;
  const std::vector<double> lengths = edge_lengths(problem, guess.x);
  std::optional<Closed> closed;
  Partition tried;
  for (const double share : kShortEdges) {
    Solution next{components(problem.graph, [&](Index e) { return lengths[e] <= share * radius; }),
                  guess.x,
                  guess.delta,
                  {}};
    if (std::exchange(tried, next.partition) == next.partition) continue;
    clip_multipliers(problem, next);
    if (!polish(problem, next, Finish::plain, tuning::kMergesOfGuess, run)) continue;
    closed = with_least_load(problem, std::move(next), run);
    if (is_clearly_separated(problem, closed->solution, closed->rho, kShortEdges[0] * radius))
      break;
  }
  return closed;
}

}  // namespace

std::optional<Solution> close_ties(const Problem& problem, std::span<const Solution> guesses,
                                   Run& run) {
  std::optional<Closed> best;
  for (const Solution& guess : guesses) {
    std::optional<Closed> closed = close_short_edges(problem, guess, run);
    if (closed && (!best || closed->rho < best->rho)) best = std::move(closed);
  }
  return best ? std::optional(std::move(best->solution)) : std::nullopt;
}

}  // namespace sonclust::detail
