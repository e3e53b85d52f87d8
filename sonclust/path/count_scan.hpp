#pragma once

#include <map>
#include <optional>

#include "sonclust/path/landmarks.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

/// The number of clusters of one problem as a function of lambda, sampled where it is near a wanted
/// one. The count mostly falls as lambda grows, but nothing here relies on that.
class CountScan {
 public:
  /// The counts on the two sides of a lambda at which the wanted one is passed.
  struct Jump {
    double lambda = 0;
    int before = 0;
    int after = 0;
  };

  CountScan(LevelSolver solver, const Landmarks& landmarks, int wanted, Run& run);

  /// Strides from `start`, at first by the factor `stride`, until the count passes the wanted one;
  /// then closes in until it is met, or is seen to jump.
  void locate(double start, double stride);

  /// Where the wanted count is passed, unless some solved sample has it.
  std::optional<Jump> jump() const;
  /// A sample with the count nearest to the wanted one, well inside that count's interval.
  Level& best();
  /// The sample with this count, which is one side's of the jump, that is nearest to the distance
  /// from it at which proofs are cheap.
  Level& beside(const Jump& jump, int count);
  /// From now on the sample at this lambda counts as unsolved.
  void distrust(double lambda);

  /// Whether the iteration limit has left some sample unsolved.
  bool was_limited() const { return was_limited_; }

  // For searches by another rule than the plain count.
  using Samples = std::map<double, Level>;
  const Samples& samples() const { return samples_; }
  const Landmarks& landmarks() const { return landmarks_; }
  Level& sample(double lambda);
  Level& sample_between(double lower, double upper);
  bool may_go_on() const;
  int wanted() const { return wanted_; }
  void aim_at(int count) { wanted_ = count; }

 private:
  void bracket(double start, double stride);
  void close_in();
  bool sample_by_extrapolation(Samples::iterator lower, double resolution);
  void look_past(double fusion, int expected, double upper);
  Level& nearest();

  LevelSolver solver_;
  Landmarks landmarks_;
  int wanted_;
  Run& run_;
  Samples samples_;
  double stride_ = tuning::kStride;
  std::vector<double> jumps_;  // The samples just below those that were found by extrapolation.
  int extrapolations_ = 0;
  int unsolved_ = 0;
  bool was_limited_ = false;
};

}  // namespace sonclust::detail
