#include <algorithm>
#include <cmath>
#include <optional>

#include <sonclust/error.hpp>

#include "base/words.hpp"
#include "sonclust/model/embedding.hpp"

namespace sonclust::detail {
namespace {

/// Single precision leaves a distance wrong by about this share of the largest.
constexpr double kRounding = 1e-5;
/// One minus a cosine in single precision is wrong by about this much, however small it is.
constexpr double kRoundingOfCosine = 1e-6;
constexpr double kLastBitOfCosine = 0x1p-24;
/// Distances from inner products lose half their digits near zero.
constexpr double kRoundingOfDiagonal = 1e-3;
constexpr Index kTile = 64;

/// How far from valid an entry may be.
struct Slack {
  double of_entry = 0;
  double of_diagonal = 0;
};

Slack find_slack(const Matrix& distances) {
  double largest = 0;
  bool are_cosines = true;
  for (const double entry : distances.values()) {
    largest = std::max(largest, std::abs(entry));
    are_cosines = are_cosines && std::fmod(entry, kLastBitOfCosine) == 0;
    if (largest * kRounding > kRoundingOfCosine) are_cosines = false;  // It no longer matters.
  }
  // Distances in a tiny unit are not cosines, and must not all pass for rounding.
  const double most = are_cosines ? kRoundingOfCosine : std::min(kRoundingOfCosine, largest / 20);
  return {std::max(kRounding * largest, most), std::max(kRoundingOfDiagonal * largest, most)};
}

std::optional<Message> repair_pair(Matrix& distances, Index i, Index j, Slack slack) {
  const double one = distances(i, j);
  const double other = distances(j, i);
  const auto flaw = [](const char* what, Index row, Index column) {
    return Message("the precomputed distances are {}: row {}, column {}", what, Row{row},
                   Row{column});
  };
  if (one < -slack.of_entry) return flaw("negative", i, j);
  if (other < -slack.of_entry) return flaw("negative", j, i);
  if (std::abs(one - other) > slack.of_entry) return flaw("not symmetric", i, j);
  if (i == j && one > slack.of_diagonal) {
    return flaw("not zero on the diagonal", i, j);
  }
  distances(i, j) = distances(j, i) = i == j ? 0 : std::max(one / 2 + other / 2, 0.0);
  return std::nullopt;
}

}  // namespace

void repair_distances(Matrix& distances, Workers& workers) {
  const Index n = distances.rows();
  if (distances.cols() != n) {
    throw InputError(Message("precomputed distances must be square, not of the shape ({}, {})", n,
                             distances.cols()));
  }
  const Slack slack = find_slack(distances);
  std::vector<std::optional<Message>> flaws(n / kTile + 1);
  for_each_block(workers, n, kTile, [&](Index first, Index end) {
    for (Index j = first; j < n; ++j) {
      for (Index i = first; i < std::min(end, j + 1); ++i) {
        if (auto flaw = repair_pair(distances, i, j, slack)) {
          flaws[first / kTile] = std::move(flaw);
          return;
        }
      }
    }
  });
  for (const std::optional<Message>& flaw : flaws) {
    if (flaw) throw InputError(*flaw);
  }
}

}  // namespace sonclust::detail
