#include "sonclust/path/count_finder.hpp"

#include <utility>

#include <sonclust/error.hpp>

#include "sonclust/search/on_line.hpp"
#include "sonclust/search/start.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

Level CountFinder::prove(const Choice& choose, Purpose purpose) {
  Run& run = clusterer_.run();
  Level result;
  try {
    if (allows_contraction(run.options)) {
      if (!state_) state_ = start_for_count(clusterer_.problem(), wanted_, run);
      const auto solver = [&](SearchState& state, int round) {
        return solve_contracted(state, round, choose);
      };
      result = clusterer_.line() != nullptr ? prove_on_line(*state_, choose, purpose)
                                            : clusterer_.solve(state_, solver, purpose);
    } else {
      if (!scan_) locate(begin_scan_of_rows(), clusterer_.problem());
      result = clusterer_.solve(choose(scan_.value()).lambda(), {}, purpose);
    }
  } catch (const Interrupted&) {
    result = clusterer_.give_up(clusterer_.scaled().lambda());
  }
  if (scan_ && !result.is_solved()) scan_->distrust(result.lambda());
  return run.is_over() && !result.is_solved() ? best_so_far(std::move(result)) : std::move(result);
}

Level CountFinder::sweep(Purpose purpose) {
  const Problem& problem = clusterer_.problem();
  try {
    state_.reset();
    // Until the mean piece has half the least size, few clusters can be large.
    const std::vector<double> all =
        of_rows_.sizes(std::vector(clusterer_.scaled().model().weights.size(), 0), 1);
    const double pieces = std::min<double>(2 * all[0] / of_rows_.min_size, problem.nodes());
    const double start = expect_count(problem, static_cast<int>(pieces), clusterer_.run());
    return clusterer_.solve(begin_scan_of_rows().sweep(start, counter()).lambda(), {}, purpose);
  } catch (const Interrupted&) {
    return clusterer_.give_up(clusterer_.scaled().lambda());
  }
}

/// A stop may come in the midst of any level, and an earlier sample may be the better guess.
Level CountFinder::best_so_far(Level stopped) {
  if (!nearest_ || least_miss_ >= std::abs(of_rows_.count_large(stopped.clustering) - wanted_))
    return stopped;
  return clusterer_.give_up(nearest_->lambda, clusterer_.scaled().node_labels(nearest_->labels));
}

bool CountFinder::is_still_skipped() {
  try {
    return (state_ ? scan_of(*state_) : scan_.value()).jump().has_value();
  } catch (const Interrupted&) {
    return true;
  }
}

std::optional<std::pair<double, double>> CountFinder::extent(double lambda) {
  if (!scan_) return std::nullopt;
  try {
    return scan_->extent(lambda, counter());
  } catch (const Interrupted&) {
    return std::nullopt;
  }
}

End CountFinder::solve_contracted(SearchState& state, int round, const Choice& choose) {
  Run& run = clusterer_.run();
  // At the same lambda, the flows of the candidates that were not split are still good.
  if (round > 0) {
    const int before = state.coarse().partition.count;
    const bool is_solved = at_own_lambda(run)(state, round) == End::done;
    const int now = state.coarse().partition.count;
    const int aim = of_rows_.allows_strays() ? scan_.value().wanted() : wanted_;
    const bool has_kept_side = (before <=> aim) == (now <=> aim);
    if (is_solved && has_kept_side && round <= tuning::kRoundsAtOneLambda) return End::done;
  }
  Level& chosen = choose(scan_of(state));
  if (chosen.end != End::limit) run.begin(chosen.lambda());
  state.set_lambda(chosen.lambda());
  state.adopt(prober_.value().solution(chosen, state.contracted()));
  return chosen.end;
}

/// Here the rows are solved exactly, and their clusters show how to split the pieces.
Level CountFinder::prove_on_line(SearchState& state, const Choice& choose, Purpose purpose) {
  Problem& problem = clusterer_.problem();
  for (int round = 1;; ++round) {
    Level result = clusterer_.solve(choose(scan_of(state)).lambda(), {}, purpose);
    const int count = of_rows_.count_large(result.clustering);
    if (!result.is_solved() || count == wanted_) return result;
    const Partition clusters = clusterer_.scaled().node_labels(result.clustering.labels);
    Partition pieces = components(problem.graph, [&](Index e) {
      return is_inner(problem.graph, state.pieces(), e) && is_inner(problem.graph, clusters, e);
    });
    if (pieces.count == state.pieces().count || round == tuning::kMostRounds) return result;
    state = {problem, std::move(pieces)};
  }
}

CountScan& CountFinder::scan_of(SearchState& state) {
  if (scan_ && scanned_pieces_ == state.pieces().count) return *scan_;
  scan_.reset();
  scanned_pieces_ = state.pieces().count;
  if (const Line* line = clusterer_.line()) {
    const std::vector<int> pieces = clusterer_.scaled().row_labels(state.pieces());
    return locate(begin_scan(probes_of(line->contracted(pieces), clusterer_.run()),
                             state.contracted(), {pieces, state.pieces().count}),
                  state.contracted());
  }
  Prober& prober = prober_.emplace(
      state.contracted(), prober_ ? std::optional(state.coarse()) : std::nullopt, clusterer_.run());
  return locate(begin_scan(prober.solver(), prober.problem(),
                           compose(clusterer_.scaled().nodes_of_rows(), state.pieces())),
                prober.problem());
}

CountScan& CountFinder::begin_scan(LevelSolver solver, const Problem& problem, Partition items) {
  sizing_ = of_rows_.over(items);
  const auto keeping_nearest = [this, solve = std::move(solver), parts = std::move(items)](
                                   double lambda, std::optional<SearchState> below) {
    Level level = solve(lambda, std::move(below));
    const int off = std::abs(sizing_.count_large(level.clustering) - wanted_);
    if (level.is_solved() && off < least_miss_) {
      least_miss_ = off;
      nearest_ = Level::unproved(End::limit, lambda,
                                 compose(parts, {level.clustering.labels, level.clusters()}))
                     .clustering;
    }
    return level;
  };
  return scan_.emplace(keeping_nearest, find_landmarks(problem), wanted_, clusterer_.run());
}

CountScan& CountFinder::begin_scan_of_rows() {
  const auto rows = static_cast<int>(clusterer_.scaled().model().points.rows());
  return begin_scan(clusterer_.solver(), clusterer_.problem(), singletons(rows));
}

CountScan& CountFinder::locate(CountScan& scan, const Problem& problem) {
  const double earlier = problem.strength.lambda;
  const double start = earlier > 0 ? earlier : expect_count(problem, wanted_, clusterer_.run());
  const double stride = earlier > 0 ? tuning::kFirstStrideAgain : tuning::kStride;
  if (of_rows_.allows_strays()) {
    const auto excess = [this](const Level& level) { return sizing_.excess(level, wanted_); };
    scan.locate(start, stride, excess, counter());
  } else {
    scan.locate(start, stride);
  }
  return scan;
}

}  // namespace sonclust::detail
