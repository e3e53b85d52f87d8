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

/// In lower case. A word ends at anything but a letter, and where a capital follows a small letter.
std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words;
  for (char last = ' '; const char c : name) {
    const auto is_small = [](char one) { return (one >= 'a' && one <= 'z') || (one & 0x80) != 0; };
    const auto is_capital = [](char one) { return one >= 'A' && one <= 'Z'; };
    if (is_small(c) || is_capital(c)) {
      if (is_small(last) ? is_capital(c) : !is_capital(last)) words.emplace_back();
      words.back() += is_capital(c) ? static_cast<char>(c - 'A' + 'a') : c;
    }
    last = c;
  }
  return words;
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_named_like_label(const std::string& name) {
  const std::vector<std::string> words = words_of(name);
  return !words.empty() && words[0].size() == name.size() &&
         is_among(words[0], {"class", "label", "target", "cluster", "id"});
}

/// Whether a feature of whole numbers names its rows, by its own name or by its values.
bool is_identifier(const Matrix& points, Index feature, const std::string& name, bool leads) {
  constexpr Index kFewestInRun = 10;
  constexpr Index kFewestWithoutTie = 30;
  const Index n = points.rows();
  std::vector<double> values;
  for (Index i = 0; i < n; ++i) {
    if (points(i, feature) != std::floor(points(i, feature))) return false;
    values.push_back(points(i, feature));
  }
  const std::vector<std::string> words = words_of(name);
  const auto names_things = [](const std::string& word) {
    return is_among(
        word, {"id", "ids", "identifier", "uid", "pid", "eid", "userid", "geneid", "zip", "zipcode",
               "postcode", "postal", "fips", "isbn", "barcode", "accession"});
  };
  if (std::ranges::any_of(words, names_things)) return true;

  // The other signs need values that all differ.
  const bool is_numbering =
      !words.empty() &&
      (words.back().ends_with("id") ||
       is_among(words.back(), {"no", "nr", "num", "number", "key", "code", "index", "idx", "serial",
                               "subject", "patient", "sample"}));
  const auto [least, most] = std::ranges::minmax(values);
  const bool fills_run = n >= kFewestInRun && most - least == static_cast<double>(n - 1);
  // Whole measurements soon tie, unless they are large. A first column that never does is a key.
  const bool may_be_key =
      leads && (n >= kFewestWithoutTie || (n >= kFewestInRun && std::ranges::is_sorted(values)));
  if (!(is_numbering && n >= 4) && !fills_run && !may_be_key) return false;
  std::ranges::sort(values);
  return std::ranges::adjacent_find(values) == values.end();
}

/// A symmetric matrix with a constant diagonal compares the rows with each other.
std::optional<Notice> find_comparisons(const Matrix& points) {
  constexpr double kRounding = 1e-5;  // Of single precision, relative to the largest entry.
  const Index n = points.rows();
  if (n < 3 || points.cols() != n) return std::nullopt;
  const auto [least, most] = std::ranges::minmax(points.values());
  const double slack = kRounding * std::max(most, -least);
  const double diagonal = points(0, 0);
  Index zeros = 0;
  bool is_binary = true;
  for (Index i = 0; i < n; ++i) {
    if (std::abs(points(i, i) - diagonal) > slack) return std::nullopt;
    for (Index j = 0; j < i; ++j) {
      if (std::abs(points(i, j) - points(j, i)) > slack) return std::nullopt;
      zeros += points(i, j) == 0 ? 1 : 0;
      is_binary = is_binary && (points(i, j) == 0 || points(i, j) == most);
    }
  }
  if (least == most || zeros == n * (n - 1) / 2) return std::nullopt;
  const Message shape("the table is square and symmetric, but its columns were taken as features");
  const Option precomputed{"metric", "precomputed"};
  const bool is_graph = 4 * zeros > n * (n - 1) || (is_binary && zeros > 0);
  if (std::abs(diagonal) <= slack && least >= -slack && !is_graph) {
    return Notice("distances_as_features",
                  Message("{}; if it holds distances, give {}", shape, precomputed));
  }
  if (!is_graph && diagonal < most - slack) return std::nullopt;
  return Notice(
      "similarities_as_features",
      Message(
          "{}; if it holds similarities or the weights of a graph, turn them into distances for {}",
          shape, precomputed));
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

std::optional<Notice> find_swamping(const Matrix& points, std::span<const Feature> features,
                                    std::span<const Column> columns) {
  constexpr double kSwampingRatio = 10;
  const auto weight_of = [&](Index j) {
    return columns.empty() ? 1 : columns[features[j].column].weight;
  };
  std::vector<double> variances = relative_variances(points);
  for (Index j = 0; j < points.cols(); ++j) variances[j] *= weight_of(j) * weight_of(j);
  const Index widest = std::ranges::max_element(variances) - variances.begin();
  double rest = 0;
  for (Index j = 0; j < points.cols(); ++j) rest += j == widest ? 0 : variances[j];
  if (features[widest].category || weight_of(widest) > 1 || !(rest > 0)) return std::nullopt;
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
  if (auto comparisons = find_comparisons(points)) return {std::move(*comparisons)};
  const Column unknown;
  std::vector<Notice> notices;
  for (Index j = 0; j < std::ssize(features) && !features[j].category; ++j) {
    const auto doubt = [&](const char* code, const char* how) {
      notices.emplace_back(code, Message("{} {}, but is a feature; {} leaves it out",
                                         Message::Column{features[j].name}, how, Option{"ignore"}));
    };
    const Column& column = columns.empty() ? unknown : columns[features[j].column];
    const bool leads = features[j].column == 0 && !column.follows_others;
    if (is_row_number(points, j, rows)) {
      doubt("row_number_feature", "looks like the row number");
    } else if (column.is_chosen) {
      continue;
    } else if (is_named_like_label(features[j].name)) {
      doubt("label_feature", "is named like a label");
    } else if (points.cols() > 1 && is_identifier(points, j, features[j].name, leads)) {
      doubt("identifier_feature", "looks like an identifier");
    }
  }
  const std::vector<Notice> huge = find_huge_cells(points, features);
  notices.insert(notices.end(), huge.begin(), huge.end());
  if (!huge.empty()) return notices;
  if (auto skew = find_skew(points)) notices.push_back(std::move(*skew));
  if (!checks_scales) return notices;
  if (auto swamping = find_swamping(points, features, columns))
    notices.push_back(std::move(*swamping));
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
