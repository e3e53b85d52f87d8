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

}  // namespace

std::optional<Solution> close_ties(const Problem& problem, std::span<const Solution> guesses,
                                   Run& run) {
  const Index d = problem.dimension;
  const double radius = spread_of(problem).radius;
  std::optional<Solution> best;
  double least_rho = HUGE_VAL;
  for (const Solution& guess : guesses) {
    const std::vector<double> lengths = edge_lengths(problem, guess.x);
    Partition tried;
    for (const double share : kShortEdges) {
      Solution closed{
          components(problem.graph, [&](Index e) { return lengths[e] <= share * radius; }),
          guess.x,
          guess.delta,
          {}};
      if (std::exchange(tried, closed.partition) == closed.partition) continue;
      for (Index e = 0; e < problem.edges(); ++e) make_room(&closed.delta[e * d], d, 0);
      if (!polish(problem, closed, Finish::plain, tuning::kMergesOfGuess, run)) continue;
      const double rho = rho_of(problem, closed, run.workers());
      if (!is_clearly_separated(problem, closed, rho, kShortEdges[0] * radius)) continue;
      if (rho < std::exchange(least_rho, std::min(rho, least_rho))) best = std::move(closed);
      break;
    }
  }
  return best;
}

}  // namespace sonclust::detail
