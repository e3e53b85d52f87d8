#include "sonclust/model/impute.hpp"

#include <algorithm>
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
/// Distances within this factor tie, so that no order of rows or rounding picks among them.
constexpr double kTie = 1 + 1e-9;

/// The features that come from one column of the file.
struct Source {
  Index first = 0;
  Index width = 1;
  bool is_category = false;
};

std::vector<Source> sources_of(const Matrix& points, std::span<const Index> widths) {
  Index first = points.cols();
  for (const Index width : widths) first -= width;
  std::vector<Source> sources;
  for (Index c = 0; c < first; ++c) sources.push_back({c});
  for (const Index width : widths) {
    sources.push_back({first, width, true});
    first += width;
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
  Imputer(const Matrix& points, std::span<const Index> widths)
      : points_(points),
        sources_(sources_of(points, widths)),
        scores_(std::ssize(sources_), points_.rows()) {
    for (Index s = 0; s < scores_.rows(); ++s) write_scores(points_, sources_[s], scores_.row(s));
    for (int i = 0; i < points_.rows(); ++i) {
      const auto is_gap = [](double value) { return std::isnan(value); };
      if (std::ranges::any_of(points_.row(i), is_gap)) incomplete_.push_back(i);
    }
    choose_candidates();
  }

  std::vector<ImputedCell> fill() const {
    std::vector<ImputedCell> cells;
    for (const int row : incomplete_) {
      const std::vector<double> distances = distances_from(row);
      for (Index s = 0; s < scores_.rows(); ++s) {
        if (std::isnan(scores_(s, row))) fill(row, sources_[s], donors(s, distances), cells);
      }
    }
    return cells;
  }

 private:
  /// For each column, enough rows that have it; in an order that depends on their contents alone.
  void choose_candidates() {
    std::vector<std::pair<std::uint64_t, int>> order;
    order.reserve(points_.rows());
    for (int i = 0; i < points_.rows(); ++i) order.emplace_back(hash_row(points_.row(i)), i);
    std::ranges::sort(order);
    const double work =
        static_cast<double>(incomplete_.size() + 1) * static_cast<double>(scores_.rows());
    const Index enough = std::max(kLeastSample, static_cast<Index>(kMostComparisons / work));
    std::vector<Index> found(scores_.rows());
    for (const auto& [hash, row] : order) {
      bool is_needed = false;
      for (Index s = 0; s < scores_.rows(); ++s) {
        if (!std::isnan(scores_(s, row)) && found[s]++ < enough) is_needed = true;
      }
      if (is_needed) candidates_.push_back(row);
    }
    of_candidates_ = Matrix(scores_.rows(), std::ssize(candidates_));
    for (Index s = 0; s < scores_.rows(); ++s) {
      std::ranges::transform(candidates_, of_candidates_.row(s).begin(),
                             [&](int row) { return scores_(s, row); });
    }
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

  std::vector<int> donors(Index source, std::span<const double> distances) const {
    const std::span<const double> scores = of_candidates_.row(source);
    std::vector<double> nearest(kDonors, std::numeric_limits<double>::infinity());
    for (std::size_t k = 0; k < distances.size(); ++k) {
      if (distances[k] >= nearest.back() || std::isnan(scores[k])) continue;
      nearest.back() = distances[k];
      std::ranges::sort(nearest);
    }
    const double reach = nearest.back() * kTie;
    std::vector<int> rows;
    for (std::size_t k = 0; k < distances.size(); ++k) {
      if (distances[k] <= reach && !std::isnan(scores[k])) rows.push_back(candidates_[k]);
    }
    return rows;
  }

  void fill(int row, const Source& source, std::span<const int> donors,
            std::vector<ImputedCell>& cells) const {
    // A running mean cannot overflow, and gives back a value on which all donors agree.
    std::vector<double> values(source.width);
    for (double count = 0; const int donor : donors) {
      ++count;
      for (Index c = 0; c < source.width; ++c) {
        const double given = points_(donor, source.first + c);
        values[c] += source.is_category ? given : given / count - values[c] / count;
      }
    }
    const Index commonest = std::ranges::max_element(values) - values.begin();
    cells.push_back({row, source.first + commonest, source.is_category ? 1 : values[0]});
  }

  const Matrix& points_;
  std::vector<Source> sources_;
  Matrix scores_;  // A row for each source.
  std::vector<int> incomplete_;
  std::vector<int> candidates_;
  Matrix of_candidates_;
};

}  // namespace

std::vector<ImputedCell> impute(Matrix& points, std::span<const Index> widths) {
  std::vector<ImputedCell> cells = Imputer(points, widths).fill();
  for (const auto& [point, feature, value] : cells) points(point, feature) = value;
  // What is left are the indicators of the categories that were not chosen.
  for (double& value : points.values()) value = std::isnan(value) ? 0 : value;
  return cells;
}

}  // namespace sonclust::detail
