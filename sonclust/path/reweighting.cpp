#include "sonclust/path/reweighting.hpp"

#include <algorithm>
#include <cfloat>
#include <utility>

#include "base/table_summary.hpp"
#include "sonclust/model/lattice.hpp"
#include "sonclust/path/breaks.hpp"
#include "sonclust/stages/rough_level.hpp"

namespace sonclust::detail {
namespace {

// benchmarks/reweighting.py measures what these give. Stored certificates depend on all of them.

/// The floor, as a share of the median length of an edge. Jumps far below it are mostly noise.
constexpr double kFloorOverMedian = 0.1;
/// The share of the pieces that a stage merges at most; and the same within `kNearCount` times the
/// count, where the order of the merges matters. Its lambda fuses `kLookAhead` times that share.
constexpr double kShareMerged = 0.25;
constexpr double kShareMergedNearCount = 0.1;
constexpr Index kNearCount = 16;
constexpr double kLookAhead = 1.5;
/// Far from the count, a stage solves nothing and goes by the forecast's formula, unless its edges
/// times its features are under the first of these, or under the second share of the model's.
constexpr Index kSmallStage = 5'000;
constexpr double kAffordableShare = 1.0 / 8;
/// What the stage that has exactly the count leaves of the weights between its pieces: at first,
/// and as a last resort.
constexpr double kWeakeningAtCount = 0.5;
constexpr double kWeakeningOfLastResort = 0x1p-10;

class Stages {
 public:
  Stages(const Sketch& rows, Workers& workers)
      : workers_(workers),
        affordable_(
            std::max<double>(kSmallStage, kAffordableShare * rows.graph.edges() * rows.dimension)) {
    const Index d = rows.dimension;
    DisjointSets identical(rows.graph.nodes);
    for (Index e = 0; e < rows.graph.edges(); ++e) {
      const int i = rows.graph.from[e];
      const int j = rows.graph.to[e];
      const double* point = &rows.positions[i * d];
      if (std::equal(point, point + d, &rows.positions[j * d]) && identical.unite(i, j)) {
        fusions_.push_back({i, j, 0});
      }
    }
    pieces_.count = identical.number(pieces_.labels);
    members_ = first_members(pieces_);
    Quotient merged = quotient(rows.graph, pieces_);
    borders_ = merged.sums(std::vector(rows.graph.edges(), 1.0));
    sketch_ = contract(rows, pieces_, std::move(merged));
    if (sketch_.graph.edges() > 0)
      floor_ = std::max(kFloorOverMedian * median_of(lengths()), DBL_MIN);
  }

  /// Runs stages until only so many pieces are left, or until one more would leave too few that are
  /// large. Returns the number of large ones.
  int reach(int count, const Sizing& sizing) {
    const auto large = [&](const Partition& some) {
      return sizing.count_large_parts(some.labels, some.count);
    };
    while (pieces_.count > count && sketch_.graph.edges() > 0) {
      workers_.checkpoint();
      const bool is_near = pieces_.count <= kNearCount * count;
      const double share = is_near ? kShareMergedNearCount : kShareMerged;
      RoughLevel level =
          solve(share, is_near || sketch_.graph.edges() * sketch_.dimension <= affordable_);
      const auto most = static_cast<Index>(std::ceil(share * pieces_.count));
      std::vector<TimedEdge> named = choose_soonest(sketch_.graph, level.scales, HUGE_VAL,
                                                    std::min<Index>(most, pieces_.count - count));
      const Partition fused = fuse(sketch_.graph, named);
      Partition pieces = compose(pieces_, fused);
      if (named.empty() ||
          (sizing.allows_strays() && large(pieces) < std::min(count, large(pieces_)))) {
        break;
      }
      record(std::move(named), fused);
      pieces_ = std::move(pieces);
      merge(fused, std::move(level.jumps));
    }
    return large(pieces_);
  }

  const Partition& pieces() const { return pieces_; }
  std::vector<Fusion> take_fusions() { return std::move(fusions_); }

  /// For each edge of the rows, the share of its weight that it keeps.
  std::vector<double> factors(const Graph& rows) const {
    std::vector<double> result;
    result.reserve(rows.edges());
    for (const Index e : quotient(rows, pieces_).edge_of) result.push_back(e < 0 ? 1 : factor(e));
    return result;
  }

 private:
  double factor(Index e) const {
    const double jump = jumps_.empty() ? 0 : jumps_[e];
    const double root = std::sqrt(borders_[e]);
    return 1 / ((1 + jump / floor_) * root * std::sqrt(root));
  }

  std::vector<double> lengths() const {
    const Index d = sketch_.dimension;
    std::vector<double> result(sketch_.graph.edges());
    for (Index e = 0; e < sketch_.graph.edges(); ++e) {
      const double* p = &sketch_.positions[sketch_.graph.from[e] * d];
      const double* q = &sketch_.positions[sketch_.graph.to[e] * d];
      result[e] = length_of(d, [&](Index k) { return p[k] - q[k]; });
    }
    return result;
  }

  RoughLevel solve(double share, bool is_affordable) {
    std::vector<double> base = sketch_.edge_weights;
    for (Index e = 0; e < sketch_.graph.edges(); ++e) {
      sketch_.edge_weights[e] = std::max(base[e] * factor(e), DBL_MIN);
    }
    RoughLevel level = is_affordable ? solve_rough_level(sketch_, kLookAhead * share, workers_)
                                     : RoughLevel{{}, fusion_scales(sketch_, workers_)};
    sketch_.edge_weights = std::move(base);
    return level;
  }

