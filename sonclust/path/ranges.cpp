#include "sonclust/path/ranges.hpp"

#include <algorithm>
#include <utility>

#include <sonclust/error.hpp>

#include "sonclust/graph/contraction.hpp"
#include "sonclust/graph/round_numbers.hpp"
#include "sonclust/path/landmarks.hpp"
#include "sonclust/proof/range_builder.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

using Start = std::optional<SearchState>;

double bracket_width(int clusters) {
  return std::clamp(tuning::kBracketsInAll / clusters, tuning::kNarrowestBracket,
                    tuning::kWidestBracket);
}

/// A round lambda above this one, by nearly this share of it.
double step_over(double lambda, double share) {
  return roundest_between(lambda * (1 + 0.85 * share), lambda * (1 + share));
}

Level solve(double lambda, Start below, Clusterer& clusterer) {
  Run& run = clusterer.run();
  if (!run.may_begin()) throw Interrupted();
  Level level = clusterer.solve_for_range(lambda, std::move(below));
  if (run.is_over()) throw Interrupted();
  return level;
}

/// Extends a proved level upwards, as far as its partition lasts.
class Climb {
 public:
  /// It takes the level's proof and its state.
  Climb(Level& first, Clusterer& clusterer)
      : clusterer_(clusterer),
        range_(clusterer.scaled(), std::move(first.clustering.proof),
               std::exchange(first.found, {}), clusterer.run()),
        margin_(tuning::kShareBelowChange * bracket_width(first.clusters())),
        below_(std::move(first).start()) {}

  std::optional<RangeProof> prove() {
    if (range_.can_grow()) goal_ = range_.approach_meeting(margin_);
    while (range_.stations() + std::ssize(ahead_) < tuning::kMostStations) {
      if (!ahead_.empty() && range_.link(ahead_.back().stop)) {
        below_ = std::move(ahead_.back().start);
        ahead_.pop_back();
      } else if (const std::optional<double> lambda = next_lambda()) {
        visit(*lambda);
      } else {
        break;
      }
    }
    return std::move(range_).finish();
  }

  /// The state at the last station, to start the next level from.
  Start take_start() { return std::move(below_); }

 private:
  struct Ahead {
    RangeBuilder::Stop stop;
    Start start;
  };

  /// A station that the link needs; or else the end of the range, if that is still to be found.
  std::optional<double> next_lambda() const {
    const double lower = range_.reached();
    if (!ahead_.empty()) {
      const double upper = ahead_.back().stop.station.lambda;
      return upper > lower * (1 + margin_) ? std::optional(places_between(lower, upper)[0])
                                           : std::nullopt;
    }
    return goal_ > lower && !has_changed_ ? std::optional(goal_) : std::nullopt;
  }

  void visit(double lambda) {
    Level level = solve(lambda, below_, clusterer_);
    if (!keep(level)) close_in(lambda);
  }

  /// Adds the level to those ahead, if it is proved with this partition.
  bool keep(Level& level) {
    if (!level.is_solved()) return false;
    std::optional<RangeBuilder::Stop> stop =
        range_.stop_for(std::move(level.clustering.proof), level.found);
    if (stop) ahead_.push_back({std::move(*stop), std::move(level).start()});
    return stop.has_value();
  }

  /// A cluster has split below this lambda, or has no proof there. Bisection finds where.
  void close_in(double changed) {
    has_changed_ = true;
    ahead_.clear();
    for (double same = range_.reached(); changed > same * (1 + margin_);) {
      const double lambda = places_between(same, changed)[0];
      Level level = solve(lambda, ahead_.empty() ? below_ : ahead_.back().start, clusterer_);
      (keep(level) ? same : changed) = lambda;
      if (ahead_.size() > 1) ahead_.erase(ahead_.begin());
    }
  }

  Clusterer& clusterer_;
  RangeBuilder range_;
  double margin_;  // The range may end this far short of a change, relatively.
  Start below_;
  std::vector<Ahead> ahead_;  // Stations that are not linked yet, by falling lambda.
  double goal_ = 0;
  bool has_changed_ = false;
};

/// The lambda just above the next meeting of a proved level's centroids.
double past_next_meeting(const Level& level, Clusterer& clusterer) {
  const double width = bracket_width(level.clusters());
  ContractedPath path(contract(clusterer.problem(), level.found.partition).problem,
                      clusterer.run());
  return step_over(path.approach_meeting({level.lambda(), level.found.centroids},
                                         tuning::kShareBelowChange * width),
                   width);
}

