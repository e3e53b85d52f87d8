#pragma once

#include <array>
#include <functional>
#include <limits>
#include <optional>

#include <sonclust/cluster.hpp>

#include "solver/library_threads.hpp"
#include "sonclust/linear/resources.hpp"

namespace sonclust::detail {

constexpr double kNotApplicable = std::numeric_limits<double>::quiet_NaN();

enum class Stage { prepare, forecast, solve, polish, route, split, check };
constexpr std::array kStageNames{"prepare", "forecast", "solve", "polish",
                                 "route",   "split",    "check"};

/// The steps of the solvers at one lambda.
struct Work {
  /// These two are of the interior-point method, or of ADMM if the options name that.
  int iterations = 0;
  int factorizations = 0;
  int admm_steps = 0;  ///< The iteration limit is not charged with those of a first guess.
};

/// Everything that a run has done so far. What it did for one result is the difference of two.
struct Ledger {
  Work work;
  double seconds = 0;
  double factorization_seconds = 0;
  std::array<StageReport, kStageNames.size()> stages;
};

/// The options with their iteration limit set. Throws InputError on a bad one.
ClusterOptions validated(ClusterOptions options);

/// One call into the library: its options, its threads, its accounts, and the limits that can end
/// it.
class Run {
 public:
  /// While it lives, time is charged to one stage, and not to the one that called it.
  class InStage {
   public:
    InStage(Run& run, Stage stage, Index points);
    InStage(const InStage&) = delete;
    InStage& operator=(const InStage&) = delete;
    ~InStage() { run_.switch_to(caller_); }

   private:
    Run& run_;
    Stage caller_;
  };

  /// Throws InputError on a bad option.
  explicit Run(ClusterOptions chosen);

  /// Starts the counts for another lambda. A time limit or an interruption stays in force.
  void begin(double lambda);
  void finish_level() { ++progress_.levels; }
  /// Calls task(0), ..., task(count - 1) in turn, but counts their work as if done side by side.
  void side_by_side(int count, const std::function<void(int)>& task);

  /// Reports progress, and says whether time and the caller allow more work.
  bool may_continue();
  /// The same before work at another lambda.
  bool may_begin();
  /// The same before another iteration of the solver, which the iteration limit must allow too.
  bool may_iterate(double gap);

  /// The limit that has been hit, if any.
  std::optional<Status> limit() const { return limit_; }
  /// Whether the whole call is over, and not only the work at this lambda. From then on, the
  /// workers' checkpoints throw Interrupted.
  bool is_over() const { return limit_ && limit_ != Status::iteration_limit; }
  double seconds() const { return clock_.seconds(); }
  Ledger ledger();
  /// Fills in a result's solver, counts and times, from what has been done since a reading. Its
  /// route must be set already.
  void charge(Clustering& result, const Ledger& before = {});
  Workers& workers() { return resources.workers; }

  const ClusterOptions options;
  Resources resources;
  Work work;
  /// A gap of a scaled problem, times 2 to this power, is in the caller's units.
  int objective_exponent = 0;

 private:
  void switch_to(Stage stage);

  SerialLibraries serial_libraries_;
  Stopwatch clock_;
  Progress progress_;
  std::optional<Status> limit_;
  Ledger ledger_;  // Without `work`, and up to the last change of stage.
  Stage stage_ = Stage::prepare;
};

}  // namespace sonclust::detail
