#include "sonclust/stages/cluster_network.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/linear/stiffness_system.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

constexpr std::array kSlackenings{1e-2, 1e-4, 1e-6};

}  // namespace

/// A conductance for each direction: sqrt(room) across a multiplier, which is how far it can turn,
/// and room along it.
class DirectionalSystem {
 public:
  DirectionalSystem(const Graph& graph, int dimension, Resources& resources)
      : system(graph, dimension, resources, LinearSolver::direct),
        capacities(graph.edges(), 1, system.kernels().lanes),
        conductance(graph.edges(), dimension + kAxis, system.kernels().lanes) {}

  StiffnessSystem<double> system;
  Tiles<double> capacities;
  Tiles<double> conductance;
};

ClusterNetwork::ClusterNetwork(const Problem& problem, std::span<const Index> nodes,
                               std::span<const Index> edges, std::span<const int> place)
    : dimension_(problem.dimension),
      nodes_(nodes.begin(), nodes.end()),
      edges_(edges.begin(), edges.end()) {
  graph_.nodes = static_cast<int>(nodes.size());
  graph_.from.reserve(edges.size());
  graph_.to.reserve(edges.size());
  for (const Index e : edges)
    graph_.add_edge(place[problem.graph.from[e]], place[problem.graph.to[e]]);
}

bool ClusterNetwork::has_nodes(std::span<const Index> nodes) const {
  return std::ranges::equal(nodes, nodes_);
}

double ClusterNetwork::take_factorization_seconds() {
  return std::exchange(resources_.factorization_seconds, 0);
}

bool ClusterNetwork::route(const Problem& problem, std::span<const double> loads,
                           std::span<double> delta, CorrectionEffort effort) {
  const Index d = dimension_;
  bool carried = false;
  if (!conductances_.empty()) {
    // The multipliers were found for nearly these loads, perhaps at great cost: leave them be.
    take_in(problem, loads, delta, 0);
    carried = propose_with_factor() && !has_overflow();
  }
  if (!carried) {
    take_in(problem, loads, delta, effort.least_room);
    carried = iterate(effort.rounds, [&] { return factorize() && propose_with_factor(); });
  }
  const bool small_enough = d <= 4 || graph_.nodes * d <= tuning::kMostDirectionalUnknowns;
  if (!carried && effort.persistent && small_enough) {
    carried = route_directionally(problem, loads, delta, 0, effort.rounds);
  }
  hand_back(carried ? proposal_ : delta_, delta);
  if (carried && small_enough) slacken(problem, loads, delta, effort.rounds);
  for (auto* values : {&capacities_, &loads_, &delta_, &rooms_, &proposal_}) {
    *values = std::vector<double>();
  }
  return carried;
}

bool ClusterNetwork::route_directionally(const Problem& problem, std::span<const double> loads,
                                         std::span<const double> delta, double least_room,
                                         int rounds) {
  take_in(problem, loads, delta, least_room);
  DirectionalSystem system(graph_, dimension_, resources_);
  return iterate(2 * rounds, [&] { return propose_directionally(system); });
}

void ClusterNetwork::hand_back(std::span<const double> result, std::span<double> delta) const {
  with_dimension(dimension_, [&](auto d) {
    for (Index e = 0; e < graph_.edges(); ++e) {
      for (int k = 0; k < d; ++k) delta[edges_[e] * d + k] = result[e * d + k];
    }
  });
}

/// Edges that pull against each other can carry the loads from the very rim of the ball, although
/// there is room to be had. The checker needs some, and the more the larger the problem is; so they
/// are slackened, and routed again.
void ClusterNetwork::slacken(const Problem& problem, std::span<const double> loads,
                             std::span<double> delta, int rounds) {
  const double ample = std::min(tuning::kAmpleRoomPerNode * problem.nodes(), tuning::kAmpleRoom);
  double best = bottleneck(ample);
  if (best >= most_room_found_ / 4) return;
  for (const double room : kSlackenings) {
    if (best >= std::min(ample, room)) break;
    if (!route_directionally(problem, loads, delta, room, rounds)) continue;
    if (const double reached = bottleneck(ample); reached > best) {
      best = reached;
      hand_back(proposal_, delta);
    }
  }
  most_room_found_ = best;
}

