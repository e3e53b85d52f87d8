#include "sonclust/stages/chain_descent.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/large_vector.hpp"
#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

/// The nodes of a path in their order along it. Edge k joins nodes k and k + 1.
struct Walk {
  std::vector<int> nodes;
  std::vector<Index> edges;
};

std::optional<Walk> walk_along(const Graph& graph) {
  if (graph.edges() == 0 || graph.edges() + 1 != graph.nodes) return std::nullopt;
  std::vector<std::array<Index, 2>> edges_at(graph.nodes, {-1, -1});
  for (Index e = 0; e < graph.edges(); ++e) {
    for (const int i : {graph.from[e], graph.to[e]}) {
      if (edges_at[i][1] >= 0) return std::nullopt;
      edges_at[i][edges_at[i][0] < 0 ? 0 : 1] = e;
    }
  }
  // With fewer edges than nodes, some node is an end.
  const auto end = std::ranges::find_if(edges_at, [](const auto& pair) { return pair[1] < 0; });
  Walk walk{{static_cast<int>(end - edges_at.begin())}, {}};
  for (Index e = (*end)[0]; e >= 0;) {
    const int next = graph.from[e] + graph.to[e] - walk.nodes.back();
    walk.nodes.push_back(next);
    walk.edges.push_back(e);
    e = edges_at[next][edges_at[next][0] == e ? 1 : 0];
  }
  return std::ssize(walk.nodes) == graph.nodes ? std::optional(std::move(walk)) : std::nullopt;
}

/// An edge of the working set, by its place in the walk.
struct Joint {
  Index place = 0;
  double capacity = 0;
  double variance = 0;  // z
};

template <class Dimension>
class ChainDescent {
 public:
  ChainDescent(const Problem& problem, Walk walk, Dimension d)
      : problem_(problem),
        walk_(std::move(walk)),
        d_(d),
        sums_(large_vector<double>(problem.points.size() + d)),
        masses_{0} {
    const std::vector<Extended> centre(&problem.points[0], &problem.points[0] + d);
    for (Index at = 0; const Index i : walk_.nodes) {
      masses_.push_back(masses_.back() + problem.weight(i));
      for (int k = 0; k < d; ++k, ++at) {
        sums_[at + d] = sums_[at] + problem.weight(i) *
                                        difference<double>(problem.points[i * d + k], centre[k]);
      }
    }
  }

  /// Minimises over the working set until no step changes a force by more than this share.
  void descend(double tolerance, Workers& workers) {
    gather_pieces();
    pass(/*forwards=*/false, /*moves=*/false);
    for (int sweep = 0; sweep < tuning::kMostChainSweeps; ++sweep) {
      workers.checkpoint();
      const double change = pass(true, true);
      if (std::max(change, pass(false, true)) < tolerance) return;
    }
  }

  /// Keeps the open joints, and adds the most overloaded edge of each piece. Returns the largest
  /// overload, as a share of the capacity.
  double renew_joints() {
    constexpr double kFull = 1 + tuning::kFineChainTolerance;
    std::vector<Joint> kept;
    double worst = 0;
    Joint candidate;
    double most = kFull;
    for_each_force([&](Index place, Index piece, const double* force) {
      const bool is_joint = piece < std::ssize(joints_) && joints_[piece].place == place;
      const double capacity = problem_.capacity(walk_.edges[place]);
      const auto exceeds = [&, squared = squared_length(force, d_)](double share) {
        return squared > (share * capacity) * (share * capacity);
      };
      if (!is_joint && exceeds(most)) {
        most = std::sqrt(squared_length(force, d_)) / capacity;
        candidate = {place, capacity};
      }
      if (!is_joint && place + 1 < problem_.edges()) return;
      worst = std::max(worst, std::exchange(most, kFull) - kFull);
      if (candidate.capacity > 0) kept.push_back(std::exchange(candidate, {}));
      if (is_joint && (joints_[piece].variance > 0 || exceeds(kFull)))
        kept.push_back(joints_[piece]);
    });
    joints_ = std::move(kept);
    return worst;
  }

  Solution solution() {
    const Graph& graph = problem_.graph;
    Solution found{{},
                   std::vector<Extended>(problem_.points.size()),
                   large_vector<double>(problem_.size()),
                   {}};
    std::vector<bool> is_open(graph.edges());
    for (const Joint& joint : joints_) is_open[walk_.edges[joint.place]] = joint.variance > 0;
    found.partition = components(graph, [&](Index e) { return !is_open[e]; });
    const auto place_node = [&](Index i, Index piece) {
      for (int k = 0; k < d_; ++k)
        found.x[i * d_ + k] = problem_.points[k] + centroids_[piece * d_ + k];
    };
    for_each_force([&](Index place, Index piece, const double* force) {
      const Index e = walk_.edges[place];
      const double unit = (graph.from[e] == walk_.nodes[place] ? 1 : -1) / problem_.capacity(e);
      for (int k = 0; k < d_; ++k) found.delta[e * d_ + k] = unit * force[k];
      if (!is_open[e]) make_room(&found.delta[e * d_], d_, tuning::kRoomOfJoinedEdge);
      place_node(walk_.nodes[place], piece);
    });
    place_node(walk_.nodes.back(), std::ssize(joints_));
    return found;
  }

