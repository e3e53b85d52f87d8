#pragma once

#include <optional>
#include <span>
#include <vector>

#include "sonclust/graph/problem.hpp"
#include "sonclust/linear/graph_matrix.hpp"

namespace sonclust::detail {

struct CorrectionEffort {
  int rounds = 0;  ///< Each costs a factorisation with one unknown a node.
  /// Multipliers are first pulled this far inside the unit sphere. An edge with no room takes no
  /// current, and so would never gain any.
  double least_room = 0;
  /// Whether to try again from the multipliers just as given, and with d unknowns a node. That lets
  /// a tight multiplier turn without growing, the only way through just above a fusion of many.
  bool persistent = false;
};

class DirectionalSystem;

/// The inside of one candidate cluster, through which loads are routed like an electric current.
/// An edge conducts in proportion to its capacity and to the room that its multiplier has left.
/// One that would overflow takes only what fits, and so conducts less when the rest is routed.
class ClusterNetwork {
 public:
  /// The nodes and edges are in rising order; `place` gives each node's position among them.
  ClusterNetwork(const Problem& problem, std::span<const Index> nodes, std::span<const Index> edges,
                 std::span<const int> place);

  bool has_nodes(std::span<const Index> nodes) const;

  /// Changes the multipliers of its edges so that they carry the loads of its nodes. False if they
  /// cannot be made to, strictly inside the unit ball. A factor from an earlier call is tried
  /// first.
  bool route(const Problem& problem, std::span<const double> loads, std::span<double> delta,
             CorrectionEffort effort);

  /// The time spent factorising since this was last asked.
  double take_factorization_seconds();

 private:
  void take_in(const Problem& problem, std::span<const double> loads, std::span<const double> delta,
               double least_room);
  void hand_back(std::span<const double> result, std::span<double> delta) const;
  bool route_directionally(const Problem& problem, std::span<const double> loads,
                           std::span<const double> delta, double least_room, int rounds);
  template <class Round>
  bool iterate(int rounds, const Round& propose);
  std::vector<double> earthing(std::span<const double> conductances) const;
  bool factorize();
  bool propose_with_factor();
  bool propose_directionally(DirectionalSystem& directional);
  bool has_overflow() const;
  void slacken(const Problem& problem, std::span<const double> loads, std::span<double> delta,
               int rounds);
  double bottleneck(double ample) const;
  double take_what_fits();
  void shift_loads(Index e, Index k, double change);

  int dimension_;
  std::vector<Index> nodes_;
  std::vector<Index> edges_;
  Graph graph_;
  Resources resources_{1};  // Candidates are routed side by side, each on one thread.
  std::optional<GraphMatrix<double>> matrix_;
  std::vector<double> conductances_;  // Those of the factor; empty if there is none.

  double most_room_found_ = 4;  // By the last slackening; at first, more than there can be.

  // For the length of one call. Forces are in units of the largest capacity, against underflow.
  std::vector<double> capacities_;
  std::vector<double> loads_;  // What the multipliers do not carry yet.
  std::vector<double> delta_;
  std::vector<double> rooms_;     // 1 - |delta|
  std::vector<double> proposal_;  // Multipliers that carry the loads, but may not fit.
};

}  // namespace sonclust::detail