/// The most room, up to `ample`, such that the proposal's edges with that much connect the
/// candidate.
double ClusterNetwork::bottleneck(double ample) const {
  std::vector<double> rooms(graph_.edges());
  with_dimension(dimension_, [&](auto d) {
    for (Index e = 0; e < graph_.edges(); ++e) rooms[e] = room_of(&proposal_[e * d], d);
  });
  const double least = std::ranges::min(rooms);
  double room = ample;
  while (room > std::max(least, tuning::kLeastRoom)) {
    if (components(graph_, [&](Index e) { return rooms[e] >= room; }).count == 1) return room;
    room /= 4;
  }
  return std::min(least, ample);
}

void ClusterNetwork::take_in(const Problem& problem, std::span<const double> loads,
                             std::span<const double> delta, double least_room) {
  capacities_.resize(graph_.edges());
  for (Index e = 0; e < graph_.edges(); ++e) capacities_[e] = problem.capacity(edges_[e]);
  const double per_unit = 1 / std::ranges::max(capacities_);
  with_dimension(dimension_, [&](auto d) {
    loads_.resize(Index{graph_.nodes} * d);
    for (Index at = 0; at < std::ssize(loads_); ++at) {
      loads_[at] = loads[nodes_[at / d] * d + at % d] * per_unit;
    }
    delta_.resize(graph_.edges() * d);
    rooms_.resize(graph_.edges());
    for (Index e = 0; e < graph_.edges(); ++e) {
      capacities_[e] *= per_unit;
      const double* given = &delta[edges_[e] * d];
      const double room = room_of(given, d);
      rooms_[e] = std::max({room, least_room, tuning::kLeastRoom});
      const double factor = room < rooms_[e] ? (1 - rooms_[e]) / (1 - room) : 1;
      for (int k = 0; k < d; ++k) {
        delta_[e * d + k] = factor * given[k];
        shift_loads(e, k, delta_[e * d + k]);
      }
    }
  });
}

/// Accounts for a change in one coordinate of a multiplier.
inline void ClusterNetwork::shift_loads(Index e, Index k, double change) {
  loads_[Index{graph_.from[e]} * dimension_ + k] -= capacities_[e] * change;
  loads_[Index{graph_.to[e]} * dimension_ + k] += capacities_[e] * change;
}

template <class Round>
bool ClusterNetwork::iterate(int rounds, const Round& propose) {
  double last_spill = std::numeric_limits<double>::infinity();
  for (int slow_rounds = 0; rounds > 0 && slow_rounds < tuning::kSlowCorrections; --rounds) {
    if (!propose()) return false;
    if (!has_overflow()) return true;
    const double spill = take_what_fits();
    if (!(spill < tuning::kSlowCorrection * std::exchange(last_spill, spill))) ++slow_rounds;
  }
  return false;
}

/// The loads sum to nothing, so earthing the best connected node draws no current.
std::vector<double> ClusterNetwork::earthing(std::span<const double> conductances) const {
  std::vector<double> degrees(graph_.nodes, 0.0);
  for (Index e = 0; e < graph_.edges(); ++e) {
    degrees[graph_.from[e]] += conductances[e];
    degrees[graph_.to[e]] += conductances[e];
  }
  const auto best = std::ranges::max_element(degrees);
  std::fill(degrees.begin(), best, 0.0);
  std::fill(best + 1, degrees.end(), 0.0);
  return degrees;
}

