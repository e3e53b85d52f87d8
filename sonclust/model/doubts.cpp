#include "sonclust/model/doubts.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "base/words.hpp"
#include "sonclust/model/encode.hpp"

namespace sonclust::detail {
namespace {

bool is_row_number(const Matrix& points, Index feature, std::span<const int> rows) {
  if (points.rows() < 4 || points.cols() < 2) return false;
  for (Index i = 1; i < points.rows(); ++i) {
    if (points(i, feature) - points(0, feature) != rows[i] - rows[0]) return false;
  }
  return true;
}

bool is_named_like_label(std::string name) {
  for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return name == "class" || name == "label" || name == "target" || name == "cluster" ||
         name == "id";
}

/// Each feature's variance, up to one factor, which keeps the squares from overflowing.
std::vector<double> relative_variances(const Matrix& points) {
  const auto half_offset = [&](Index i, Index j) { return points(i, j) / 2 - points(0, j) / 2; };
  double largest = 0;
  for (Index i = 0; i < points.rows(); ++i) {
    for (Index j = 0; j < points.cols(); ++j)
      largest = std::max(largest, std::abs(half_offset(i, j)));
  }
  std::vector<double> sums(points.cols());
  std::vector<double> squares(points.cols());
  if (largest == 0) return squares;
  for (Index i = 0; i < points.rows(); ++i) {
    for (Index j = 0; j < points.cols(); ++j) {
      const double offset = half_offset(i, j) / largest;
      sums[j] += offset;
      squares[j] += offset * offset;
    }
  }
  for (Index j = 0; j < points.cols(); ++j) {
    squares[j] -= sums[j] * sums[j] / static_cast<double>(points.rows());
  }
  return squares;
}

std::optional<Notice> find_swamping(const Matrix& points, std::span<const Feature> features) {
  constexpr double kSwampingRatio = 10;
  const std::vector<double> variances = relative_variances(points);
  const Index widest = std::ranges::max_element(variances) - variances.begin();
  double rest = 0;
  for (Index j = 0; j < points.cols(); ++j) rest += j == widest ? 0 : variances[j];
  if (features[widest].category || rest <= 0) return std::nullopt;
  const double ratio = std::sqrt(variances[widest] / rest);
  if (ratio <= kSwampingRatio) return std::nullopt;
  return Notice("swamping_scale",
                Message("the scale of {} swamps the rest: its spread is {:.3g} times that of all "
                        "other features together; consider {}",
                        Message::Column{features[widest].name}, ratio, Option{"standardize"}));
}

/// Whether a column is positive, and a few of its largest cells hold most of its variance. Those of
/// a log-normal column do so once its logarithm has a deviation of about 1.
bool is_skewed(const Matrix& points, Index feature) {
  constexpr Index kMostSampled = 2000;
  constexpr double kShareOfLargest = 0.02;
  const Index count = std::min(points.rows(), kMostSampled);
  std::vector<double> cells(count);
  for (Index k = 0; k < count; ++k) cells[k] = points(k * points.rows() / count, feature);
  std::ranges::sort(cells, std::greater{});
  const double median = cells[count / 2];
  if (cells.back() < 0 || median == 0) return false;
  const auto largest = static_cast<Index>(kShareOfLargest * static_cast<double>(count));
  double balance = 0;
  for (Index k = 0; k < count; ++k) {
    const double offset = (cells[k] - median) / cells[0];
    balance += k < largest ? offset * offset : -offset * offset;
  }
  return balance > 0;
}

std::optional<Notice> find_skew(const Matrix& points) {
  constexpr Index kMostSampled = 25;
  const Index count = std::min(points.cols(), kMostSampled);
  Index skewed = 0;
  for (Index k = 0; k < count; ++k) skewed += is_skewed(points, k * points.cols() / count) ? 1 : 0;
  if (2 * skewed <= count) return std::nullopt;
  return Notice("skewed_features",
                "most features are positive and so skewed that their largest few cells decide the "
                "distances; consider clustering their logarithms");
}

}  // namespace

std::vector<Notice> doubt_features(const Matrix& points, std::span<const Feature> features,
                                   std::span<const Column> columns, std::span<const int> rows,
                                   bool checks_scales) {
  std::vector<Notice> notices;
  for (Index j = 0; j < std::ssize(features) && !features[j].category; ++j) {
    const auto doubt = [&](const char* code, const char* how) {
      notices.emplace_back(code, Message("{} {}, but is a feature; {} leaves it out",
                                         Message::Column{features[j].name}, how, Option{"ignore"}));
    };
    if (is_row_number(points, j, rows)) {
      doubt("row_number_feature", "looks like the row number");
    } else if (is_named_like_label(features[j].name) && !columns[features[j].column].is_chosen) {
      doubt("label_feature", "is named like a label");
    }
  }
  const std::vector<Notice> huge = find_huge_cells(points, features);
  notices.insert(notices.end(), huge.begin(), huge.end());
  if (!huge.empty()) return notices;
  if (auto skew = find_skew(points)) notices.push_back(std::move(*skew));
  if (!checks_scales) return notices;
  if (auto swamping = find_swamping(points, features)) notices.push_back(std::move(*swamping));
  return notices;
}

std::vector<Notice> doubt_categories(Index rows, std::span<const Feature> features,
                                     std::span<const Column> columns) {
  std::map<Index, Index> counts;
  for (const Feature& feature : features) {
    if (feature.category) ++counts[feature.column];
  }
  std::vector<Notice> notices;
  for (const auto& [column, count] : counts) {
    if (count <= 2 || 2 * count <= rows) continue;
    notices.emplace_back(
        "many_categories",
        Message("{} has {} different values in {} rows, so it may hold names, and not categories",
                Message::Column{column_name(columns, column)}, count, rows));
  }
  return notices;
}

}  // namespace sonclust::detail
