#include "sonclust/stages/network.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>

#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/graph/vectors.hpp"
#include "sonclust/linear/laplacian_solver.hpp"
#include "sonclust/stages/directional_step.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

struct Wiring {
  std::vector<Index> nodes;
  int earth = 0;  // The root of the tree, whose potential is fixed.
  std::vector<Branch> tree;
  std::vector<Index> moving;  // The edges in the solver's Laplacian.
  std::vector<double> gives;  // The room that each of them had when the solver was made.
  LaplacianSolver solver;
};

namespace {

constexpr double kLeastConductance = 1e-140;  // With less, the solver's sums could overflow.

/// When a sequence of steps tests its potentials for an overload. Testing after every step that
/// spills ends a hopeless attempt sooner, but with potentials too rough to show where to split.
enum class OverloadTest { after_slow_steps, after_every_spill };

/// Moves the multipliers once, given whether the last step spilt. Returns the spill, or nothing if
/// no step could be found.
using Step = std::function<std::optional<double>(bool has_spilt)>;

/// The state of carry_loads().
template <class Dimension>
class Circuit {
 public:
  Circuit(Network network, Dimension d, Workers& workers)
      : net_(std::move(network)),
        d_(d),
        workers_(workers),
        unit_(std::ranges::max(net_.capacities)),
        rooms_(net_.graph.edges()),
        conductances_(net_.graph.edges()) {
    for_each_row(net_.graph.edges(),
                 [&](Index e) { rooms_[e] = std::max(room_of(delta(e), d_), tuning::kLeastRoom); });
  }

  std::vector<double> carry(RoutingEffort effort) {
    const bool carried =
        effort < RoutingEffort::thorough ? carry_once(effort) : carry_with_restarts(effort);
    return carried ? std::vector<double>() : std::move(potentials_);
  }

 private:
  double* delta(Index e) const { return &net_.delta[net_.edges[e] * d_]; }
  double* load(Index i) const { return &net_.loads[net_.nodes[i] * d_]; }
  double* potential(Index i) { return &potentials_[i * d_]; }

  template <class Body>
  void for_each_row(Index count, const Body& body) {
    for_each_block(workers_, count, tuning::rows_in_task(d_), [&](Index first, Index end) {
      for (Index row = first; row < end; ++row) body(row);
    });
  }

  /// Tries a few steps with the stored wiring, which saves a factorisation.
  bool carry_as_before() {
    if (net_.wiring == nullptr) return false;
    wiring_ = *net_.wiring;
    if (!wiring_ || !std::ranges::equal(wiring_->nodes, net_.nodes)) return false;
    for (int step = 0; !finish_on_tree(wiring_->tree, wiring_->earth); ++step) {
      if (step == tuning::kStepsAsBefore) return false;
      find_potentials(tuning::kRoughSolve);
      follow_potentials();
    }
    return true;
  }

  bool carry_once(RoutingEffort effort) {
    const int steps =
        effort == RoutingEffort::brief ? tuning::kStepsBeforeGrowing : tuning::kRoutingSteps;
    return carry_as_before() || iterate(steps, OverloadTest::after_slow_steps, laplacian_step());
  }

  bool carry_with_restarts(RoutingEffort effort) {
    std::vector<double> given(net_.graph.edges() * d_);
    for (Index e = 0; e < net_.graph.edges(); ++e) std::copy_n(delta(e), +d_, &given[e * d_]);
    const auto attempt = [&](double room, const Step& step) {
      start_from(given, room);
      least_room_ = std::min(least_room_, room);
      return iterate(tuning::kRoutingSteps, OverloadTest::after_every_spill, step);
    };
    if (attempt(tuning::kRoomAfterSlackening, laplacian_step())) return true;
    if (shows_overload()) return false;
    if (attempt(tuning::kLeastRoom, laplacian_step())) return true;
    const bool is_small = d_ <= tuning::kMostDirectionalFeatures ||
                          Index{net_.graph.nodes} * d_ <= tuning::kMostDirectionalUnknowns;
    if (effort != RoutingEffort::persistent || !is_small || shows_overload()) return false;
    DirectionalStep directional(net_, unit_);
    return attempt(tuning::kLeastRoom, [&](bool /*has_spilt*/) { return turn(directional); });
  }

  /// Sets the multipliers to these rows, shortened to leave `room`, and updates the loads to match.
  void start_from(const std::vector<double>& rows, double room) {
    std::vector<double> row(d_);
    for (Index e = 0; e < net_.graph.edges(); ++e) {
      std::copy_n(&rows[e * d_], +d_, row.data());
      make_room(row.data(), d_, room);
      rooms_[e] = std::max(room_of(row.data(), d_), tuning::kLeastRoom);
      for (int k = 0; k < d_; ++k) {
        const double force = net_.capacities[e] * (row[k] - delta(e)[k]);
        delta(e)[k] = row[k];
        load(net_.graph.from[e])[k] -= force;
        load(net_.graph.to[e])[k] += force;
      }
    }
  }

