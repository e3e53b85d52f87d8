// With multiplicative weights clusters only ever fuse (Chiquet, Gutierrez and Rigaill), so two
// certified levels with one partition have it throughout, and each level may start from the
// contraction of the one below. Between fusions the centroids move smoothly, and the distance
// between the next two to meet falls to zero along a nearly straight line: the secant method.

#include "sonclust/path/fusion_path.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "sonclust/path/extrapolation.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNarrow = 0.98 * kBracketWidth;  // Leaves room for rounding.

/// A step falls short of the predicted fusion by a share of the way, which we call its caution. It
/// starts with this share, and is never more than twice that.
constexpr double kFirstCaution = 0.25;

/// The secant method's prediction of the next fusion after `later`.
double predict_fusion(const Level& earlier, const Level& later) {
  if (!earlier.state || !later.state) return kInfinity;
  const std::vector<double> fusions = extrapolate_fusions(*earlier.state, *later.state);
  return fusions.empty() ? kInfinity : fusions.front();
}

class FusionTracer {
 public:
  FusionTracer(Clusterer& clusterer, const LevelSink& add) : clusterer_(clusterer), add_(add) {}

  void trace(Level first) {
    current_ = std::move(first);
    add_(current_);
    while (current_.is_solved() && current_.clusters() > 1 && clusterer_.run().may_begin()) {
      const bool bracketed = !ahead_.empty() && ahead_.back().lambda() <= lambda() * (1 + kNarrow);
      const bool unchanged = !ahead_.empty() && ahead_.back().clusters() == current_.clusters();
      if (bracketed || unchanged || (!ahead_.empty() && failures_ >= tuning::kMostFailuresInARow)) {
        advance();
      } else if (!try_level()) {
        break;
      }
    }
    while (!ahead_.empty()) advance();
  }

 private:
  double lambda() const { return current_.lambda(); }

  void advance() {
    const bool fused = ahead_.back().clusters() != current_.clusters();
    const Level earlier = std::exchange(current_, std::move(ahead_.back()));
    ahead_.pop_back();
    add_(current_);
    const double previous = predicted_;
    predicted_ = predict_fusion(earlier, current_);
    // The next prediction is taken to err as the last did: by how far it has now moved, over how
    // far ahead it was.
    const double drift = std::abs(predicted_ - previous) / (previous - earlier.lambda());
    caution_ = fused || !(drift < kFirstCaution) ? kFirstCaution
                                                 : std::max(drift / 2, tuning::kLeastCaution);
    failures_ = 0;
    overshoots_ = fused ? 0 : overshoots_;
  }

  double next_lambda() const {
    const double limit =
        ahead_.empty() ? lambda() * tuning::kLongestStrideToFusion : ahead_.back().lambda();
    if (failures_ > 0) return after_failure(limit);
    const double just_above = lambda() * (1 + 0.98 * kNarrow);
    if (!(predicted_ < limit) || overshoots_ >= 2) {
      if (ahead_.empty()) return limit;
      const double just_below_limit = limit * (1 - kNarrow / 2);
      return std::max(std::midpoint(lambda(), limit), std::min(just_above, just_below_limit));
    }
    if (predicted_ - lambda() < 0.8 * kNarrow * lambda()) return just_above;
    // Half a bracket on either side of the fusion is where both ends are easiest to prove.
    return predicted_ - std::max(caution_ * (predicted_ - lambda()), predicted_ * kNarrow / 2);
  }

  /// A level that has no proof is probably on top of a fusion: try just short of it, and then ever
  /// further beyond it.
  double after_failure(double limit) const {
    const double further = failed_at_ + lambda() * kNarrow * std::pow(4, failures_ - 3);
    if (failures_ > 1 && further < limit) return further;
    return std::max(failed_at_ - lambda() * kNarrow / 4, std::midpoint(lambda(), failed_at_));
  }

  /// Returns false if there is no way on.
  bool try_level() {
    Level level = clusterer_.solver()(next_lambda(), current_.start());
    clusterer_.run().finish_level();
    if (!level.is_solved()) {
      failed_at_ = level.lambda();
      if (++failures_ < 3 * tuning::kMostFailuresInARow) return true;
      if (ahead_.empty()) add_(level);
      return false;
    }
    if (level.clusters() != current_.clusters()) {
      // The prediction was too late.
      ++overshoots_;
      predicted_ = level.lambda();
      caution_ = std::min(4 * caution_, 2 * kFirstCaution);
    } else {
      overshoots_ = 0;
    }
    ahead_.push_back(std::move(level));
    failures_ = 0;
    return true;
  }

  Clusterer& clusterer_;
  const LevelSink& add_;
  Level current_;
  std::vector<Level> ahead_;  // Certified but not yet reached, by falling lambda.
  double predicted_ = kInfinity;
  double caution_ = kFirstCaution;
  int overshoots_ = 0;
  int failures_ = 0;
  double failed_at_ = 0;
};

}  // namespace

void trace_fusions(Level first, Clusterer& clusterer, const LevelSink& add) {
  FusionTracer(clusterer, add).trace(std::move(first));
}

}  // namespace sonclust::detail
