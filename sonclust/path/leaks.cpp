#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include "sonclust/graph/vectors.hpp"
#include "sonclust/model/principal_axes.hpp"
#include "sonclust/path/judges.hpp"

namespace sonclust::detail {
namespace {

// A cluster's *leak* is its conductance: the share of the weight of its points' links that leaves
// it.

/// A cluster of the share s scores sqrt(s) log(kLeakWorthNothing (1 - s) / (leak + kNoLeak)). Links
/// at random would leak 1 - s, and the root lets many small clusters outweigh a few large ones.
constexpr double kLeakWorthNothing = 0.6;
constexpr double kNoLeak = 0.003;
/// A level must leak less than this share of what one Gaussian cloud would. So must one cluster by
/// itself, with a margin of kLuck / sqrt(its points), since the forecast sought the tightest ones.
constexpr double kShareOfChance = 0.8;
constexpr double kLuck = 2.2;
/// Only so many of the best levels are worth counting the strays of.
constexpr std::size_t kLevelsKept = 6;

/// The least leak that a set would have if the points were one Gaussian cloud. By Borell's
/// inequality a half-space leaks least, and its leak follows from the length of a link along its
/// normal, over the spread of the cloud there.
class GaussianCloud {
 public:
  /// The coordinates are centred.
  GaussianCloud(const Matrix& coordinates, std::span<const Edge> links)
      : spread_(coordinates.cols(), coordinates.cols()), steps_(spread_) {
    const Index points = std::min(coordinates.rows(), kMostSampledRows);
    for (Index k = 0; k < points; ++k) {
      add_square(coordinates.row(k * coordinates.rows() / points), 1.0 / points, spread_);
    }
    const Index sampled = std::min(std::ssize(links), kMostSampledRows);
    std::vector<double> step(coordinates.cols());
    double total = 0;
    for (Index k = 0; k < sampled; ++k) {
      // The remainder keeps the sample from falling on the same place in every list.
      const Index stride = std::ssize(links) / sampled;
      const auto& [i, j, weight] = links[k * std::ssize(links) / sampled + k % stride];
      std::ranges::transform(coordinates.row(i), coordinates.row(j), step.begin(), std::minus{});
      add_square(step, weight, steps_);
      total += weight;
    }
    for (double& entry : steps_.values()) entry /= total;
  }

  /// For a set of this share, whose mean lies in this direction.
  double leak(double share, std::span<const double> direction) const {
    const double squared_step = form(steps_, direction) / form(spread_, direction);
    // The density on the border of a half-space of the share s is about 0.9 v sqrt(-2 log v), with
    // v = s (1 - s); and the mean outward part of a normal step is 0.4 of its deviation.
    const double v = share * (1 - share);
    const double leak = 0.36 * (1 - share) * std::sqrt(-2 * std::log(v) * squared_step);
    return leak < 1 - share ? leak : 1 - share;  // Also if the points show no direction at all.
  }

 private:
  static void add_square(std::span<const double> x, double weight, Matrix& sum) {
    for (Index a = 0; a < sum.rows(); ++a) {
      for (Index b = 0; b < sum.cols(); ++b) sum(a, b) += weight * x[a] * x[b];
    }
  }
  static double form(const Matrix& matrix, std::span<const double> x) {
    return sum_over(matrix.rows(), [&](Index a) {
      return x[a] * sum_over(matrix.cols(), [&](Index b) { return matrix(a, b) * x[b]; });
    });
  }

  Matrix spread_;
  Matrix steps_;
};

/// A node of the tree. Its volume and its cut are shares of the weight of all links' ends.
struct Piece {
  int points = 1;
  double rows = 0;
  double volume = 0;
  double cut = 0;
  double cut_by_chance = 0;
  double score = 0;

  bool beats_chance() const {
    return score > 0 && cut < (kShareOfChance - kLuck / std::sqrt(points)) * cut_by_chance;
  }
};

/// Sums over the pieces of one level.
class Tally {
 public:
  void add(const Piece& piece) {
    change(piece, 1);
    if (piece.score > 0) sizes_.insert(piece.rows);
  }
  void remove(const Piece& piece) {
    change(piece, -1);
    if (piece.score > 0) sizes_.erase(sizes_.find(piece.rows));
  }
  double score() const { return score_; }
  const std::multiset<double>& sizes() const { return sizes_; }
  bool beats_chance() const {
    return sizes_.size() > 1 && clear_ > 0 && cut_ < kShareOfChance * cut_by_chance_;
  }

 private:
  void change(const Piece& piece, int sign) {
    score_ += sign * piece.score;
    cut_ += sign * piece.cut;
    cut_by_chance_ += sign * piece.cut_by_chance;
    clear_ += piece.beats_chance() ? sign : 0;
  }