 private:
  /// Piece k has the places from start(k) to start(k + 1) - 1.
  Index start(Index piece) const {
    return piece == 0                    ? 0
           : piece > std::ssize(joints_) ? problem_.nodes()
                                         : joints_[piece - 1].place + 1;
  }

  void gather_pieces() {
    const Index pieces = std::ssize(joints_) + 1;
    means_.resize(pieces * d_);
    variances_.resize(pieces);
    for (Index piece = 0; piece < pieces; ++piece) {
      const Index first = start(piece);
      const Index end = start(piece + 1);
      variances_[piece] = 1 / (masses_[end] - masses_[first]);
      for (int k = 0; k < d_; ++k)
        means_[piece * d_ + k] = variances_[piece] * (sums_[end * d_ + k] - sums_[first * d_ + k]);
    }
    filters_.resize(joints_.size() * d_);
    filter_variances_.resize(joints_.size());
  }

  /// Filters the pieces from one end. Each joint has the filter from the other end, from the last
  /// pass, and gets this one instead. Returns the largest relative change in a force.
  double pass(bool forwards, bool moves) {
    const Index count = std::ssize(joints_);
    Index piece = forwards ? 0 : count;
    std::vector<double> running(&means_[piece * d_], &means_[piece * d_] + d_);
    double* __restrict mean = running.data();
    double variance = variances_[piece];
    double change = 0;
    for (Index step = 0; step < count; ++step) {
      const Index j = forwards ? piece++ : --piece;
      double* __restrict other = &filters_[j * d_];
      Joint& joint = joints_[j];
      if (moves) {
        const double both = variance + filter_variances_[j];
        const double gap = length_of(d_, [&](int k) { return mean[k] - other[k]; });
        const double move = std::max(gap / joint.capacity - both - joint.variance, -joint.variance);
        change = std::max(change, std::abs(move) / (both + joint.variance));
        joint.variance += move;
      }
      filter_variances_[j] = variance;
      const double gain =
          (variance + joint.variance) / (variance + joint.variance + variances_[piece]);
      const double* own = &means_[piece * d_];
      for (int k = 0; k < d_; ++k) {
        other[k] = mean[k];
        mean[k] += gain * (own[k] - mean[k]);
      }
      variance = gain * variances_[piece];
    }
    first_centroid_ = std::move(running);
    return change;
  }

  /// After a backward pass: calls visit(place, piece, force) on each edge, with the sum of r (x -
  /// a) over the nodes up to it.
  template <class Visit>
  void for_each_force(const Visit& visit) {
    centroids_ = first_centroid_;
    std::vector<double> before(d_);
    std::vector<double> force(d_);
    for (Index piece = 0; piece <= std::ssize(joints_); ++piece) {
      const Index first = start(piece);
      const double* x = &centroids_[piece * d_];
      for (Index place = first; place < std::min(start(piece + 1), problem_.edges()); ++place) {
        const double mass = masses_[place + 1] - masses_[first];
        for (int k = 0; k < d_; ++k)
          force[k] =
              before[k] + mass * x[k] - (sums_[(place + 1) * d_ + k] - sums_[first * d_ + k]);
        visit(place, piece, force.data());
      }
      if (piece == std::ssize(joints_)) break;
      // The smoother's step. Summing the forces instead would let their errors grow.
      const double z = joints_[piece].variance;
      for (int k = 0; k < d_; ++k) {
        const double here = centroids_[piece * d_ + k];
        before[k] = (filters_[piece * d_ + k] - here) / (z + filter_variances_[piece]);
        centroids_.push_back(here + z * before[k]);
      }
    }
  }

  const Problem& problem_;
  Walk walk_;
  Dimension d_;
  std::vector<double>
      sums_;  // Of r a over the nodes before each place, with the first point as origin.
  std::vector<double> masses_;  // The same of r.
  std::vector<Joint> joints_;
  std::vector<double> means_;      // Of each piece between the joints.
  std::vector<double> variances_;  // For each, 1 over its weight.
  std::vector<double> filters_;    // For each joint, the mean of the filter that last passed it.
  std::vector<double> filter_variances_;
  std::vector<double> first_centroid_;
  std::vector<double> centroids_;
};

}  // namespace

std::optional<Solution> descend_on_chain(const Problem& problem, Run& run) {
  std::optional<Walk> walk = walk_along(problem.graph);
  if (!walk) return std::nullopt;
  return with_dimension(problem.dimension, [&](auto d) {
    ChainDescent descent(problem, std::move(*walk), d);
    double tolerance = tuning::kShareOfChainOverload;
    descent.descend(tolerance, run.workers());
    for (int round = 0; round < tuning::kMostChainRounds; ++round) {
      const double overload = descent.renew_joints();
      const bool is_final = overload == 0 && tolerance == tuning::kFineChainTolerance;
      tolerance = std::max(tuning::kFineChainTolerance,
                           tuning::kShareOfChainOverload * std::min(overload, 1.0));
      descent.descend(tolerance, run.workers());
      if (is_final) break;
    }
    return descent.solution();
  });
}

}  // namespace sonclust::detail
