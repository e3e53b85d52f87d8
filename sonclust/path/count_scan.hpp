#pragma once

#include <functional>
#include <map>
#include <optional>

#include "sonclust/path/landmarks.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

/// A root finder for the number of clusters as a function of lambda. It keeps every level that it
/// has solved, which we call its samples. The count mostly falls as lambda grows, but nothing here
/// relies on that.
class CountScan {
 public:
  /// How many clusters a level has too many: positive if lambda should be larger, negative if it
  /// should be smaller, and 0 for a level that is wanted.
  using Excess = std::function<double(const Level&)>;
  /// The excess of a level that will do, although a later one with fewer strays would be better.
  static constexpr double kMetWithStrays = 0.5;
  /// Which clusters of a level are counted.
  using Counter = std::function<int(const Clustering&)>;

  /// A lambda at which the count passes the wanted one, and the counts on its two sides.
  struct Jump {
    double lambda = 0;
    int before = 0;
    int after = 0;
  };

  CountScan(LevelSolver solver, const Landmarks& landmarks, int wanted, Run& run);

  /// Brackets the wanted count from `start`, at first in steps of the factor `stride`. Then narrows
  /// the bracket until a sample has that count, or the count is seen to jump over it.
  void locate(double start, double stride);
  /// The same for a wanted number of the clusters that `counter` counts. From then on, the scan
  /// wants the total count of the sample that came nearest.
  void locate(double start, double stride, const Excess& excess, const Counter& counter);

  /// For when that fails. The number of large clusters rises and falls as they form and fuse, so
  /// this samples every level from `start` up, and returns one of the longest stretch with the
  /// nearest count.
  Level& sweep(double start, const Counter& counter);

  /// Where the wanted count is passed, unless some solved sample has it.
  std::optional<Jump> jump() const;
  /// A sample with the count nearest to the wanted one, well inside that count's interval.
  Level& best();
  /// A sample with this count, which is that of one side of the jump. Of those, it is the nearest
  /// to the distance from the jump at which proofs are cheap.
  Level& beside(const Jump& jump, int count);
  /// The interval of lambda over which `counter` gives what it does at this sample, if it is one.
  /// The last level has no upper end.
  std::optional<std::pair<double, double>> extent(double lambda, const Counter& counter);
  /// From now on the sample at this lambda counts as unsolved.
  void distrust(double lambda);

  int wanted() const { return wanted_; }
  /// Whether the iteration limit has left some sample unsolved.
  bool was_limited() const { return was_limited_; }

 private:
  using Samples = std::map<double, Level>;
  /// How well the ends of an interval are located: to this share of its length in log lambda, by at
  /// most this many samples, and not at all once the ends are the factor `wide` apart.
  struct Effort {
    double doubt = 0;
    int samples = 0;
    double wide = 0;
  };
  struct Interval {
    double first = 0;
    double last = 0;
    bool has_end = true;
  };

  bool may_go_on() const;
  Level& sample(double lambda);
  Level& sample_between(double lower, double upper);
  void bracket(double start, const Excess& excess);
  void close_in(const Excess& excess, bool extrapolates);
  bool sample_by_extrapolation(Samples::iterator lower, double resolution);
  void look_past(double fusion, int expected, double upper);
  Level& nearest();
  Interval widen(const Level& known, const Counter& counter, Effort effort);

  LevelSolver solver_;
  Landmarks landmarks_;
  int asked_;
  int wanted_;  // A total count that the problem can have.
  Run& run_;
  Samples samples_;
  double stride_ = tuning::kStride;
  std::vector<double> jumps_;  // The samples just below the jumps that extrapolation has found.
  int extrapolations_ = 0;
  int unsolved_ = 0;
  bool was_limited_ = false;
};

}  // namespace sonclust::detail
