#include "sonclust/path/likely_counts.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "sonclust/model/edge_list.hpp"
#include "sonclust/stages/forecast.hpp"

namespace sonclust::detail {
namespace {

// The evidence for a cluster is in units of about one standard deviation of what noise gives.

/// Evidence from a lifetime, in log lambda, for one point in one spare dimension.
constexpr double kEvidenceOfLife = 0.11;
constexpr double kMostSpareDimensions = 9;
/// On a line nothing leads round a chance gap, so valleys must be this much deeper.
constexpr double kChanceValleyOnLine = 1;
/// A cluster adds its evidence beyond this to the score of a level, within the limit either way.
constexpr double kEvidenceOfChance = 4.5;
constexpr double kMostPoints = 5;
/// What every level but the single cluster must make up for.
constexpr double kHandicap = 1;
/// The share of the points that the clusters of a level must hold.
constexpr double kLeastCover = 0.7;

/// The automatic graph as a problem, with the heaviest row scaled to weigh 1.
Sketch sketch_of(const AutoGraph& graph, const Model& model, Workers& workers) {
  const Matrix& coordinates = graph.points.coordinates;
  Sketch sketch{static_cast<int>(coordinates.cols()),
                {graph.points.size(), {}, {}},
                {coordinates.values().begin(), coordinates.values().end()},
                std::vector<double>(graph.points.size()),
                {}};
  const double heaviest = std::ranges::max(model.weights);
  for (Index row = 0; row < model.points.rows(); ++row) {
    sketch.weights[graph.point_of_row[row]] += std::max(model.weights[row] / heaviest, 1e-100);
  }
  for (const auto& [i, j, affinity] : sorted_edges(graph.pairs, graph.points.size(), workers)) {
    sketch.graph.add_edge(i, j);
    sketch.edge_weights.push_back(affinity * std::midpoint(sketch.weights[i], sketch.weights[j]));
  }
  return sketch;
}

/// Replays the forecast, and weighs the evidence for each large cluster when it meets another.
class Judge {
 public:
  Judge(const AutoGraph& graph, const Sketch& sketch, int min_size, Workers& workers)
      : graph_(graph),
        edges_(sketch.graph),
        leaving_(edges_.from, edges_.nodes),
        arriving_(edges_.to, edges_.nodes),
        dimension_(graph.dimension),
        min_size_(min_size),
        sets_(edges_.nodes),
        next_(singletons(edges_.nodes).labels),
        pieces_(edges_.nodes) {
    std::vector<double> log_weights = sketch.weights;
    for (double& weight : log_weights) weight = std::log(weight);
    depths_ = smoothed(graph.lists, log_weights, workers);
    for (const int point : graph.point_of_row) ++pieces_[point].rows;
    for (int p = 0; p < edges_.nodes; ++p) {
      pieces_[p].peak = depths_[p] = dimension_ * graph.relief.log_spacings[p] - depths_[p];
    }
  }

  std::vector<LikelyCount> score(std::span<const Fusion> fusions) {
    for (const Fusion& fusion : fusions) replay(fusion);
    // From the top down, each level has the two clusters of a meeting in place of their union.
    std::map<int, LikelyCount> best{{1, {}}};
    double score = -kHandicap;
    for (auto meeting = meetings_.rbegin(); meeting != meetings_.rend(); ++meeting) {
      if (meeting->covered < kLeastCover * edges_.nodes) break;
      score += meeting->gain;
      LikelyCount level = meeting->level;
      level.score = score;
      const auto [known, is_new] = best.try_emplace(level.clusters, level);
      if (!is_new && score > known->second.score) known->second = level;
    }
    std::vector<LikelyCount> counts;
    counts.reserve(best.size());
    for (const auto& [clusters, level] : best) counts.push_back(level);
    std::ranges::stable_sort(counts, std::greater{}, &LikelyCount::score);
    return counts;
  }

