#include "sonclust/linear/sampled_cholesky.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <random>

#include "base/large_vector.hpp"

namespace sonclust::detail {
namespace {

constexpr int kPivotsBetweenCheckpoints = 1 << 14;
/// On a nearly complete graph up to this size, n^3 / 6 products take less time than the sampling.
constexpr int kMostNodesOfExactFactor = 1500;

/// One of the edges at a node. Edge e has the two halves 2 e and 2 e + 1.
struct Spoke {
  double conductance;
  int neighbour;
  Index half;
};

/// A graph whose edges can be moved and removed. Each node has a linked list of halves of edges.
class MovingGraph {
 public:
  MovingGraph(const Graph& graph, std::span<const double> conductances)
      : links_(large_vector<Link>(graph.edges())),
        first_(graph.nodes, -1),
        degree_(graph.nodes, 0),
        place_(graph.nodes, -1) {
    for (Index e = 0; e < graph.edges(); ++e) {
      links_[e].conductance = conductances[e];
      attach(2 * e, graph.from[e]);
      attach(2 * e + 1, graph.to[e]);
    }
  }

  /// Parallel edges count apart.
  int degree(int node) const { return degree_[node]; }

  /// The node's edges, with parallel ones joined. Each must then be moved or removed.
  void detach(int node, std::vector<Spoke>& spokes) {
    spokes.clear();
    for (Index half = first_[node]; half >= 0; half = links_[half / 2].next[half % 2]) {
      const Link& link = links_[half / 2];
      if (link.conductance == 0) continue;
      const Spoke spoke{link.conductance, link.ends[1 - half % 2], half};
      if (int& place = place_[spoke.neighbour]; place < 0) {
        place = static_cast<int>(spokes.size());
        spokes.push_back(spoke);
      } else {
        spokes[place].conductance += spoke.conductance;
        remove(spoke);
      }
    }
    for (const Spoke& spoke : spokes) place_[spoke.neighbour] = -1;
  }

  /// Gives the spoke's loose end to another node.
  void move(const Spoke& spoke, int node, double conductance) {
    links_[spoke.half / 2].conductance = conductance;
    attach(spoke.half, node);
  }

  void remove(const Spoke& spoke) {
    links_[spoke.half / 2].conductance = 0;
    --degree_[spoke.neighbour];
  }

 private:
  struct Link {
    std::array<Index, 2> next;
    std::array<int, 2> ends;
    double conductance;
  };

  void attach(Index half, int node) {
    Link& link = links_[half / 2];
    link.ends[half % 2] = node;
    link.next[half % 2] = first_[node];
    first_[node] = half;
    ++degree_[node];
  }

  std::vector<Link> links_;
  std::vector<Index> first_;
  std::vector<int> degree_;
  std::vector<int> place_;  // Among the spokes being gathered, or -1.
};

/// Joins each neighbour to one stronger one, drawn in proportion to conductance. `tails` receives
/// the sums of the conductances from each spoke on.
void replace_by_tree(std::vector<Spoke>& spokes, std::vector<double>& tails, MovingGraph& graph,
                     std::minstd_rand& random) {
  std::ranges::sort(spokes, {}, &Spoke::conductance);
  const Index count = std::ssize(spokes);
  tails.assign(count + 1, 0.0);
  for (Index k = count - 1; k >= 0; --k) tails[k] = tails[k + 1] + spokes[k].conductance;
  for (Index k = 0; k + 1 < count; ++k) {
    const double draw = tails[k + 1] * (static_cast<double>(random()) * 0x1p-31);
    const auto beyond = std::partition_point(tails.begin() + k + 2, tails.end() - 1,
                                             [&](double tail) { return tail > draw; });
    graph.move(spokes[k], spokes[beyond - tails.begin() - 1].neighbour,
               spokes[k].conductance * (tails[k + 1] / tails[0]));
  }
  graph.remove(spokes.back());
}

}  // namespace

SampledCholesky::SampledCholesky(const Graph& graph, std::span<const double> conductances,
                                 int earth, Workers& workers)
    : earth_(earth) {
  const bool is_full = 4 * graph.edges() > Index{graph.nodes} * graph.nodes;
  if (is_full && graph.nodes <= kMostNodesOfExactFactor) {
    eliminate_exactly(graph, conductances, workers);
  } else {
    eliminate_by_sampling(graph, conductances, workers);
  }
}

void SampledCholesky::eliminate_exactly(const Graph& graph, std::span<const double> conductances,
                                        Workers& workers) {
  // The earth changes places with the last node, which is never eliminated.
  const int last = graph.nodes - 1;
  const auto swapped = [&](int node) {
    return node == earth_ ? last : node == last ? earth_ : node;
  };
  Matrix upper(graph.nodes, graph.nodes);
  for (Index e = 0; e < graph.edges(); ++e) {
    const auto [i, j] = std::minmax({swapped(graph.from[e]), swapped(graph.to[e])});
    upper(i, j) += conductances[e];
  }
  for (int i = 0; i < last; ++i) {
    workers.checkpoint();
    const std::span<const double> spokes = upper.row(i);
    const double total = std::accumulate(spokes.begin() + i + 1, spokes.end(), 0.0);
    Pivot& pivot = pivots_.emplace_back(Pivot{swapped(i), 0, total > 0 ? 1 / total : 0});
    for (int j = i + 1; j <= last; ++j) {
      if (spokes[j] == 0) continue;
      const double share = spokes[j] * pivot.resistance;
      ++pivot.neighbours;
      neighbours_.push_back(swapped(j));
      shares_.push_back(share);
      const std::span<double> row = upper.row(j);
      for (int k = j + 1; k <= last; ++k) row[k] += share * spokes[k];
    }
  }
}

// Each sweep eliminates nodes of low degree, but never two neighbours, so that an edge is not
// sampled again and again. Unlike a priority queue, that keeps to the order of memory.
void SampledCholesky::eliminate_by_sampling(const Graph& graph,
                                            std::span<const double> conductances,
                                            Workers& workers) {
  MovingGraph rest(graph, conductances);
  std::vector<int> left(graph.nodes);
  std::iota(left.begin(), left.end(), 0);
  std::erase(left, earth_);
  pivots_.reserve(left.size());
  neighbours_.reserve(2 * graph.edges());
  shares_.reserve(2 * graph.edges());
  std::vector<int> touched_in(graph.nodes, -1);
  std::vector<Spoke> spokes;
  std::vector<double> tails;
  std::minstd_rand random;
  for (int sweep = 0; !left.empty(); ++sweep) {
    Index degrees = 0;
    for (const int node : left) degrees += rest.degree(node);
    const Index mean_degree = degrees / std::ssize(left);
    std::erase_if(left, [&](int node) {
      const int degree = rest.degree(node);
      if (degree > 2 && (degree > mean_degree || touched_in[node] == sweep)) return false;
      if (pivots_.size() % kPivotsBetweenCheckpoints == 0) workers.checkpoint();
      rest.detach(node, spokes);
      if (!spokes.empty()) replace_by_tree(spokes, tails, rest, random);
      const double resistance = spokes.empty() ? 0 : 1 / tails[0];
      pivots_.push_back({node, static_cast<int>(spokes.size()), resistance});
      for (const Spoke& spoke : spokes) {
        touched_in[spoke.neighbour] = sweep;
        neighbours_.push_back(spoke.neighbour);
        shares_.push_back(spoke.conductance * resistance);
      }
      return true;
    });
  }
}

}  // namespace sonclust::detail