  double score_ = 0;
  double cut_ = 0;
  double cut_by_chance_ = 0;
  int clear_ = 0;
  std::multiset<double>
      sizes_;  // The rows of the pieces that score above 0, which are the clusters.
};

/// Also scales them to at most 1, since the cloud takes fourth powers.
Matrix centred(Matrix coordinates) {
  double largest = std::numeric_limits<double>::min();
  for (const double value : coordinates.values()) largest = std::max(largest, std::abs(value));
  for (double& value : coordinates.values()) value /= largest;
  std::vector<double> mean(coordinates.cols());
  for (Index p = 0; p < coordinates.rows(); ++p) {
    for (Index c = 0; c < coordinates.cols(); ++c)
      mean[c] += coordinates(p, c) / coordinates.rows();
  }
  for (Index p = 0; p < coordinates.rows(); ++p) {
    for (Index c = 0; c < coordinates.cols(); ++c) coordinates(p, c) -= mean[c];
  }
  return coordinates;
}

/// The level after so many fusions, whose smallest cluster has this size.
LikelyCount count_after(const ForecastTree& tree, Index fusions, double smallest) {
  DisjointSets sets(static_cast<int>(tree.rows.size()));
  for (const Fusion& fusion : std::span(tree.fusions).first(fusions))
    sets.unite(fusion.i, fusion.j);
  std::vector<int> piece_of;
  std::vector<double> sizes(sets.number(piece_of));
  for (Index p = 0; p < std::ssize(piece_of); ++p) sizes[piece_of[p]] += tree.rows[p];
  const int least = tree.size_to_count(smallest);
  const auto strays = std::erase_if(sizes, [&](double size) { return size < least; });
  return {static_cast<int>(sizes.size()), strays > 0 ? least : tree.min_size};
}

/// Replays the forecast, and keeps the score of the level as it goes.
class Judge {
 public:
  Judge(const ForecastTree& tree, std::span<const Edge> links, const Matrix& coordinates)
      : tree_(tree),
        sums_(centred(coordinates)),
        cloud_(sums_, links),
        pieces_(tree.rows.size()),
        sets_(static_cast<int>(pieces_.size())) {
    double total = 0;
    for (const Edge& link : links) total += 2 * link.weight;
    links_ = {static_cast<int>(pieces_.size()), [&](const auto& add) {
                for (const auto& [i, j, weight] : links) {
                  add(i, {j, weight / total});
                  add(j, {i, weight / total});
                }
              }};
    for (int p = 0; p < std::ssize(pieces_); ++p) {
      pieces_[p].rows = tree.rows[p];
      for (const auto& [q, weight] : links_[p]) pieces_[p].cut = pieces_[p].volume += weight;
      enter(p);
    }
  }

  std::vector<LikelyCount> score(Workers& workers) {
    struct Seen {
      double score = 0;
      Index fusions = 0;
      double smallest = 0;
    };
    std::vector<Seen> best(pieces_.size() + 1);  // For each number of clusters.
    for (Index done = 0; const Fusion& fusion : tree_.fusions) {
      if (done++ % 1024 == 0) workers.checkpoint();
      fuse(sets_.find(fusion.i), sets_.find(fusion.j));
      Seen& known = best[tally_.sizes().size()];
      if (tally_.beats_chance() && tally_.score() > known.score) {
        known = {tally_.score(), done, *tally_.sizes().begin()};
      }
    }
    std::erase_if(best, [](const Seen& seen) { return seen.fusions == 0; });
    std::ranges::stable_sort(best, std::greater{}, &Seen::score);
    best.resize(std::min(best.size(), kLevelsKept));
    std::vector<LikelyCount> levels;
    for (const auto& [score, fusions, smallest] : best) {
      levels.emplace_back(count_after(tree_, fusions, smallest)).score = score;
    }
    return levels;
  }

 private:
  /// Scores a new piece, and adds it to the level.
  void enter(int root) {
    Piece& piece = pieces_[root];
    piece.score = piece.cut_by_chance = 0;
    if (piece.volume > 0 && piece.volume < 1 - kNoLeak / 2) {
      const double leak = piece.cut / piece.volume;
      piece.score = std::sqrt(piece.volume) *
                    std::log(kLeakWorthNothing * (1 - piece.volume) / (leak + kNoLeak));
      if (piece.rows < tree_.min_size) piece.score = std::min(piece.score, 0.0);
      piece.cut_by_chance =
          piece.score > 0 ? piece.volume * cloud_.leak(piece.volume, sums_.row(root)) : piece.cut;
    }
    tally_.add(piece);
  }

  void fuse(int small, int large) {
    if (small == large) return;
    if (pieces_[small].points > pieces_[large].points) std::swap(small, large);
    double between = 0;
    sets_.for_each_member(small, [&](int p) {
      for (const auto& [q, weight] : links_[p]) between += sets_.find(q) == large ? weight : 0;
    });
    const Piece a = pieces_[small];
    const Piece b = pieces_[large];
    tally_.remove(a);
    tally_.remove(b);
    const int root = sets_.unite(small, large);
    pieces_[root] = {a.points + b.points, a.rows + b.rows, a.volume + b.volume,
                     std::max(a.cut + b.cut - 2 * between, 0.0)};
    std::ranges::transform(sums_.row(small), sums_.row(large), sums_.row(root).begin(),
                           std::plus{});
    enter(root);
  }

  const ForecastTree& tree_;
  Matrix sums_;  // For each piece, the sum of its centred points.
  GaussianCloud cloud_;
  Lists<std::pair<int, double>> links_;
  std::vector<Piece> pieces_;
  MemberSets sets_;
  Tally tally_;
};

}  // namespace

std::vector<LikelyCount> judge_by_leaks(const ForecastTree& tree, std::span<const Edge> links,
                                        const Matrix& coordinates, Workers& workers) {
  if (links.empty()) return {};
  return Judge(tree, links, coordinates).score(workers);
}

}  // namespace sonclust::detail
