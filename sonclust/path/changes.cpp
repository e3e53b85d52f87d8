// The number of segments of a signal or regions of an image, by a penalised sum of squares. The
// noise is estimated from the residuals of the best level, which is then chosen again.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/table_summary.hpp"
#include "sonclust/path/judges.hpp"
#include "sonclust/path/reweighting.hpp"

namespace sonclust::detail {
namespace {

// benchmarks/reweighting.py measures what these give.

/// A cell may pass all its neighbours by this many mean differences between neighbours.
constexpr double kTallestSpike = 2;
/// The logarithm of the number of shapes that each further edge of a border allows.
constexpr double kEntropyOfBorder = 0.5;
/// Noise counts as correlated up to rho = 0.75. Anything smoother is a trend, and is cut into
/// steps.
constexpr double kMostInflation = 7;
constexpr int kMostEstimates = 9;
/// Positions are near 1, so a variance below this is rounding.
constexpr double kLeastVariance = 1e-24;

struct Noise {
  /// For each feature, 1 over the long-run variance: that of a mean of n rows, times n.
  std::vector<double> precisions;
  int features = 0;  ///< The number that vary.
  /// The mean over the features of their summed squared correlations with all features. It is 1 if
  /// they are independent, and their number if they are copies.
  double redundancy = 1;