bool ClusterNetwork::factorize() {
  if (!matrix_) matrix_.emplace(graph_, plan_elimination(graph_), 1, resources_);
  conductances_.resize(graph_.edges());
  for (Index e = 0; e < graph_.edges(); ++e) conductances_[e] = capacities_[e] * rooms_[e];
  if (!matrix_->factorize_laplacian(earthing(conductances_), conductances_)) conductances_.clear();
  return !conductances_.empty();
}

bool ClusterNetwork::propose_with_factor() {
  std::vector<double> potentials = loads_;
  matrix_->solve(potentials);
  proposal_.resize(delta_.size());
  with_dimension(dimension_, [&](auto d) {
    for (Index e = 0; e < graph_.edges(); ++e) {
      const double* p = &potentials[Index{graph_.from[e]} * d];
      const double* q = &potentials[Index{graph_.to[e]} * d];
      const double give = conductances_[e] / capacities_[e];
      for (int k = 0; k < d; ++k) proposal_[e * d + k] = delta_[e * d + k] + give * (p[k] - q[k]);
    }
  });
  return std::isfinite(squared_length(potentials.data(), std::ssize(potentials)));
}

bool ClusterNetwork::propose_directionally(DirectionalSystem& directional) {
  const Index d = dimension_;
  const Tiles<double>& conductance = directional.conductance;
  std::vector<double> weakest(graph_.edges());
  for (Index e = 0; e < graph_.edges(); ++e) {
    directional.capacities(e, 0) = capacities_[e];
    conductance(e, kAcross) = std::sqrt(rooms_[e]);
    conductance(e, kAlong) = rooms_[e];
    const double to_unit = rooms_[e] < 1 ? 1 / (1 - rooms_[e]) : 0;
    for (Index k = 0; k < d; ++k) conductance(e, kAxis + k) = delta_[e * d + k] * to_unit;
    weakest[e] = capacities_[e] * rooms_[e];
  }
  const std::vector<double> diagonal = earthing(weakest);
  if (!directional.system.factorize(diagonal, directional.capacities, conductance)) return false;
  std::vector<double> potentials = loads_;
  directional.system.solve(potentials, 0);
  proposal_.resize(delta_.size());
  for (Index e = 0; e < graph_.edges(); ++e) {
    const auto drop = [&](Index k) {
      return potentials[graph_.from[e] * d + k] - potentials[graph_.to[e] * d + k];
    };
    double along = 0;
    for (Index k = 0; k < d; ++k) along += conductance(e, kAxis + k) * drop(k);
    for (Index k = 0; k < d; ++k) {
      const double axial = along * conductance(e, kAxis + k);
      proposal_[e * d + k] =
          delta_[e * d + k] + conductance(e, kAcross) * (drop(k) - axial) + rooms_[e] * axial;
    }
  }
  return std::isfinite(squared_length(potentials.data(), std::ssize(potentials)));
}

bool ClusterNetwork::has_overflow() const {
  return with_dimension(dimension_, [&](auto d) {
    for (Index e = 0; e < graph_.edges(); ++e) {
      const double most = 1 - tuning::kRoomKeptWhenAllFit * rooms_[e];
      if (!(squared_length(&proposal_[e * d], d) < most * most)) return true;
    }
    return false;
  });
}

/// Moves to the proposal, as far as each edge has room, and returns how much was left behind.
double ClusterNetwork::take_what_fits() {
  return with_dimension(dimension_, [&](auto d) {
    double spill = 0;
    for (Index e = 0; e < graph_.edges(); ++e) {
      const double room = room_of(&proposal_[e * d], d);
      rooms_[e] = std::max({room, tuning::kRoomKeptWhenFull * rooms_[e], tuning::kLeastRoom});
      const double factor = room < rooms_[e] ? (1 - rooms_[e]) / (1 - room) : 1;
      spill += capacities_[e] * (rooms_[e] - room);
      for (int k = 0; k < d; ++k) {
        const double taken = factor * proposal_[e * d + k];
        shift_loads(e, k, taken - std::exchange(delta_[e * d + k], taken));
      }
    }
    return spill;
  });
}

}  // namespace sonclust::detail
