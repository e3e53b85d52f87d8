#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "sonclust/path/judges.hpp"

namespace sonclust::detail {
namespace {

// The evidence for a cluster is in units of about one standard deviation of what noise gives.

/// Evidence from a lifetime, in log lambda, for one point in one spare dimension.
constexpr double kEvidenceOfLife = 0.11;
/// A valley is measured from the lower of two peaks, raised by this share towards the higher.
constexpr double kShareOfHigherPeak = 0.25;
/// A cluster earns its evidence beyond this in points, within the limit either way.
constexpr double kEvidenceOfChance = 4.15;
constexpr double kMostPoints = 5;
/// A level keeps this share of the points of each union above it, so a clear cluster may still
/// part.
constexpr double kShareKeptOfUnion = 0.5;

/// Replays the forecast, and weighs the evidence for each large cluster when it meets another.
class Judge {
 public:
  Judge(const ForecastTree& tree, const AutoGraph& graph, const Graph& edges,
        std::span<const double> weights, Workers& workers)
      : tree_(tree),
        graph_(graph),
        edges_(edges),
        leaving_(edges_.from, edges_.nodes),
        arriving_(edges_.to, edges_.nodes),
        dimension_(graph.dimension),
        sets_(edges_.nodes),
        pieces_(edges_.nodes) {
    std::vector<double> log_weights(weights.begin(), weights.end());
    for (double& weight : log_weights) weight = std::log(weight);
    depths_ = smoothed(graph.lists, log_weights, workers);
    for (int p = 0; p < edges_.nodes; ++p) {
      pieces_[p].rows = tree.rows[p];
      pieces_[p].peak = depths_[p] = dimension_ * graph.relief.log_spacings[p] - depths_[p];
    }
  }

  std::vector<LikelyCount> score() {
    for (const Fusion& fusion : tree_.fusions) replay(fusion);
    // From the top down, each level has the two clusters of a meeting in place of their union.
    std::vector<LikelyCount> levels;
    double score = 0;
    for (auto meeting = meetings_.rbegin(); meeting != meetings_.rend(); ++meeting) {
      if (meeting->covered < kLeastCover * edges_.nodes) break;
      score += meeting->gain;
      levels.emplace_back(meeting->level).score = score;
    }
    return levels;
  }

 private:
  struct Piece {
    int points = 1;
    double rows = 0;
    double peak = 0;  ///< The least depth of its points.
    bool is_large = false;
    double birth = 0;    ///< The log scale at which it became large, or was formed by a meeting.
    int formed_at = -1;  ///< That meeting.
  };
  /// Two large clusters fuse, and end a level.
  struct Meeting {
    LikelyCount level;
    int covered = 0;
    double gain = 0;  ///< The points of the two, less what their union gives up.
  };

  /// The least depth at which one can cross between two pieces, from the smaller one.
  double saddle(int small, int large) {
    double least = std::numeric_limits<double>::infinity();
    const auto cross = [&](int p, int q) {
      if (sets_.find(q) != large) return;
      // An edge that is longer than the spacing spans a gap, which is emptier than its ends.
      const double log_length = std::log(graph_.points.squared_distance(p, q)) / 2;
      const auto depth = [&](int end) {
        return depths_[end] +
               dimension_ * std::max(0.0, log_length - graph_.relief.log_spacings[end]);
      };
      least = std::min(least, std::max(depth(p), depth(q)));
    };
    sets_.for_each_member(small, [&](int p) {
      for (const Index e : leaving_[p]) cross(p, edges_.to[e]);
      for (const Index e : arriving_[p]) cross(p, edges_.from[e]);
    });
    return least;
  }

  /// Either of two things shows a cluster: a valley in the density, or a long life. The density
  /// from k neighbours has a relative error of 1/sqrt(k); and a chance life shortens with the size
  /// of the cluster and of its border, which on a line is a single point. With few dimensions
  /// there are also few ways round a chance gap, so valleys must be deeper.
  double points_for(const Piece& piece, double valley_depth) const {
    const double valley =
        valley_depth * std::sqrt(graph_.lists.count()) - 1 / (dimension_ * dimension_);
    const double life =
        kEvidenceOfLife * (now_ - piece.birth) * std::sqrt(piece.points * (dimension_ - 1));
    return std::clamp(std::hypot(std::max(valley, 0.0), life) - kEvidenceOfChance, -kMostPoints,
                      kMostPoints);
  }

  void meet(int small, int large) {
    const auto [higher, lower] = std::minmax(pieces_[small].peak, pieces_[large].peak);
    const double valley_depth = saddle(small, large) - std::lerp(lower, higher, kShareOfHigherPeak);
    Meeting meeting{{static_cast<int>(sizes_.size()), tree_.size_to_count(*sizes_.begin())},
                    covered_};
    for (const Piece& piece : {pieces_[small], pieces_[large]}) {
      const double points = points_for(piece, valley_depth);
      meeting.gain += points;
      if (piece.formed_at >= 0) meetings_[piece.formed_at].gain -= (1 - kShareKeptOfUnion) * points;
    }
    meetings_.push_back(meeting);
  }

  void replay(const Fusion& fusion) {
    int small = sets_.find(fusion.i);
    int large = sets_.find(fusion.j);
    if (small == large) return;
    if (pieces_[small].points > pieces_[large].points) std::swap(small, large);
    now_ = std::max(now_, std::log(fusion.scale));
    const Piece a = pieces_[small];
    const Piece b = pieces_[large];
    if (a.is_large && b.is_large) meet(small, large);
    for (const Piece& piece : {a, b}) {
      if (!piece.is_large) continue;
      sizes_.erase(sizes_.find(piece.rows));
      covered_ -= piece.points;
    }
    Piece& both = pieces_[sets_.unite(small, large)];
    both = b.is_large ? b : a;
    both.points = a.points + b.points;
    both.rows = a.rows + b.rows;
    both.peak = std::min(a.peak, b.peak);
    if (both.points < graph_.lists.count() || both.rows < tree_.min_size) return;
    if (a.is_large == b.is_large) both.birth = now_;
    if (a.is_large && b.is_large) both.formed_at = static_cast<int>(meetings_.size()) - 1;
    both.is_large = true;
    sizes_.insert(both.rows);
    covered_ += both.points;
  }

  const ForecastTree& tree_;
  const AutoGraph& graph_;
  const Graph& edges_;
  Groups leaving_;
  Groups arriving_;
  double dimension_;
  std::vector<double> depths_;  // Minus the logarithm of the density at each point.
  MemberSets sets_;
  std::vector<Piece> pieces_;
  std::vector<Meeting> meetings_;
  std::multiset<double> sizes_;  // The rows of each large cluster.
  int covered_ = 0;              // The points in those.
  double now_ = -std::numeric_limits<double>::infinity();
};

}  // namespace

std::vector<LikelyCount> judge_by_valleys(const ForecastTree& tree, const AutoGraph& graph,
                                          const Graph& edges, std::span<const double> weights,
                                          Workers& workers) {
  if (graph.lists.count() < 2) return {};
  return Judge(tree, graph, edges, weights, workers).score();
}

}  // namespace sonclust::detail