  /// What a sum of squared standard scores passes with a chance of at most exp(-rarity). This is
  /// Laurent and Massart's bound for a chi-squared variable, in Satterthwaite's approximation.
  double threshold(double rarity) const {
    return features + 2 * std::sqrt(features * redundancy * rarity) + 2 * redundancy * rarity;
  }
};

/// Clips the cells that stand far out from all their neighbours, which are outliers and no changes.
void clip_spikes(Sketch& rows) {
  const Graph& graph = rows.graph;
  const Index d = rows.dimension;
  std::vector<Range> around(rows.positions.size(), {HUGE_VAL, -HUGE_VAL});
  std::vector<double> margins(d);
  for (Index e = 0; e < graph.edges(); ++e) {
    for (Index k = 0, i = graph.from[e] * d, j = graph.to[e] * d; k < d; ++k, ++i, ++j) {
      const double p = rows.positions[i];
      const double q = rows.positions[j];
      margins[k] += kTallestSpike * std::abs(p - q) / static_cast<double>(graph.edges());
      around[i] = {std::min(around[i].low, q), std::max(around[i].high, q)};
      around[j] = {std::min(around[j].low, p), std::max(around[j].high, p)};
    }
  }
  for (Index row = 0, at = 0; row < graph.nodes; ++row) {
    for (Index k = 0; k < d; ++k, ++at) {
      const auto [low, high] = around[at];
      if (low > high) continue;  // It has no neighbour.
      rows.positions[at] = std::clamp(rows.positions[at], low - margins[k], high + margins[k]);
    }
  }
}

/// Each row's offset from the mean of its part, scaled by the root of its weight.
Matrix residuals_of(const Sketch& rows, const Partition& parts) {
  const Index d = rows.dimension;
  const Sketch means = contract(rows, parts, quotient(rows.graph, parts));
  Matrix residuals(rows.graph.nodes, d);
  for (Index i = 0; i < residuals.rows(); ++i) {
    const double root = std::sqrt(rows.weights[i]);
    for (Index k = 0; k < d; ++k) {
      residuals(i, k) = root * (rows.positions[i * d + k] - means.positions[parts[i] * d + k]);
    }
  }
  return residuals;
}

/// The squared product of two independent rows of standard scores has the mean d * redundancy.
double redundancy_of(const Matrix& residuals, std::span<const double> variances, int features) {
  constexpr Index kPairs = 20'000;
  const Index n = residuals.rows();
  const Index lags = std::clamp<Index>(kPairs / n, 1, std::max<Index>(n / 4, 1));
  const Index stride = 1 + n / kPairs;
  double sum = 0;
  double pairs = 0;
  for (Index lag = n / 2; lag > n / 2 - lags; --lag) {
    for (Index i = 0; i < n; i += stride, ++pairs) {
      const double product = sum_over(residuals.cols(), [&](Index k) {
        return residuals(i, k) * residuals((i + lag) % n, k) / variances[k];
      });
      sum += product * product;
    }
  }
  return std::clamp<double>(sum / pairs / features, 1, features);
}

/// The noise about the means of these parts. Without `is_fitted` the parts may hold changes, and
/// only the differences between neighbours are trusted.
Noise estimate_noise(const Sketch& rows, const Partition& parts, bool is_fitted) {
  const Graph& graph = rows.graph;
  const Index d = rows.dimension;
  const Matrix residuals = residuals_of(rows, parts);
  std::vector<double> variances(d, kLeastVariance);
  for (Index i = 0; i < graph.nodes; ++i) {
    for (Index k = 0; k < d; ++k) {
      variances[k] += residuals(i, k) * residuals(i, k) / std::max(graph.nodes - parts.count, 1);
    }
  }
  std::vector<double> steps(d);
  double inner = 0;
  for (Index e = 0; e < graph.edges(); ++e) {
    if (!is_inner(graph, parts, e)) continue;
    ++inner;
    for (Index k = 0; k < d; ++k) {
      const double step = residuals(graph.from[e], k) - residuals(graph.to[e], k);
      steps[k] += step * step;
    }
  }
  Noise noise;
  for (Index k = 0; k < d; ++k) {
    // This is the variance times 1 - rho, for the correlation rho of neighbours. In an
    // autoregression the long-run variance is (1 + rho) / (1 - rho) times the variance.
    const double fresh = steps[k] / (2 * std::max(inner, 1.0)) + kLeastVariance;
    const double inflation = std::clamp(2 * variances[k] / fresh - 1, 1.0, kMostInflation);
    noise.precisions.push_back(1 / (is_fitted ? variances[k] * inflation : fresh));
    noise.features += variances[k] > 2 * kLeastVariance ? 1 : 0;
  }
  noise.features = std::max(noise.features, 1);
  if (is_fitted) noise.redundancy = redundancy_of(residuals, variances, noise.features);
  return noise;
}

/// For each fusion, the number of edges between the two sets that it joins.
std::vector<int> border_lengths(const Graph& graph, std::span<const Fusion> tree) {
  std::vector<int> ends = graph.from;
  ends.insert(ends.end(), graph.to.begin(), graph.to.end());
  const Groups ends_at(ends, graph.nodes);
  MemberSets sets(graph.nodes);
  std::vector<int> sizes(graph.nodes, 1);
  std::vector<int> lengths;
  for (const Fusion& fusion : tree) {
    int small = sets.find(fusion.i);
    int large = sets.find(fusion.j);
    if (sizes[small] > sizes[large]) std::swap(small, large);
    int& length = lengths.emplace_back(0);
    sets.for_each_member(small, [&](int row) {
      for (const Index end : ends_at[row]) {
        length += sets.find(ends[(end + graph.edges()) % std::ssize(ends)]) == large ? 1 : 0;
      }
    });
    sizes[sets.unite(small, large)] = sizes[small] + sizes[large];
  }
  return lengths;
}

/// For each t, the score of the level that has the first t fusions. The last level scores 0.
std::vector<double> score_levels(const Sketch& rows, std::span<const Fusion> tree,
                                 std::span<const int> borders, const Noise& noise) {
  const Index d = rows.dimension;
  const double places = std::log(rows.graph.nodes) + 1;
  std::vector<double> means = rows.positions;
  std::vector<double> weights = rows.weights;
  DisjointSets sets(rows.graph.nodes);
  std::vector<double> scores(tree.size() + 1);
  for (Index t = 0; t < std::ssize(tree); ++t) {
    Index a = sets.find(tree[t].i);
    Index b = sets.find(tree[t].j);
    sets.unite(tree[t].i, tree[t].j);
    if (sets.find(tree[t].i) != a) std::swap(a, b);
    const double share = weights[b] / (weights[a] + weights[b]);
    double gain = 0;
    for (Index k = 0; k < d; ++k) {
      const double step = means[b * d + k] - means[a * d + k];
      gain += weights[a] * share * step * step * noise.precisions[k];
      means[a * d + k] += share * step;
    }
    weights[a] += weights[b];
    scores[t] = (gain - noise.threshold(places + kEntropyOfBorder * (borders[t] - 1))) /
                noise.threshold(places);
  }
  std::partial_sum(scores.rbegin(), scores.rend(), scores.rbegin());
  return scores;
}

Partition level_after(int rows, std::span<const Fusion> fusions) {
  DisjointSets sets(rows);
  for (const Fusion& fusion : fusions) sets.unite(fusion.i, fusion.j);
  Partition level;
  level.count = sets.number(level.labels);
  return level;
}

}  // namespace

std::vector<LikelyCount> judge_by_changes(const Model& model, const Sizing& sizing,
                                          Workers& workers) {
  constexpr Index kNearLevels = 3;
  Sketch rows = sketch_of_rows(model);
  const int n = rows.graph.nodes;
  clip_spikes(rows);
  const std::vector<Fusion> tree = reweighted_tree(rows, workers);
  const std::vector<int> borders = border_lengths(rows.graph, tree);
  const auto level = [&](Index fusions) { return level_after(n, std::span(tree).first(fusions)); };

  // At least half of the rows must be left to estimate the noise.
  const Index finest = std::min<Index>((n + 1) / 2, std::ssize(tree));
  std::vector<double> scores;
  Index best = std::ssize(tree);
  for (int estimate = 0; estimate < kMostEstimates; ++estimate) {
    workers.checkpoint();
    // Large changes swell the first estimate, so the level that it gives may still hide small ones.
    const bool is_fitted = estimate >= 2;
    scores = score_levels(rows, tree, borders, estimate_noise(rows, level(best), is_fitted));
    const Index chosen = std::max_element(scores.begin() + finest, scores.end()) - scores.begin();
    if (std::exchange(best, chosen) == chosen && is_fitted) break;
  }
  std::vector<LikelyCount> counts;
  for (Index t = std::max(best - kNearLevels, finest);
       t <= std::min(best + kNearLevels, std::ssize(tree)); ++t) {
    const Partition parts = level(t);
    const int clusters = std::max(sizing.count_large_parts(parts.labels, parts.count), 1);
    // The gains of a clear signal run into the thousands.
    counts.push_back({clusters, sizing.min_size, std::asinh(scores[t])});
  }
  return counts;
}

}  // namespace sonclust::detail
