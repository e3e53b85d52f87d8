#include "sonclust/model/impute.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "base/table_summary.hpp"

namespace sonclust::detail {
namespace {

constexpr Index kDonors = 5;
/// Past this many comparisons of cells, the donors are sought in a sample of the rows.
constexpr double kMostComparisons = 4e9;
constexpr Index kLeastSample = 500;
/// Gaps that are spread evenly cost up to twice what the sample's size suggests. Past this
/// multiple, the sample is halved.
constexpr double kMostOverrun = 3;
constexpr Index kRowsInTask = 16;
/// Distances within this factor tie, so that no order of rows or rounding picks among them.
constexpr double kTie = 1 + 1e-9;

/// The features that come from one column of the data.
struct Source {
  Index first = 0;
  Index width = 1;
  bool is_category = false;
};

std::vector<Source> sources_of(std::span<const Feature> features) {
  std::vector<Source> sources;
  for (Index f = 0; f < std::ssize(features); ++f) {
    if (f > 0 && features[f].column == features[f - 1].column) {
      ++sources.back().width;
    } else {
      sources.push_back({f, 1, features[f].category.has_value()});
    }
  }
  return sources;
}

/// A number in standard deviations from the mean, or the number of a category; NaN for a gap.
void write_scores(const Matrix& points, const Source& source, std::span<double> scores) {
  double largest = std::numeric_limits<double>::min();
  for (Index i = 0; i < points.rows(); ++i) {
    const auto cells = points.row(i).subspan(source.first, source.width);
    const bool is_plain = !source.is_category || std::isnan(cells[0]);
    scores[i] =
        is_plain ? cells[0] : static_cast<double>(std::ranges::find(cells, 1.0) - cells.begin());
    largest = std::fmax(largest, std::abs(scores[i]));
  }
  if (source.is_category) return;
  const auto mean_of = [&](const auto& function) {
    double sum = 0;
    double count = 0;
    for (const double score : scores) {
      if (std::isnan(score)) continue;
      sum += function(score);
      ++count;
    }
    return sum / count;
  };
  for (double& score : scores) score /= largest;
  const double mean = mean_of([](double score) { return score; });
  const double deviation = std::sqrt(mean_of([&](double x) { return (x - mean) * (x - mean); }));
  // The floor keeps the rounding in a constant column from counting.
  for (double& score : scores) score = (score - mean) / std::max(deviation, 1e-10);
}

class Imputer {
 public:
  Imputer(const Matrix& points, std::span<const Feature> features)
      : points_(points),
        sources_(sources_of(features)),
        scores_(std::ssize(sources_), points_.rows()),
        gaps_(sources_.size()) {
    for (Index s = 0; s < scores_.rows(); ++s) {
      write_scores(points_, sources_[s], scores_.row(s));
      gaps_[s] = static_cast<double>(std::ranges::count_if(scores_.row(s), is_gap));
    }
    for (int i = 0; i < points_.rows(); ++i) {
      if (std::ranges::any_of(points_.row(i), is_gap)) incomplete_.push_back(i);
    }
    choose_sample();
  }

  std::vector<ImputedCell> fill(Workers& workers) const {
    std::vector<std::vector<ImputedCell>> blocks(incomplete_.size() / kRowsInTask + 1);
    for_each_block(workers, std::ssize(incomplete_), kRowsInTask, [&](Index first, Index end) {
      for (const int row : std::span(incomplete_).subspan(first, end - first)) {
        const std::vector<double> distances = distances_from(row);
        for (Index s = 0; s < scores_.rows(); ++s) {
          if (!is_gap(scores_(s, row))) continue;
          blocks[first / kRowsInTask].push_back(fill(row, s, donors(s, distances)));
        }
      }
    });
    std::vector<ImputedCell> cells;
    for (const auto& block : blocks) cells.insert(cells.end(), block.begin(), block.end());
    return cells;
  }

 private:
  static bool is_gap(double value) { return std::isnan(value); }

  /// The candidates for donors are taken in an order that depends on the rows' contents alone.
  void choose_sample() {
    std::vector<std::pair<std::uint64_t, int>> order;
    order.reserve(points_.rows());
    for (int i = 0; i < points_.rows(); ++i) order.emplace_back(hash_row(points_.row(i)), i);
    std::ranges::sort(order);
    const double cells =
        static_cast<double>(incomplete_.size() + 1) * static_cast<double>(scores_.rows());
    Index enough = std::max(kLeastSample, static_cast<Index>(kMostComparisons / cells));
    const double budget = kMostOverrun * cells * static_cast<double>(enough);
    do {
      choose_candidates(order, enough);
    } while (comparisons() > budget && (enough /= 2) >= kDonors);
    of_candidates_ = Matrix(scores_.rows(), std::ssize(candidates_));
    for (Index s = 0; s < scores_.rows(); ++s) {
      std::ranges::transform(candidates_, of_candidates_.row(s).begin(),
                             [&](int row) { return scores_(s, row); });
    }
  }

