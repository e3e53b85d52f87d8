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
      if (!scan_) begin_scan(clusterer_.solver(), clusterer_.problem());
      result = clusterer_.solve(choose(scan_.value()).lambda(), {}, purpose);
    }
  } catch (const Interrupted&) {
    return clusterer_.give_up(clusterer_.scaled().lambda());
  }
  if (scan_ && !result.is_solved()) scan_->distrust(result.lambda());
  return result;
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
    const int aim = sizing_.min_size > 1 ? scan_.value().wanted() : wanted_;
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
    const int count = Sizing{sizing_.min_size}.count_large(result.clustering);
    if (!result.is_solved() || count == wanted_) return result;
    const Partition clusters = clusterer_.scaled().node_labels(result.clustering.labels);
    Partition pieces = components(problem.graph, [&](Index e) {
      return is_inner(problem.graph, state.pieces(), e) && is_inner(problem.graph, clusters, e);
    });
    if (pieces.count == state.pieces().count || round == tuning::kMostRounds) return result;
    state = {problem, std::move(pieces)};
  }
}

void CountFinder::size_pieces(const Partition& rows) {
  sizing_.rows_in_piece.assign(rows.count, 0);
  for (const int piece : rows.labels) ++sizing_.rows_in_piece[piece];
}

CountScan& CountFinder::scan_of(SearchState& state) {
  if (scan_ && scanned_pieces_ == state.pieces().count) return *scan_;
  scan_.reset();
  scanned_pieces_ = state.pieces().count;
  if (const Line* line = clusterer_.line()) {
    const std::vector<int> pieces = clusterer_.scaled().row_labels(state.pieces());
    size_pieces({pieces, state.pieces().count});
    return begin_scan(probes_of(line->contracted(pieces), clusterer_.run()), state.contracted());
  }
  size_pieces(compose(clusterer_.scaled().nodes_of_rows(), state.pieces()));
  Prober& prober = prober_.emplace(
      state.contracted(), prober_ ? std::optional(state.coarse()) : std::nullopt, clusterer_.run());
  return begin_scan(prober.solver(), prober.problem());
}

CountScan& CountFinder::begin_scan(LevelSolver solver, const Problem& problem) {
  Run& run = clusterer_.run();
  const double earlier = problem.strength.lambda;
  const double start = earlier > 0 ? earlier : expect_count(problem, wanted_, run);
  CountScan& scan = scan_.emplace(std::move(solver), find_landmarks(problem), wanted_, run);
  const double stride = earlier > 0 ? tuning::kFirstStrideAgain : tuning::kStride;
  if (sizing_.min_size > 1) {
    const auto excess = [this](const Level& level) { return sizing_.excess(level, wanted_); };
    scan.locate(start, stride, excess, counter());
  } else {
    scan.locate(start, stride);
  }
  return scan;
}

}  // namespace sonclust::detail