  /// Takes steps until the tree can carry what is left, and returns whether that happened.
  bool iterate(int most_steps, OverloadTest test, const Step& take_step) {
    double spill = std::numeric_limits<double>::infinity();
    for (int step = 0, slow_steps = 0;; ++step) {
      workers_.checkpoint();
      choose_edges();
      if (finish_on_tree(strong_.tree, earth_)) return true;
      if (step == most_steps) return false;
      const std::optional<double> spilt = take_step(spill > 0);
      if (!spilt) return false;
      const double earlier = std::exchange(spill, *spilt);
      if (!(spill > 0)) continue;
      const bool is_slow = earlier > 0 && !(spill < tuning::kSlowSpill * earlier);
      if (is_slow && ++slow_steps == tuning::kSlowRoutingSteps) return false;
      if ((is_slow || test == OverloadTest::after_every_spill) && shows_overload()) return false;
    }
  }

  /// The ordinary step. Without a spill the rooms have hardly changed, so it keeps its factor.
  Step laplacian_step() {
    return [this](bool has_spilt) {
      if (has_spilt) factorize();
      find_potentials(has_spilt ? tuning::kRoughSolve : tuning::kFineSolve);
      return follow_potentials();
    };
  }

  /// The directional step, which moves every edge.
  std::optional<double> turn(DirectionalStep& directional) {
    copy_loads(potentials_);
    const std::vector<double> changes = directional.solve(rooms_, earth_, potentials_);
    if (changes.empty()) return std::nullopt;
    std::vector<Index> all(net_.graph.edges());
    std::iota(all.begin(), all.end(), 0);
    return take_what_fits(
        all, [&](Index e) { return [change = &changes[e * d_]](Index k) { return change[k]; }; });
  }

  /// Updates the conductances, the spanning tree, and the edges that the next step will move.
  void choose_edges() {
    std::vector<double> degrees(net_.graph.nodes, 0.0);
    for (Index e = 0; e < net_.graph.edges(); ++e) {
      conductances_[e] = std::max(net_.capacities[e] / unit_ * rooms_[e], kLeastConductance);
      degrees[net_.graph.from[e]] += conductances_[e];
      degrees[net_.graph.to[e]] += conductances_[e];
    }
    // Rounding keeps the loads from summing to zero, and the best connected node takes the rest.
    earth_ = static_cast<int>(std::ranges::max_element(degrees) - degrees.begin());
    strong_ = find_strong_edges(net_.graph, conductances_, tuning::kOctavesThatMatter, earth_);
  }

  /// Copies the loads in units of the largest capacity, which guards against underflow.
  void copy_loads(std::vector<double>& rows) {
    rows.resize(Index{net_.graph.nodes} * d_);
    for_each_row(net_.graph.nodes, [&](Index i) {
      for (int k = 0; k < d_; ++k) rows[i * d_ + k] = load(i)[k] / unit_;
    });
  }

  /// Adds to each edge of the tree the loads of the subtree below it, which zeroes them exactly.
  /// Returns false, and changes nothing, if some edge lacks the room.
  bool finish_on_tree(const std::vector<Branch>& tree, int earth) {
    std::vector<double> sums;
    copy_loads(sums);
    const auto sum = [&](Index i) { return &sums[i * d_]; };
    const auto change = [&](const Branch& branch) {
      const double sign = net_.graph.from[branch.edge] == branch.child ? 1 : -1;
      return sign * unit_ / net_.capacities[branch.edge];
    };
    for (const Branch& branch : tree) {
      const double* below = sum(branch.child);
      const double* old = delta(branch.edge);
      const double factor = change(branch);
      const double room = 1 - length_of(d_, [&](int k) { return old[k] + factor * below[k]; });
      if (!(room > tuning::kRoomKeptOnTree * rooms_[branch.edge])) return false;
      for (int k = 0; k < d_; ++k) sum(branch.parent)[k] += below[k];
    }
    for_each_row(std::ssize(tree), [&](Index b) {
      const Branch& branch = tree[b];
      const double factor = change(branch);
      for (int k = 0; k < d_; ++k) delta(branch.edge)[k] += factor * sum(branch.child)[k];
      std::fill_n(load(branch.child), +d_, 0.0);
    });
    for (int k = 0; k < d_; ++k) load(earth)[k] = unit_ * sum(earth)[k];
    return true;
  }

  void factorize() {
    wiring_.reset();
    Graph graph{net_.graph.nodes, {}, {}};
    std::vector<double> conductances;
    std::vector<double> gives;
    for (const Index e : strong_.edges) {
      graph.add_edge(net_.graph.from[e], net_.graph.to[e]);
      conductances.push_back(conductances_[e]);
      gives.push_back(rooms_[e]);
    }
    wiring_ = std::make_shared<Wiring>(
        Wiring{{net_.nodes.begin(), net_.nodes.end()},
               earth_,
               std::move(strong_.tree),
               std::move(strong_.edges),
               std::move(gives),
               {std::move(graph), std::move(conductances), earth_, workers_}});
    if (net_.wiring != nullptr) *net_.wiring = wiring_;
  }