  /// Takes rows until each column has `enough` that hold a value in it.
  void choose_candidates(std::span<const std::pair<std::uint64_t, int>> order, Index enough) {
    candidates_.clear();
    holders_.assign(sources_.size(), {});
    for (const auto& [hash, row] : order) {
      bool is_needed = false;
      for (Index s = 0; s < scores_.rows() && !is_needed; ++s) {
        is_needed = std::ssize(holders_[s]) < enough && !is_gap(scores_(s, row));
      }
      if (!is_needed) continue;
      for (Index s = 0; s < scores_.rows(); ++s) {
        if (!is_gap(scores_(s, row))) holders_[s].push_back(static_cast<int>(candidates_.size()));
      }
      candidates_.push_back(row);
    }
  }

  /// Each value of an incomplete row meets every candidate, and each gap those that can fill it.
  double comparisons() const {
    double sum = 0;
    for (Index s = 0; s < scores_.rows(); ++s) {
      const double values = static_cast<double>(incomplete_.size()) - gaps_[s];
      sum += values * static_cast<double>(candidates_.size()) +
             gaps_[s] * static_cast<double>(holders_[s].size());
    }
    return sum;
  }

  /// Squared. A cell that only the candidate lacks counts as it would on average.
  std::vector<double> distances_from(int row) const {
    std::vector<double> distances(candidates_.size());
    for (Index s = 0; s < scores_.rows(); ++s) {
      const double own = scores_(s, row);
      if (std::isnan(own)) continue;
      const double* others = of_candidates_.row(s).data();
      const double most = sources_[s].is_category ? 1 : std::numeric_limits<double>::max();
      const double of_gap = sources_[s].is_category ? 1 : 1 + own * own;
      for (std::size_t k = 0; k < distances.size(); ++k) {
        const double squared = (own - others[k]) * (own - others[k]);
        distances[k] += std::isnan(squared) ? of_gap : std::min(squared, most);
      }
    }
    return distances;
  }

  /// Their places among the candidates.
  std::vector<int> donors(Index source, std::span<const double> distances) const {
    std::array<double, kDonors> nearest;
    nearest.fill(std::numeric_limits<double>::infinity());
    for (const int k : holders_[source]) {
      if (distances[k] >= nearest.back()) continue;
      double distance = distances[k];
      for (double& kept : nearest) {
        if (distance < kept) std::swap(distance, kept);
      }
    }
    const double reach = nearest.back() * kTie;
    std::vector<int> places;
    for (const int k : holders_[source]) {
      if (distances[k] <= reach) places.push_back(k);
    }
    return places;
  }

  ImputedCell fill(int row, Index s, std::span<const int> donors) const {
    const Source& source = sources_[s];
    if (source.is_category) {
      std::vector<int> votes(source.width);
      for (const int k : donors) ++votes[static_cast<Index>(of_candidates_(s, k))];
      return {row, source.first + (std::ranges::max_element(votes) - votes.begin()), 1};
    }
    // A running mean cannot overflow, and gives back a value on which all donors agree.
    double mean = 0;
    for (double count = 0; const int k : donors) {
      ++count;
      mean += points_(candidates_[k], source.first) / count - mean / count;
    }
    return {row, source.first, mean};
  }

  const Matrix& points_;
  std::vector<Source> sources_;
  Matrix scores_;             // A row for each source.
  std::vector<double> gaps_;  // In each source.
  std::vector<int> incomplete_;
  std::vector<int> candidates_;
  std::vector<std::vector<int>> holders_;  // For each source, the candidates that have a value.
  Matrix of_candidates_;
};

}  // namespace

std::vector<ImputedCell> impute(Matrix& points, std::span<const Feature> features,
                                Workers& workers) {
  if (std::ranges::none_of(points.values(), [](double v) { return std::isnan(v); })) return {};
  std::vector<ImputedCell> cells = Imputer(points, features).fill(workers);
  for (const auto& [point, feature, value] : cells) points(point, feature) = value;
  // What is left are the indicators of the categories that were not chosen.
  for (double& value : points.values()) value = std::isnan(value) ? 0 : value;
  return cells;
}

}  // namespace sonclust::detail
