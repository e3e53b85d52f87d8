#pragma once

#include <functional>
#include <limits>
#include <optional>

#include <sonclust/cluster.hpp>

#include "solver/library_threads.hpp"
#include "sonclust/graph/problem.hpp"
#include "sonclust/linear/resources.hpp"

namespace sonclust::detail {

constexpr double kNotApplicable = std::numeric_limits<double>::quiet_NaN();

/// An iterate of any method, as the certifier sees it.
struct Iterate {
  int number = 0;
  bool extended = false;
  double mu = kNotApplicable;
  double step = kNotApplicable;
  double centrality = kNotApplicable;
  /// ADMM's lambda / nu.
  std::optional<double> threshold;
  Partition guess;
  /// Builds the point and multipliers, with the guess as their partition.
  std::function<Solution()> solution;
};

/// Returns true to end the method at this iterate.
using Watcher = std::function<bool(const Iterate&)>;

/// Work done at one lambda. Components that are solved apart count as if solved side by side.
struct Work {
  int iterations = 0;
  int factorizations = 0;
};

/// One call into the library: its options, its threads, and the limits that can end it.
class Run {
 public:
  /// Throws InputError on a bad option.
  explicit Run(ClusterOptions chosen);

  /// Starts the counts for another lambda. A time limit or an interruption stays in force.
  void begin(double lambda);
  void finish_level() { ++progress_.levels; }

  /// Reports progress, and says whether time and the caller allow more work.
  bool may_continue();
  /// The same before work at another lambda.
  bool may_begin();
  /// The same before another iteration, which the iteration limit must allow too.
  bool may_iterate(double gap);

  /// The limit that has been hit, if any.
  std::optional<Status> limit() const { return limit_; }
  /// Whether the whole call is over, and not only the work at this lambda.
  bool is_over() const { return limit_ && limit_ != Status::iteration_limit; }
  double seconds() const { return clock_.seconds(); }

  ClusterOptions options;
  Resources resources;
  Work work;
  /// A gap of a scaled problem, times 2 to this power, is in the caller's units.
  int objective_exponent = 0;

 private:
  SerialLibraries serial_libraries_;
  Stopwatch clock_;
  Progress progress_;
  std::optional<Status> limit_;
};

}  // namespace sonclust::detail
