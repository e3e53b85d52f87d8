#include "sonclust/path/count_scan.hpp"

#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

#include "sonclust/graph/round_numbers.hpp"
#include "sonclust/path/extrapolation.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

CountScan::CountScan(LevelSolver solver, const Landmarks& landmarks, int wanted, Run& run)
    : solver_(std::move(solver)),
      landmarks_(landmarks),
      asked_(wanted),
      wanted_(std::clamp(wanted, landmarks.fewest_clusters, landmarks.most_clusters)),
      run_(run) {}

bool CountScan::may_go_on() const {
  return !run_.is_over() && unsolved_ <= tuning::kMostUnsolvedProbes;
}

Level& CountScan::sample(double lambda) {
  const auto above = samples_.lower_bound(lambda);
  if (above != samples_.end() && above->first == lambda) return above->second;
  const auto has_start = [](const auto& entry) { return entry.second.can_start(); };
  const auto below = std::find_if(std::make_reverse_iterator(above), samples_.rend(), has_start);
  Level level = solver_(lambda, below == samples_.rend() ? std::nullopt : below->second.start());
  run_.finish_level();
  was_limited_ = was_limited_ || run_.limit() == Status::iteration_limit;
  level.clustering.proof = {};
  // No later sample is likely to start from far below one with too many clusters.
  if (level.is_solved() && level.clusters() > wanted_ && below != samples_.rend()) {
    for (auto lower = std::next(below); lower != samples_.rend(); ++lower) {
      std::optional<SearchState>& state = lower->second.state;
      const bool is_near = lower->first * tuning::kFirstStrideAgain > lambda;
      if (state && (!is_near || state->problem().size() > tuning::kBulkyFlows)) state.reset();
    }
  }
  return samples_.emplace(lambda, std::move(level)).first->second;
}

Level& CountScan::sample_between(double lower, double upper) {
  const auto places = places_between(lower, upper);
  for (const double lambda : places) {
    if (Level& level = sample(lambda); level.is_solved() || run_.limit()) {
      unsolved_ += level.is_solved() ? 0 : 1;
      return level;
    }
  }
  ++unsolved_;
  return sample(places[0]);
}

void CountScan::locate(double start, double stride) {
  const Excess excess = [this](const Level& level) { return level.clusters() - wanted_; };
  stride_ = stride;
  bracket(start, excess);
  close_in(excess, /*extrapolates=*/true);
}

void CountScan::locate(double start, double stride, const Excess& excess, const Counter& counter) {
  stride_ = stride;
  bracket(start, excess);
  close_in(excess, /*extrapolates=*/false);
  // The choice is between the last sample that has enough clusters and the first that has too few.
  const auto has_enough = [&](const auto& entry) { return excess(entry.second) >= 0; };
  const auto after = std::find_if(samples_.rbegin(), samples_.rend(), has_enough).base();
  const auto miss = [&](const auto& entry) {
    return std::abs(counter(entry.second.clustering) - asked_);
  };
  wanted_ = std::ranges::min_element(after == samples_.begin() ? after : std::prev(after),
                                     after == samples_.end() ? after : std::next(after), {}, miss)
                ->second.clusters();
}

Level& CountScan::sweep(double start, const Counter& counter) {
  constexpr double kStep = tuning::kStrideOfSweep;
  const Level* last = &sample(start);
  for (double stride = kStep; may_go_on() && last->lambda() < tuning::kLargestLambda &&
                              last->clusters() > landmarks_.fewest_clusters;) {
    const int before = last->clusters();
    last = &sample_between(last->lambda(),
                           std::min(last->lambda() * stride * stride, 4 * tuning::kLargestLambda));
    // Where nothing fuses, or too few clusters are left for the wanted count, it hurries on.
    const bool is_dull = last->clusters() == before || last->clusters() < asked_;
    stride = is_dull ? std::min(stride * stride, tuning::kStride) : kStep;
    if (counter(last->clustering) == last->clusters() && last->clusters() <= asked_) break;
  }
  close_in([&](const Level& level) { return counter(level.clustering) - asked_; },
           /*extrapolates=*/false);

  Level* best = &samples_.begin()->second;
  std::tuple best_merit(false, 0, 0.0);
  for (auto first = samples_.begin(); first != samples_.end();) {
    const int count = counter(first->second.clustering);
    const auto end = std::find_if(std::next(first), samples_.end(), [&](const auto& entry) {
      return !first->second.is_solved() || !entry.second.is_solved() ||
             counter(entry.second.clustering) != count;
    });
    // The last level of a stretch has the fewest rows in strays.
    auto& [lambda, level] = *std::prev(end);
    const std::tuple merit(level.is_solved(), -std::abs(count - asked_), lambda / first->first);
    if (merit >= best_merit) {
      best = &level;
      best_merit = merit;
    }
    first = end;
  }
  return *best;
}

