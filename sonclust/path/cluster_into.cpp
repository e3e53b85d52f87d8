// The search for a given number of clusters: bracket it, bisect, and then move to the middle of
// the interval that has it.

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include <fmt/core.h>

#include <sonclust/error.hpp>

#include "sonclust/path/landmarks.hpp"
#include "sonclust/path/round_numbers.hpp"

namespace sonclust {
namespace {

using detail::Level;

constexpr double kStride = 4;
constexpr double kLongestReach = 1e8;
constexpr double kSimultaneous = 1e-6;  // Fusions closer than this, relatively, count as one.
constexpr double kWideInterval = 50;    // The middle of this is well inside, wherever the ends are.
constexpr int kMostCentringSolves = 12;
constexpr int kMostUncertified = 6;
constexpr std::size_t kLevelsKept = 4;

class CountSearch {
 public:
  CountSearch(const Model& model, const ClusterOptions& options)
      : clusterer_(model, detail::for_exploring(options)),
        landmarks_(detail::find_landmarks(clusterer_.scaled())) {}

  Clustering find(int wanted) {
    wanted_ = std::clamp(wanted, landmarks_.fewest_clusters, landmarks_.most_clusters);
    bracket();
    bisect();
    if (best_ && best_->status == Status::certified) centre();
    Clustering result = std::move(*best_);
    explain(wanted, result);
    result.iterations = totals_.iterations;
    result.factorizations = totals_.factorizations;
    result.factorization_seconds = totals_.factorization_seconds;
    result.check_seconds = totals_.check_seconds;
    result.seconds = clusterer_.run().seconds();
    return result;
  }

 private:
  struct Sample {
    int clusters = 0;
    bool certified = false;
  };
  using Samples = std::map<double, Sample>;

  bool may_go_on() { return !clusterer_.run().is_over() && uncertified_ <= kMostUncertified; }
  bool has_wanted() const {
    return best_->status == Status::certified && best_->clusters == wanted_;
  }

  const Level* level_below(double lambda) const {
    const Level* nearest = nullptr;
    for (const Level& level : kept_) {
      if (level.lambda() <= lambda && (nearest == nullptr || level.lambda() > nearest->lambda())) {
        nearest = &level;
      }
    }
    return nearest;
  }

  /// Solves between two values, and returns the lambda that it chose and what it found there.
  Samples::value_type sample(double lower, double upper, bool prefer_on_tie = false) {
    Level level = detail::solve_between(clusterer_, lower, upper, level_below(lower));
    clusterer_.run().finish_level();
    const Samples::value_type found{level.lambda(),
                                    {level.clustering.clusters, level.is_certified()}};
    samples_.insert(found);
    totals_.iterations += level.clustering.iterations;
    totals_.factorizations += level.clustering.factorizations;
    totals_.factorization_seconds += level.clustering.factorization_seconds;
    totals_.check_seconds += level.clustering.check_seconds;
    uncertified_ += level.is_certified() ? 0 : 1;
    const auto badness = [&](const Clustering& result) {
      return std::tuple(result.status != Status::certified, std::abs(result.clusters - wanted_),
                        -result.clusters);
    };
    if (!best_ || badness(level.clustering) < badness(*best_) ||
        (prefer_on_tie && badness(level.clustering) == badness(*best_))) {
      best_ = level.clustering;
    }
    if (level.is_certified()) {
      level.clustering.proof = {};
      if (kept_.size() == kLevelsKept) kept_.pop_front();
      kept_.push_back(std::move(level));
    }
    return found;
  }

