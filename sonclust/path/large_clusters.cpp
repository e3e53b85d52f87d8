#include "sonclust/path/large_clusters.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

/// The count of large clusters rises with lambda before it falls. While they are still forming this
/// returns more than are wanted, so that a search is always sent the right way.
int count_when_formed(const Level& level, int wanted, const Sizing& sizing) {
  int large = 0;
  double strays = 0;
  double rows = 0;
  for (const int size : sizing.sizes(level.clustering)) {
    rows += size;
    large += size >= sizing.min_size ? 1 : 0;
    strays += size >= sizing.min_size ? 0 : size;
  }
  const bool may_form_more = large < wanted && strays > tuning::kOrdinaryStrays * rows &&
                             strays >= static_cast<double>(wanted - large) * sizing.min_size;
  return may_form_more ? wanted + level.clusters() : large;
}

}  // namespace

std::vector<int> Sizing::sizes(const Clustering& clustering) const {
  std::vector<int> sizes(clustering.clusters);
  for (Index k = 0; k < std::ssize(clustering.labels); ++k) {
    sizes[clustering.labels[k]] += rows_in_piece.empty() ? 1 : rows_in_piece[k];
  }
  return sizes;
}

int Sizing::count_large(const Clustering& clustering) const {
  return static_cast<int>(
      std::ranges::count_if(sizes(clustering), [&](int size) { return size >= min_size; }));
}

void locate_large(CountScan& scan, int wanted, const Sizing& sizing, double start, double stride) {
  const auto count = [&](const Level& level) { return count_when_formed(level, wanted, sizing); };
  const Landmarks& landmarks = scan.landmarks();
  const Level* fine = nullptr;    // With at least the wanted count.
  const Level* coarse = nullptr;  // With fewer, at a larger lambda.
  for (const Level* level = &scan.sample(start);;) {
    (count(*level) >= wanted ? fine : coarse) = level;
    if (!scan.may_go_on()) break;
    const double lambda = level->lambda();
    const double reach = stride * stride;
    stride = std::min(std::max(reach, tuning::kStride), tuning::kLongestReach);
    if (fine == nullptr) {
      if (lambda <= landmarks.before_first_fusion) break;
      level = &scan.sample_between(lambda / reach, lambda);
      continue;
    }
    const bool is_met = count(*fine) == wanted;
    if (is_met && fine->clusters() == wanted) break;
    if (coarse == nullptr) {
      if (fine->clusters() == landmarks.fewest_clusters || lambda > tuning::kLargestLambda) break;
      level = &scan.sample_between(lambda, std::min(lambda * reach, 4 * tuning::kLargestLambda));
      continue;
    }
    const double resolution = is_met ? tuning::kDistanceFromJump : tuning::kSimultaneous;
    if (coarse->lambda() < fine->lambda() * (1 + resolution)) break;
    level = &scan.sample_between(fine->lambda(), coarse->lambda());
  }
  const auto miss = [&](const Level* level) {
    return level == nullptr ? std::numeric_limits<int>::max()
                            : std::abs(sizing.count_large(level->clustering) - wanted);
  };
  scan.aim_at((miss(fine) <= miss(coarse) ? fine : coarse)->clusters());
}

std::pair<double, double> find_extent(CountScan& scan, const Sizing& sizing, double lambda) {
  const int count = sizing.count_large(scan.sample(lambda).clustering);
  const auto differs = [&](const auto& entry) {
    return !entry.second.is_solved() || sizing.count_large(entry.second.clustering) != count;
  };
  const CountScan::Samples& samples = scan.samples();
  for (int probes = 0;; ++probes) {
    const auto here = samples.find(lambda);
    const auto above = std::find_if(std::next(here), samples.end(), differs);
    const auto below = std::find_if(std::make_reverse_iterator(here), samples.rend(), differs);
    const double first = below.base()->first;
    const double last = std::prev(above)->first;
    const double reach = std::pow(std::max(tuning::kStride, last / first), 2);
    const bool has_start = first > scan.landmarks().before_first_fusion;
    const bool has_end = std::prev(above)->second.clusters() > scan.landmarks().fewest_clusters;
    const double before = below == samples.rend() ? first / reach : below->first;
    const double after =
        above == samples.end() ? std::min(last * reach, tuning::kLargestLambda) : above->first;
    const double doubt_below = has_start ? std::log(first / before) : 0;
    const double doubt_above = has_end ? std::log(after / last) : 0;
    if (std::max(doubt_below, doubt_above) <= tuning::kDoubtOfExtent * std::log(last / first) ||
        probes == tuning::kMostExtentProbes || !scan.may_go_on()) {
      return {first, has_end ? last : std::numeric_limits<double>::infinity()};
    }
    doubt_below > doubt_above ? scan.sample_between(before, first)
                              : scan.sample_between(last, after);
  }
}

}  // namespace sonclust::detail