void CountScan::bracket(double start, const Excess& excess) {
  const Level* last = &sample(start);
  const bool rising = excess(*last) > 0;
  for (double stride = stride_; may_go_on() && (rising ? excess(*last) > 0 : excess(*last) < 0);) {
    const double lambda = last->lambda();
    const int count = last->clusters();
    if (rising ? lambda > tuning::kLargestLambda || count == landmarks_.fewest_clusters
               : lambda <= landmarks_.before_first_fusion) {
      break;
    }
    const double reach = stride * stride;
    const double far =
        rising ? std::min(lambda * reach, 4 * tuning::kLargestLambda) : lambda / reach;
    last = &sample_between(std::min(lambda, far), std::max(lambda, far));
    // Weak edges can leave the count alone over many powers of ten.
    stride = std::min(reach, last->clusters() == count ? tuning::kLongestReach : tuning::kStride);
  }
}

void CountScan::close_in(const Excess& excess, bool extrapolates) {
  const auto resolution = [&](const Level& lower) {
    if (excess(lower) == kMetWithStrays) return tuning::kDistanceFromJump;
    return lower.clusters() <= tuning::kFewClusters &&
                   landmarks_.most_clusters <= tuning::kNodesOfOrdinarySample
               ? tuning::kSimultaneousAmongFew
               : tuning::kSimultaneous;
  };
  const auto is_wanted = [&](const auto& entry) {
    return entry.second.is_solved() && excess(entry.second) == 0;
  };
  const auto may_hide_it = [&](const auto& left, const auto& right) {
    return excess(left.second) * excess(right.second) <= 0 &&
           (left.second.is_solved() || right.second.is_solved()) &&
           right.first > left.first * (1 + resolution(left.second)) &&
           std::ranges::count(jumps_, left.first) == 0;
  };
  while (may_go_on() && std::ranges::none_of(samples_, is_wanted)) {
    const auto lower = std::adjacent_find(samples_.begin(), samples_.end(), may_hide_it);
    if (lower == samples_.end()) return;
    if (!extrapolates || !sample_by_extrapolation(lower, resolution(lower->second))) {
      sample_between(lower->first, std::next(lower)->first);
    }
  }
}

/// The secant method, where bisection would be slow. Just above a lambda at which many clusters
/// fuse, the multipliers barely fit and every solve is slow; just below it, Newton's method alone
/// finds the solution. So this approaches a fusion from below, and crosses it only if the wanted
/// count seems to follow. Returns false if the samples give no secant.
bool CountScan::sample_by_extrapolation(Samples::iterator lower, double resolution) {
  if (lower == samples_.begin() || extrapolations_ == tuning::kMostExtrapolations) return false;
  const Level& earlier = std::prev(lower)->second;
  const Level& later = lower->second;
  if (!earlier.is_solved() || !later.is_solved() || !earlier.state || !later.state) return false;
  const std::vector<double> fusions = extrapolate_fusions(*earlier.state, *later.state);
  const int surplus = later.clusters() - wanted_;
  const double upper = std::next(lower)->first;
  if (surplus < 1 || surplus > std::ssize(fusions) || !(fusions[surplus - 1] < upper)) return false;
  ++extrapolations_;

  const double begin = fusions[surplus - 1];
  const double end = surplus < std::ssize(fusions) ? std::min(fusions[surplus], upper) : upper;
  const double gap = begin - later.lambda();
  // The error of a secant, as a share of the gap, shrinks with the distance of its older point.
  const double doubt = gap * std::clamp(tuning::kDoubtOfSecant * (1 - earlier.lambda() / begin),
                                        tuning::kLeastDoubt, tuning::kMostDoubt);
  if (std::max(end - begin, doubt) < resolution * begin) {
    jumps_.push_back(later.lambda());
    const auto fused = std::ranges::upper_bound(fusions, end + gap) - fusions.begin();
    look_past(end, later.clusters() - static_cast<int>(fused), upper);
  } else if (end - begin > doubt) {
    sample_between(begin, end);
  } else {
    sample_between(begin - 1.25 * doubt, begin - 0.75 * doubt);
  }
  return true;
}

