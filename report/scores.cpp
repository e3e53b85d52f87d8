#include <sonclust/scores.hpp>

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <sonclust/error.hpp>
#include <sonclust/matrix.hpp>

namespace sonclust {
namespace {

/// The pairs of rows, by whether each partition keeps them together.
struct PairCounts {
  double in_both = 0;
  double in_labels_only = 0;
  double in_truth_only = 0;
  double in_neither = 0;
};

Index pairs_among(std::size_t count) { return static_cast<Index>(count * (count - 1) / 2); }

template <class Key>
Index equal_pairs(std::vector<Key> keys) {
  std::sort(keys.begin(), keys.end());
  Index pairs = 0;
  for (Index k = 1, earlier = 0; k < std::ssize(keys); ++k) {
    earlier = keys[k] == keys[k - 1] ? earlier + 1 : 0;
    pairs += earlier;
  }
  return pairs;
}

void check_lengths(std::size_t labels, std::size_t others, const char* what) {
  if (labels == others) return;
  throw InputError(fmt::format("there are {} labels but {} {}", labels, others, what));
}

PairCounts count_pairs(std::span<const int> labels, std::span<const int> truth) {
  check_lengths(labels.size(), truth.size(), "classes to compare them with");
  std::vector<std::pair<int, int>> cells(labels.size());
  for (std::size_t i = 0; i < labels.size(); ++i) cells[i] = {labels[i], truth[i]};
  const Index both = equal_pairs(std::move(cells));
  const Index labels_only = equal_pairs(std::vector(labels.begin(), labels.end())) - both;
  const Index truth_only = equal_pairs(std::vector(truth.begin(), truth.end())) - both;
  const Index neither = pairs_among(labels.size()) - both - labels_only - truth_only;
  return {static_cast<double>(both), static_cast<double>(labels_only),
          static_cast<double>(truth_only), static_cast<double>(neither)};
}

double agreement(const PairCounts& counts, std::size_t rows) {
  if (rows < 2) return 1;
  return (counts.in_both + counts.in_neither) / static_cast<double>(pairs_among(rows));
}

}  // namespace

double rand_index(std::span<const int> labels, std::span<const int> truth) {
  return agreement(count_pairs(labels, truth), labels.size());
}

double modified_rand_index(std::span<const int> labels, std::span<const int> truth,
                           const std::vector<bool>& certified) {
  check_lengths(labels.size(), truth.size(), "classes to compare them with");
  check_lengths(labels.size(), certified.size(), "marks of which are certified");
  std::vector<int> certified_labels;
  std::vector<int> certified_truth;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (!certified[i]) continue;
    certified_labels.push_back(labels[i]);
    certified_truth.push_back(truth[i]);
  }
  return agreement(count_pairs(certified_labels, certified_truth), labels.size());
}

// Hubert and Arabie's index, in a form whose denominator has no cancellation.
double adjusted_rand_index(std::span<const int> labels, std::span<const int> truth) {
  const auto [both, labels_only, truth_only, neither] = count_pairs(labels, truth);
  if (labels_only == 0 && truth_only == 0) return 1;
  return 2 * (both * neither - labels_only * truth_only) /
         ((both + labels_only) * (labels_only + neither) +
          (both + truth_only) * (truth_only + neither));
}

}  // namespace sonclust