  void find_potentials(double tolerance) {
    copy_loads(potentials_);
    wiring_->solver.solve(potentials_, d_, {tolerance, tuning::kMostStepsForPotentials}, workers_);
  }

  /// Moves each multiplier of the wiring with the drop in potential, and returns the spill.
  double follow_potentials() {
    return take_what_fits(wiring_->moving, [&](Index m) {
      const Index e = wiring_->moving[m];
      return [give = wiring_->gives[m], p = potential(net_.graph.from[e]),
              q = potential(net_.graph.to[e])](Index k) { return give * (p[k] - q[k]); };
    });
  }

  /// Adds change_of(m)(k) to coordinate k of the multiplier of edge moving[m], and shortens those
  /// that would keep too little room. Returns the spill.
  template <class Changes>
  double take_what_fits(const std::vector<Index>& moving, const Changes& change_of) {
    std::vector<double> factors(moving.size());  // These hold the new lengths at first.
    for_each_row(std::ssize(moving), [&](Index m) {
      const double* old = delta(moving[m]);
      const auto change = change_of(m);
      factors[m] = length_of(d_, [&](int k) { return old[k] + change(k); });
    });
    bool all_fit = true;
    for (std::size_t m = 0; all_fit && m < moving.size(); ++m) {
      all_fit = 1 - factors[m] > tuning::kRoomKeptWhenAllFit * rooms_[moving[m]];
    }
    double spill = 0;
    for (std::size_t m = 0; m < moving.size(); ++m) {
      const Index e = moving[m];
      const double length = factors[m];
      const double least =
          std::max(all_fit ? 0 : tuning::kRoomKeptWhenFull * rooms_[e], least_room_);
      rooms_[e] = std::max(least, 1 - length);
      factors[m] = 1 - length >= least ? 1 : (1 - least) / length;
      spill += net_.capacities[e] / unit_ * (rooms_[e] - (1 - length));
    }
    move_multipliers(moving, change_of, factors);
    return spill;
  }

  template <class Changes>
  void move_multipliers(const std::vector<Index>& moving, const Changes& change_of,
                        const std::vector<double>& factors) {
    for_each_block(workers_, d_, tuning::columns_in_task(d_), [&](Index first, Index end) {
      for (Index m = 0; m < std::ssize(moving); ++m) {
        const Index e = moving[m];
        const int i = net_.graph.from[e];
        const int j = net_.graph.to[e];
        double* __restrict multiplier = delta(e);
        double* __restrict at_from = load(i);
        double* __restrict at_to = load(j);
        const auto change = change_of(m);
        for (Index k = first; k < end; ++k) {
          const double moved = factors[m] * (multiplier[k] + change(k));
          const double force = net_.capacities[e] * (moved - multiplier[k]);
          multiplier[k] = moved;
          at_from[k] -= force;
          at_to[k] += force;
        }
      }
    });
  }

  /// Tests the potentials as a certificate of infeasibility (Farkas). With y = p_from - p_to, no
  /// multipliers in the ball can carry the loads if sum load'p > sum capacity (|y| - delta'y).
  bool shows_overload() {
    std::vector<double> spare(net_.graph.edges());
    for_each_row(net_.graph.edges(), [&](Index e) {
      const double* p = potential(net_.graph.from[e]);
      const double* q = potential(net_.graph.to[e]);
      const double* multiplier = delta(e);
      spare[e] =
          net_.capacities[e] * (length_of(d_, [&](int k) { return p[k] - q[k]; }) -
                                sum_over(d_, [&](int k) { return multiplier[k] * (p[k] - q[k]); }));
    });
    double excess = 0;
    for (Index i = 0; i < net_.graph.nodes; ++i) {
      excess += sum_over(d_, [&](int k) { return load(i)[k] * potential(i)[k]; });
    }
    for (const double work : spare) excess -= work;
    return !(excess <= 0);
  }

  Network net_;
  Dimension d_;
  Workers& workers_;
  double unit_;                // The largest capacity.
  std::vector<double> rooms_;  // 1 - |delta|
  // Steps that spill drive multipliers towards the sphere, where they may carry the loads but leave
  // the checker no room for its rounding. So only the last attempts go all the way.
  double least_room_ = tuning::kRoomOfRim;
  std::vector<double> conductances_;
  int earth_ = 0;
  StrongEdges strong_;
  std::shared_ptr<const Wiring> wiring_;
  std::vector<double> potentials_;
};

}  // namespace

std::vector<double> carry_loads(Network network, RoutingEffort effort, Workers& workers) {
  return with_dimension(network.dimension, [&](auto d) {
    return Circuit(std::move(network), d, workers).carry(effort);
  });
}

}  // namespace sonclust::detail