/// Samples above a fusion, ever closer until the count is the one that is expected just after it.
void CountScan::look_past(double fusion, int expected, double upper) {
  const Level* closest = &sample(upper);
  for (double distance = tuning::kDistanceFromJump;
       distance > tuning::kLeastDistanceFromJump && may_go_on(); distance /= 8) {
    if (fusion * (1 + 2 * distance) < upper)
      closest = &sample_between(fusion, fusion * (1 + 2 * distance));
    if (closest->clusters() >= expected) return;
  }
}

Level& CountScan::nearest() {
  const auto badness = [&](const auto& entry) {
    const Level& level = entry.second;
    return std::tuple(!level.is_solved(), std::abs(level.clusters() - wanted_), -level.clusters());
  };
  return std::ranges::min_element(samples_, {}, badness)->second;
}

std::optional<CountScan::Jump> CountScan::jump() const {
  std::optional<Jump> found;
  const Level* last = nullptr;
  for (const auto& [lambda, level] : samples_) {
    if (!level.is_solved()) continue;
    if (level.clusters() == wanted_) return std::nullopt;
    if (last != nullptr && last->clusters() > wanted_ && level.clusters() < wanted_) {
      found = {last->lambda(), last->clusters(), level.clusters()};
    }
    last = &level;
  }
  return found;
}

/// Samples beyond whichever end of the interval around `known` is the more in doubt, and repeats.
auto CountScan::widen(const Level& known, const Counter& counter, Effort effort) -> Interval {
  const int count = counter(known.clustering);
  const auto differs = [&](const auto& entry) { return counter(entry.second.clustering) != count; };
  for (int taken = 0;; ++taken) {
    const auto here = samples_.find(known.lambda());
    const auto above = std::find_if(here, samples_.end(), differs);
    const auto below = std::find_if(std::make_reverse_iterator(here), samples_.rend(), differs);
    double first = below.base()->first;
    double last = std::prev(above)->first;
    // The intervals of the most and the fewest clusters have only one end.
    const bool has_start = below.base()->second.clusters() < landmarks_.most_clusters;
    const bool has_end = std::prev(above)->second.clusters() > landmarks_.fewest_clusters;
    if (!has_start) first = std::min(first, last / 4);
    if (!has_end) last = std::max(last, first * 4);
    const double reach = std::pow(std::max(stride_, last / first), 2);
    const double before = below == samples_.rend() ? first / reach : below->first;
    const double after =
        above == samples_.end() ? std::min(last * reach, 4 * tuning::kLargestLambda) : above->first;
    const double doubt_below = has_start ? std::log(first / before) : 0;
    const double doubt_above = has_end ? std::log(after / last) : 0;
    if (std::max(doubt_below, doubt_above) <= effort.doubt * std::log(last / first) ||
        last / first > effort.wide || taken == effort.samples || !may_go_on()) {
      return {first, last, has_end};
    }
    doubt_below > doubt_above ? sample_between(before, first) : sample_between(last, after);
  }
}

Level& CountScan::best() {
  Level& known = nearest();
  if (!known.is_solved()) return known;
  const Interval around =
      widen(known, &Clustering::clusters,
            {tuning::kDoubtOfEnds, tuning::kMostCentringProbes, tuning::kWideInterval});
  if (!may_go_on() || around.first == around.last) return known;
  Level& middle = sample_between(around.first, around.last);
  return middle.is_solved() && middle.clusters() == known.clusters() ? middle : known;
}

std::optional<std::pair<double, double>> CountScan::extent(double lambda, const Counter& counter) {
  constexpr double kNoEnd = std::numeric_limits<double>::infinity();
  if (!samples_.contains(lambda)) return std::nullopt;
  stride_ = std::max(stride_, tuning::kStride);
  const auto [first, last, has_end] = widen(
      samples_.at(lambda), counter, {tuning::kDoubtOfEnds, tuning::kMostExtentProbes, kNoEnd});
  return std::pair(first, has_end ? last : kNoEnd);
}

Level& CountScan::beside(const Jump& jump, int count) {
  const auto badness = [&](const auto& entry) {
    const double distance = std::abs(std::log(entry.first / jump.lambda));
    return std::tuple(!entry.second.is_solved(), entry.second.clusters() != count,
                      std::abs(std::log(distance / tuning::kDistanceFromJump)));
  };
  return std::ranges::min_element(samples_, {}, badness)->second;
}

void CountScan::distrust(double lambda) {
  if (const auto found = samples_.find(lambda); found != samples_.end()) {
    found->second.end = End::refused;
  }
}

}  // namespace sonclust::detail