  /// Strides away from the typical lambda until the count passes the wanted one.
  void bracket() {
    const bool wants_all = wanted_ == landmarks_.most_clusters;
    const double start = wants_all ? landmarks_.before_first_fusion : landmarks_.typical;
    auto [lambda, found] = std::pair<double, Sample>(sample(start / 1.1, start * 1.1));
    const bool rising = found.clusters > wanted_;
    double reach = kStride * kStride;
    while (may_go_on() && (rising ? found.clusters > wanted_ : found.clusters < wanted_)) {
      if (rising ? lambda > detail::kLargestLambda : lambda < landmarks_.before_first_fusion) break;
      const int count = found.clusters;
      const double far =
          rising ? std::min(lambda * reach, kStride * detail::kLargestLambda) : lambda / reach;
      std::tie(lambda, found) = sample(std::min(lambda, far), std::max(lambda, far));
      // Weak edges can leave the count alone over many powers of ten.
      reach = found.clusters == count ? std::min(reach * reach, kLongestReach) : kStride * kStride;
    }
  }

  void bisect() {
    while (may_go_on() && !has_wanted()) {
      const auto lower = std::adjacent_find(
          samples_.begin(), samples_.end(), [&](const auto& left, const auto& right) {
            return left.second.clusters >= wanted_ && right.second.clusters <= wanted_ &&
                   right.first > left.first * (1 + kSimultaneous);
          });
      if (lower == samples_.end()) return;
      sample(lower->first, std::next(lower)->first);
    }
  }

  /// Locates both ends of the best count's interval to a fraction of its width, and solves between.
  void centre() {
    const int count = best_->clusters;
    const auto differs = [&](const auto& entry) { return entry.second.clusters != count; };
    double first = best_->lambda;
    double last = first;
    for (int solves = 0; may_go_on(); ++solves) {
      const auto here = samples_.find(best_->lambda);
      const auto above = std::find_if(here, samples_.end(), differs);
      const auto below = std::find_if(std::make_reverse_iterator(here), samples_.rend(), differs);
      first = below.base()->first;
      last = std::prev(above)->first;
      // The intervals of the most and the fewest clusters have only one end.
      if (count == landmarks_.most_clusters) first = std::min(first, last / kStride);
      if (count == landmarks_.fewest_clusters) last = std::max(last, first * kStride);
      const double before = below == samples_.rend() ? first / kStride : below->first;
      const double after = above == samples_.end() ? last * kStride * kStride : above->first;
      const double doubt_below = count == landmarks_.most_clusters ? 0 : std::log(first / before);
      const double doubt_above = count == landmarks_.fewest_clusters ? 0 : std::log(after / last);
      if (std::max(doubt_below, doubt_above) <= std::log(last / first) / 2) break;
      if (last / first > kWideInterval) break;
      if (solves == kMostCentringSolves) break;
      doubt_below > doubt_above ? sample(before, first) : sample(last, after);
    }
    if (may_go_on() && first < last) sample(first, last, true);
  }

  void explain(int wanted, Clustering& result) {
    if (result.status != Status::certified || result.clusters == wanted) return;
    std::string reason = "several clusters fuse at once, and that count is skipped";
    if (wanted < landmarks_.fewest_clusters) {
      reason =
          fmt::format("the graph has {} components, which never fuse", landmarks_.fewest_clusters);
    } else if (wanted > landmarks_.most_clusters) {
      reason = fmt::format("there are only {} distinct points", landmarks_.most_clusters);
    } else if (clusterer_.run().is_over()) {
      reason = "the search was stopped before it got there";
    } else if (uncertified_ > 0) {
      reason = "the values of lambda that might give them could not be certified";
    }
    result.message =
        fmt::format("{} clusters were asked for, but {}; the nearest count found is {}", wanted,
                    reason, result.clusters);
  }

  detail::Clusterer clusterer_;
  detail::Landmarks landmarks_;
  int wanted_ = 0;
  Samples samples_;
  std::deque<Level> kept_;  // The latest certified levels, to start from.
  std::optional<Clustering> best_;
  Clustering totals_;  // The work of the whole search.
  int uncertified_ = 0;
};

}  // namespace

Clustering cluster_into(const Model& model, int clusters, const ClusterOptions& options) {
  if (clusters < 1) {
    throw InputError(
        fmt::format("the number of clusters must be at least 1, but it is {}", clusters));
  }
  return CountSearch(model, options).find(clusters);
}

}  // namespace sonclust
