#include "sonclust/path/prober.hpp"

#include <utility>

#include <sonclust/error.hpp>

#include "sonclust/search/driver.hpp"
#include "sonclust/search/start.hpp"
#include "sonclust/stages/polish.hpp"

namespace sonclust::detail {

Prober::Prober(const Problem& contracted, std::optional<Solution> known, Run& run) : run_(run) {
  if (Rotation::shrinks(contracted)) rotation_.emplace(contracted);
  problem_ = rotation_ ? rotation_->problem() : contracted;
  if (known && !rotation_) known_.emplace(problem_, std::move(*known), /*is_solved=*/true);
}

LevelSolver Prober::solver() { return std::bind_front(&Prober::probe, this); }

Level Prober::probe(double lambda, std::optional<SearchState> below) {
  run_.begin(lambda);
  if (!below && known_ && known_->lambda() <= lambda) below = known_;
  SearchState state = start_at(problem_, lambda, std::move(below), run_);
  End end = End::limit;
  try {
    end = settle(state, at_own_lambda(run_), run_);
  } catch (const Interrupted&) {
    // The state as it stands is still the best guess.
  }
  Level level = Level::unproved(end, lambda, compose(state.pieces(), state.coarse().partition));
  level.state = std::move(state);
  return level;
}

Solution Prober::solution(Level& level, const Problem& contracted) {
  if (!level.state) level = probe(level.lambda(), {});
  Solution solution = level.state.value().solution();
  if (!rotation_) return solution;
  solution = rotation_->undo(solution);
  if (level.is_solved()) polish(contracted, solution, Finish::ordinary, 0, run_);
  return solution;
}

}  // namespace sonclust::detail