/// A level with the labels of this proved one, near the least lambda from which they seem to last.
Level descend(Level known, double floor, Clusterer& clusterer) {
  const auto is_same = [&](const Level& level) {
    return level.is_solved() && level.clustering.labels == known.clustering.labels;
  };
  // Nothing fuses below the first landmark, so the range may as well start far below that.
  floor = std::max(floor,
                   find_landmarks(clusterer.problem()).before_first_fusion / tuning::kLongestReach);
  Level other;
  for (double stride = tuning::kStride;; stride *= stride) {
    if (known.lambda() <= floor) return known;
    other = solve(std::max(known.lambda() / std::min(stride, tuning::kLongestStride), floor),
                  known.start(), clusterer);
    if (!is_same(other)) break;
    known = std::move(other);
  }
  // A level with one cluster more shows where it ends. Any other leaves only bisection.
  while (known.lambda() > other.lambda() * (1 + bracket_width(known.clusters()))) {
    const double meeting = other.is_solved() && other.clusters() == known.clusters() + 1
                               ? past_next_meeting(other, clusterer)
                               : HUGE_VAL;
    const bool is_predicted = meeting < known.lambda();
    Level level = solve(is_predicted ? meeting : places_between(other.lambda(), known.lambda())[0],
                        other.start(), clusterer);
    if (is_predicted && is_same(level)) return level;
    (is_same(level) ? known : other) = std::move(level);
  }
  return known;
}

/// As trace_ranges(), from a level that has been solved, but a limit throws Interrupted.
std::optional<Level> trace(Level level, Clusterer& clusterer, const RangeConsumer& consume) {
  std::vector<int> last_labels;
  for (int setbacks = 0;
       setbacks < tuning::kMostSetbacks && level.lambda() < tuning::kLargestLambda;) {
    double reached = level.lambda();
    double width = bracket_width(level.clusters());
    Start below;
    ++setbacks;
    if (level.is_solved()) {
      Climb climb(level, clusterer);
      std::optional<RangeProof> proof = climb.prove();
      below = climb.take_start();
      if (proof) {
        level.clustering.range = extent_of(*proof);
        reached = level.clustering.range->to;
        const bool has_changed = std::exchange(last_labels, proof->labels) != proof->labels;
        const bool is_cheap = 2 * std::ssize(proof->knots) < tuning::kMostKnots;
        if (has_changed || (is_cheap && reached > level.lambda() * tuning::kFirstStrideAgain))
          setbacks = 0;
        clusterer.run().finish_level();
        if (!consume(std::move(level), std::move(*proof)) || std::isinf(reached))
          return std::nullopt;
      }
    }
    // After a setback the next try is further on, so that a stretch with no proof is soon crossed.
    width = std::min(width * std::pow(4, setbacks), tuning::kStride - 1);
    level = solve(step_over(reached, width), std::move(below), clusterer);
  }
  return level;
}

}  // namespace

LambdaRange extent_of(const RangeProof& proof) {
  return {proof.stations.front().lambda, proof.has_end ? proof.stations.back().lambda : HUGE_VAL};
}

std::optional<Level> trace_ranges(double first, Start below, Clusterer& clusterer,
                                  const RangeConsumer& consume) {
  try {
    return trace(solve(first, std::move(below), clusterer), clusterer, consume);
  } catch (const Interrupted&) {
    return std::nullopt;
  }
}

std::vector<RangeProof> prove_ranges_over(LambdaRange interval, double held, double floor,
                                          Clusterer& clusterer) {
  std::vector<RangeProof> found;
  try {
    Level level = solve(interval.from, {}, clusterer);
    if (!level.is_solved()) return found;
    // Equal labels lower down prove nothing, so the range from there may end before the interval.
    trace(descend(std::move(level), floor, clusterer), clusterer,
          [&](const Level& /*level*/, RangeProof proof) {
            const LambdaRange extent = extent_of(proof);
            if (extent.to >= interval.from && extent.from <= interval.to)
              found.push_back(std::move(proof));
            return extent.to < interval.to;
          });
    const auto later = std::ranges::find_if(
        found, [&](const RangeProof& proof) { return extent_of(proof).to >= held; });
    if (later != found.end() && extent_of(*later).covers(held)) return found;
    level = solve(held, {}, clusterer);
    if (!level.is_solved()) return found;
    if (auto proof = Climb(level, clusterer).prove()) found.insert(later, std::move(*proof));
  } catch (const Interrupted&) {
    // What has been proved stands.
  }
  return found;
}

}  // namespace sonclust::detail