  void record(std::vector<TimedEdge> named, const Partition& fused) {
    std::ranges::sort(named);
    for (const auto& [scale, e] : named) {
      fusions_.push_back({members_[sketch_.graph.from[e]], members_[sketch_.graph.to[e]], scale});
    }
    std::vector<int> firsts = first_members(fused);
    for (int& first : firsts) first = members_[first];
    members_ = std::move(firsts);
  }

  /// The jump across a new border is the mean over its edges.
  void merge(const Partition& fused, std::vector<double> jumps) {
    Quotient merged = quotient(sketch_.graph, fused);
    for (Index e = 0; e < std::ssize(jumps); ++e) jumps[e] *= borders_[e];
    borders_ = merged.sums(borders_);
    jumps_ = jumps.empty() ? jumps : merged.sums(jumps);
    for (Index e = 0; e < std::ssize(jumps_); ++e) jumps_[e] /= borders_[e];
    sketch_ = contract(sketch_, fused, std::move(merged));
  }

  Workers& workers_;
  double affordable_;
  Partition pieces_;             // Of the rows.
  std::vector<int> members_;     // A row of each piece.
  Sketch sketch_;                // Of the pieces, with the model's own weights.
  std::vector<double> borders_;  // For each of its edges, the number of the rows' edges in it.
  std::vector<double> jumps_;    // For each, the latest level's; empty if that was not solved.
  double floor_ = 1;
  std::vector<Fusion> fusions_;
};

/// The graph of a sketch of the rows starts with the model's edges, in their order.
std::vector<Edge> weakened(const Model& model, const Graph& rows, std::span<const double> factors) {
  std::vector<Edge> edges(edge_count(model));
  for (Index e = 0; e < std::ssize(edges); ++e) {
    const int i = rows.from[e];
    const int j = rows.to[e];
    const double base =
        model.multiplicative ? model.weights[i] * model.weights[j] : model.edges[e].weight;
    edges[e] = {i, j, std::clamp(base * factors[e], DBL_TRUE_MIN, DBL_MAX)};
  }
  return edges;
}

std::vector<double> over_largest(std::vector<double> values) {
  const double largest = values.empty() ? 1 : std::ranges::max(values);
  for (double& value : values) value = std::max(value / largest, 0x1p-300);
  return values;
}

}  // namespace

Sketch sketch_of_rows(const Model& model) {
  const Matrix& points = model.points;
  const auto rows = static_cast<int>(points.rows());
  Sketch sketch{
      static_cast<int>(points.cols()), {rows, {}, {}}, {}, over_largest(model.weights), {}};
  const std::vector<Range> ranges = feature_ranges(points);
  double unit = DBL_MIN;
  for (const Range& range : ranges) unit = std::max(unit, range.half_width());
  sketch.positions.reserve(points.values().size());
  for (int i = 0; i < rows; ++i) {
    for (Index k = 0; k < points.cols(); ++k) {
      sketch.positions.push_back((points(i, k) / 2 - ranges[k].low / 2) / unit);
    }
  }
  const auto add = [&](int i, int j, double weight) {
    sketch.graph.add_edge(i, j);
    sketch.edge_weights.push_back(weight);
  };
  for (const auto& [i, j, weight] : model.edges) add(i, j, weight);
  for (int i = 0; i < rows && model.multiplicative; ++i) {
    for (int j = i + 1; j < rows; ++j) add(i, j, sketch.weights[i] * sketch.weights[j]);
  }
  // Merged rows are identical, so any edge between them makes them one piece.
  for (int row = 0; row < std::ssize(model.merged_into); ++row) {
    if (model.merged_into[row] != row) add(model.merged_into[row], row, DBL_TRUE_MIN);
  }
  sketch.edge_weights = over_largest(std::move(sketch.edge_weights));
  return sketch;
}

Reweighted reweight(const Model& model, int clusters, const Sizing& sizing, Workers& workers) {
  const Sketch rows = sketch_of_rows(model);
  clusters = std::min(clusters, rows.graph.nodes);
  Stages stages(rows, workers);
  stages.reach(clusters + std::min((clusters + 1) / 2, rows.graph.nodes - clusters), sizing);
  std::vector<double> factors = stages.factors(rows.graph);

  const bool is_exact = stages.reach(clusters, sizing) == clusters;
  std::vector<Index> borders;
  for (Index e = 0; e < rows.graph.edges(); ++e) {
    if (!is_inner(rows.graph, stages.pieces(), e)) borders.push_back(e);
  }
  // An early stage sees few rows, and may put a break some way off. No later one could move it.
  if (is_chain(model)) {
    std::vector<double> carried(borders.size());
    std::ranges::transform(borders, carried.begin(),
                           [&](Index e) { return std::exchange(factors[e], 1); });
    slide_breaks(rows, borders);
    for (Index k = 0; const Index e : borders) factors[e] = std::min(factors[e], carried[k++]);
  }
  for (const Index e : borders) factors[e] *= kWeakeningAtCount;
  Reweighted result{weakened(model, rows.graph, factors), {}};
  if (!is_exact) return result;
  for (const Index e : borders) factors[e] *= kWeakeningOfLastResort;
  result.last_resort = weakened(model, rows.graph, factors);
  return result;
}

std::vector<Fusion> reweighted_tree(const Sketch& rows, Workers& workers) {
  Stages stages(rows, workers);
  stages.reach(1, {});
  return stages.take_fusions();
}

}  // namespace sonclust::detail
