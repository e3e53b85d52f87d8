#include "sonclust/stages/network.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/graph/vectors.hpp"
#include "sonclust/linear/laplacian_solver.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

struct Wiring {
  std::vector<Index> nodes;
  int earth = 0;
  std::vector<Branch> tree;
  std::vector<Index> moving;  // The edges of the solver,
  std::vector<double> gives;  // and the rooms that they had when it was made.
  LaplacianSolver solver;
};

namespace {

constexpr double kLeastConductance = 1e-140;  // Of the largest, so that no energy overflows.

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

  std::vector<double> carry(int most_steps) {
    if (carry_as_before()) return {};
    double spill = std::numeric_limits<double>::infinity();
    for (int step = 0, slow_steps = 0;; ++step) {
      workers_.checkpoint();
      choose_edges();
      if (finish_on_tree(strong_.tree, earth_)) return {};
      if (step == most_steps) break;
      if (spill > 0) factorize();
      find_potentials(spill > 0 ? tuning::kRoughSolve : tuning::kFineSolve);
      const double earlier = std::exchange(spill, take_what_fits());
      if (spill > 0 && !(spill < tuning::kSlowSpill * earlier) && earlier > 0) {
        if (++slow_steps == tuning::kSlowRoutingSteps || shows_overload()) break;
      }
    }
    return std::move(potentials_);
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

  bool carry_as_before() {
    if (net_.wiring == nullptr) return false;
    wiring_ = *net_.wiring;
    if (!wiring_ || !std::ranges::equal(wiring_->nodes, net_.nodes)) return false;
    for (int step = 0; step < tuning::kStepsAsBefore; ++step) {
      find_potentials(tuning::kRoughSolve);
      take_what_fits();
      if (finish_on_tree(wiring_->tree, wiring_->earth)) return true;
    }
    return false;
  }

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

  /// In units of the largest capacity.
  void copy_loads(std::vector<double>& rows) {
    rows.resize(Index{net_.graph.nodes} * d_);
    for_each_row(net_.graph.nodes, [&](Index i) {
      for (int k = 0; k < d_; ++k) rows[i * d_ + k] = load(i)[k] / unit_;
    });
  }

  /// Each branch takes the loads of all the nodes below it, if every branch has room for that.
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

  /// Moves each multiplier with the drop in potential, as far as it has room, and returns how much
  /// force is left behind.
  double take_what_fits() {
    const auto& moving = wiring_->moving;
    const auto& gives = wiring_->gives;
    std::vector<double> factors(moving.size());  // At first the lengths of the moved multipliers.
    for_each_row(std::ssize(moving), [&](Index m) {
      const Index e = moving[m];
      const double* old = delta(e);
      const double* p = potential(net_.graph.from[e]);
      const double* q = potential(net_.graph.to[e]);
      factors[m] =
          length_of(d_, [&, give = gives[m]](int k) { return old[k] + give * (p[k] - q[k]); });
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
          std::max(all_fit ? 0 : tuning::kRoomKeptWhenFull * rooms_[e], tuning::kLeastRoom);
      rooms_[e] = std::max(least, 1 - length);
      factors[m] = 1 - length >= least ? 1 : (1 - least) / length;
      spill += net_.capacities[e] / unit_ * (rooms_[e] - (1 - length));
    }
    move_multipliers(factors);
    return spill;
  }

  void move_multipliers(const std::vector<double>& factors) {
    const auto& moving = wiring_->moving;
    const auto& gives = wiring_->gives;
    for_each_block(workers_, d_, tuning::columns_in_task(d_), [&](Index first, Index end) {
      for (std::size_t m = 0; m < moving.size(); ++m) {
        const Index e = moving[m];
        const int i = net_.graph.from[e];
        const int j = net_.graph.to[e];
        double* __restrict multiplier = delta(e);
        double* __restrict at_from = load(i);
        double* __restrict at_to = load(j);
        const double* p = potential(i);
        const double* q = potential(j);
        for (Index k = first; k < end; ++k) {
          const double moved = factors[m] * (multiplier[k] + gives[m] * (p[k] - q[k]));
          const double force = net_.capacities[e] * (moved - multiplier[k]);
          multiplier[k] = moved;
          at_from[k] -= force;
          at_to[k] += force;
        }
      }
    });
  }

  /// Whether the loads do more work along the potentials than any multipliers could take up.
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
  double unit_;                // Of force.
  std::vector<double> rooms_;  // 1 - |delta|
  std::vector<double> conductances_;
  int earth_ = 0;
  StrongEdges strong_;
  std::shared_ptr<const Wiring> wiring_;
  std::vector<double> potentials_;
};

}  // namespace

std::vector<double> carry_loads(Network network, int most_steps, Workers& workers) {
  return with_dimension(network.dimension, [&](auto d) {
    return Circuit(std::move(network), d, workers).carry(most_steps);
  });
}

}  // namespace sonclust::detail