 private:
  struct Piece {
    int points = 1;
    int rows = 0;
    double peak = 0;  ///< The least depth of its points.
    bool is_large = false;
    double birth = 0;    ///< The log scale at which it became large, or was formed by a meeting.
    int formed_at = -1;  ///< That meeting.
  };
  /// Two large clusters fuse, and end a level.
  struct Meeting {
    LikelyCount level;
    int covered = 0;
    double gain = 0;  ///< The score of the two, less that of their union.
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
    int p = small;
    do {
      for (const Index e : leaving_[p]) cross(p, edges_.to[e]);
      for (const Index e : arriving_[p]) cross(p, edges_.from[e]);
      p = next_[p];
    } while (p != small);
    return least;
  }

  /// Either of two things shows a cluster: a valley in the density, or a long life. The density
  /// from k neighbours has a relative error of 1/sqrt(k); and a chance life shortens with the size
  /// of the cluster and of its border, which on a line is a single point.
  double points_for(const Piece& piece, double valley_depth) const {
    const double valley = valley_depth * std::sqrt(graph_.lists.count()) -
                          kChanceValleyOnLine / (dimension_ * dimension_);
    const double life = kEvidenceOfLife * (now_ - piece.birth) *
                        std::sqrt(piece.points * std::min(dimension_ - 1, kMostSpareDimensions));
    return std::clamp(std::hypot(std::max(valley, 0.0), life) - kEvidenceOfChance, -kMostPoints,
                      kMostPoints);
  }

  void meet(int small, int large) {
    const double valley_depth =
        saddle(small, large) - std::max(pieces_[small].peak, pieces_[large].peak);
    // Half of the smallest cluster allows for the errors of the forecast.
    const int min_size = std::max(min_size_, (*sizes_.begin() + 1) / 2);
    Meeting meeting{{static_cast<int>(sizes_.size()), min_size}, covered_};
    for (const Piece& piece : {pieces_[small], pieces_[large]}) {
      const double points = points_for(piece, valley_depth);
      meeting.gain += points;
      if (piece.formed_at >= 0) meetings_[piece.formed_at].gain -= points;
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
    sets_.unite(small, large);
    std::swap(next_[small], next_[large]);
    Piece& both = pieces_[sets_.find(large)];
    both = b.is_large ? b : a;
    both.points = a.points + b.points;
    both.rows = a.rows + b.rows;
    both.peak = std::min(a.peak, b.peak);
    if (both.points < graph_.lists.count() || both.rows < min_size_) return;
    if (a.is_large == b.is_large) both.birth = now_;
    if (a.is_large && b.is_large) both.formed_at = static_cast<int>(meetings_.size()) - 1;
    both.is_large = true;
    sizes_.insert(both.rows);
    covered_ += both.points;
  }

  const AutoGraph& graph_;
  Graph edges_;
  Groups leaving_;
  Groups arriving_;
  double dimension_;
  int min_size_;
  std::vector<double> depths_;  // Minus the logarithm of the density at each point.
  DisjointSets sets_;
  std::vector<int> next_;  // The points of a piece form a ring.
  std::vector<Piece> pieces_;
  std::vector<Meeting> meetings_;
  std::multiset<int> sizes_;  // The rows of each large cluster.
  int covered_ = 0;           // The points in those.
  double now_ = -std::numeric_limits<double>::infinity();
};

}  // namespace

std::vector<LikelyCount> likely_counts(const Model& model, const AutoGraph& graph, int min_size,
                                       Workers& workers) {
  const int neighbors = graph.lists.count();
  if (neighbors < 2) return {LikelyCount()};
  Sketch sketch = sketch_of(graph, model, workers);
  Judge judge(graph, sketch, min_size, workers);
  const int few_pieces = graph.points.size() / 4;
  return judge.score(forecast_tree(std::move(sketch), few_pieces, workers));
}

}  // namespace sonclust::detail
