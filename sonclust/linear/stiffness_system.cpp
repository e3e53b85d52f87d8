#include "sonclust/linear/stiffness_system.hpp"

#include <algorithm>

#include "base/memory.hpp"
#include "sonclust/graph/vectors.hpp"
#include "sonclust/linear/patch_factor.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

bool prefers_direct(const Graph& graph, double d, const Elimination& plan) {
  if (plan.entries * d * d * sizeof(double) > memory_limit() / 3) return false;
  const auto edges = static_cast<double>(graph.edges());
  const double direct = plan.operations * (d * d * d - 1) / tuning::kFactorAdvantage +
                        tuning::kAssemblyOperations * edges * d * d;
  const double entries = plan.dense ? plan.entries / 2 : plan.entries;
  return d <= 3 || direct < tuning::kTypicalConjugateSteps * d * (4 * entries + 12 * edges);
}

template <class Scalar>
Scalar inner_product(std::span<const Scalar> p, std::span<const Scalar> q) {
  if constexpr (std::is_same_v<Scalar, double>) {
    return sum_over(std::ssize(p), [&](Index k) { return p[k] * q[k]; });
  }
  Scalar sum = 0.0;
  for (std::size_t k = 0; k < p.size(); ++k) sum += p[k] * q[k];
  return sum;
}

}  // namespace

template <class Scalar>
StiffnessSystem<Scalar>::StiffnessSystem(const Graph& graph, int dimension, Resources& resources,
                                         LinearSolver solver)
    : graph_(graph),
      resources_(resources),
      dimension_(dimension),
      tries_patches_(solver == LinearSolver::by_patches),
      kernels_(choose_kernels<Scalar>(dimension)),
      sweep_(Sweep<Scalar>::over_edges(graph, dimension, kernels_.lanes, resources.workers)) {
  if (!tries_patches_) choose(solver);
}

template <class Scalar>
StiffnessSystem<Scalar>::~StiffnessSystem() = default;

template <class Scalar>
void StiffnessSystem<Scalar>::choose(LinearSolver solver) {
  const Elimination plan = plan_elimination(graph_);
  direct_ = solver == LinearSolver::automatic ? prefers_direct(graph_, dimension_, plan)
                                              : solver == LinearSolver::direct;
  const double entries = plan.dense ? plan.entries / tuning::kDenseSolveAdvantage : plan.entries;
  if (direct_ || std::is_same_v<Scalar, Extended> ||
      entries < static_cast<double>(graph_.edges())) {
    matrix_.emplace(graph_, plan, direct_ ? dimension_ : 1, resources_);
  }
}

template <class Scalar>
bool StiffnessSystem<Scalar>::factorize(std::span<const Scalar> diagonal,
                                        const Tiles<Scalar>& weight,
                                        const Tiles<Scalar>& stiffness) {
  diagonal_ = diagonal;
  weight_ = &weight;
  stiffness_ = &stiffness;
  if (tries_patches_) {
    if constexpr (std::is_same_v<Scalar, double>) {
      patches_ = PatchFactor::make(graph_, diagonal, weight, stiffness, resources_);
    }
    if (patches_) {
      copy_edge_rows();
      return true;
    }
    tries_patches_ = false;
    choose(LinearSolver::automatic);
  }
  return direct_ ? factorize_blocks() : factorize_preconditioner();
}

template <class Scalar>
bool StiffnessSystem<Scalar>::factorize_blocks() {
  const Index d = dimension_;
  for (const double boost : diagonal_boosts<Scalar>()) {
    entries_.assign(diagonal_.size() * d * d, 0.0);
    const BlockLayout<Scalar> layout = matrix_->edge_blocks();
    sweep_.accumulate(entries_, [&](const Slice<Scalar>& slice, Index) {
      kernels_.graph->assemble(*weight_, *stiffness_, layout, slice);
    });
    for (Index i = 0; i < std::ssize(diagonal_); ++i) {
      Scalar* block = &entries_[i * d * d];
      Scalar trace = 0.0;
      for (Index k = 0; k < d; ++k) trace += block[k * (d + 1)];
      for (Index k = 0; k < d; ++k) block[k * (d + 1)] += diagonal_[i] + boost * trace;
    }
    if (matrix_->factorize(entries_)) return true;
  }
  return false;
}

template <class Scalar>
void StiffnessSystem<Scalar>::copy_edge_rows() {
  const Index edges = graph_.edges();
  const int width = dimension_ + kAxis;
  entries_.resize(edges);
  edge_rows_.resize(edges * width);
  for (Index e = 0; e < edges; ++e) {
    Scalar* row = &edge_rows_[e * width];
    for (int k = 0; k < width; ++k) row[k] = (*stiffness_)(e, k);
    entries_[e] = row[kAcross] *= (*weight_)(e, 0);
    row[kAlong] *= (*weight_)(e, 0);
  }
}

template <class Scalar>
bool StiffnessSystem<Scalar>::factorize_preconditioner() {
  copy_edge_rows();
  if constexpr (std::is_same_v<Scalar, double>) {
    soft_axes_ = SoftAxes(graph_, dimension_, diagonal_, edge_rows_);
  }
  if (matrix_) return matrix_->factorize_laplacian(diagonal_, entries_);
  if constexpr (std::is_same_v<Scalar, double>) {
    entries_.insert(entries_.end(), diagonal_.begin(), diagonal_.end());
    if (!std::ranges::all_of(entries_, [](double g) { return g >= 0 && std::isfinite(g); }))
      return false;
    const Stopwatch stopwatch;
    sampled_.emplace(with_earth(graph_), entries_, graph_.nodes, resources_.workers);
    resources_.factorization_seconds += stopwatch.seconds();
  }
  return true;
}

template <class Scalar>
void StiffnessSystem<Scalar>::precondition(const std::vector<Scalar>& forces,
                                           std::vector<Scalar>& moves) {
  if constexpr (std::is_same_v<Scalar, double>) {
    moves.resize(forces.size());
    if (patches_) return patches_->solve(forces, moves, resources_.workers);
  }
  moves = forces;
  if (matrix_) matrix_->solve(moves);
  if constexpr (std::is_same_v<Scalar, double>) {
    if (sampled_) {
      moves.resize(forces.size() + dimension_);  // A row for the earth.
      for_each_block(resources_.workers, dimension_, 32, [&](Index first, Index end) {
        sampled_->solve(&moves[first], dimension_, end - first);
      });
      moves.resize(forces.size());
    }
    soft_axes_.add_give(forces, moves);
  }
}

template <class Scalar>
void StiffnessSystem<Scalar>::solve(std::span<Scalar> side, double tolerance) {
  if (direct_) {
    matrix_->solve(side);
  } else {
    solve_iteratively(side, tolerance);
  }
}

template <class Scalar>
void StiffnessSystem<Scalar>::multiply(std::span<const Scalar> x, std::span<Scalar> product) {
  const Index d = dimension_;
  for_each_block(resources_.workers, graph_.nodes, tuning::rows_in_task(d),
                 [&](Index first, Index end) {
                   for (Index i = first; i < end; ++i) {
                     for (Index at = i * d; at < (i + 1) * d; ++at)
                       product[at] = diagonal_[i] * x[at];
                   }
                 });
  sweep_.accumulate(product, [&](const Slice<Scalar>& slice, Index) {
    kernels_.graph->multiply(edge_rows_.data(), dimension_, x.data(), slice);
  });
}

template <class Scalar>
void StiffnessSystem<Scalar>::solve_iteratively(std::span<Scalar> side, double tolerance) {
  residual_.assign(side.begin(), side.end());
  search_.assign(side.size(), 0.0);
  std::fill(side.begin(), side.end(), 0.0);
  const auto for_each_entry = [&](const auto& update) {
    for_each_block(resources_.workers, std::ssize(side), tuning::rows_in_task(1),
                   [&](Index first, Index end) {
                     for (Index k = first; k < end; ++k) update(k);
                   });
  };
  Scalar previous = 1.0;
  Scalar goal = 0.0;
  for (int step = 0; step < tuning::kMostConjugateSteps; ++step) {
    resources_.workers.checkpoint();
    precondition(residual_, work_);
    const auto current = inner_product<Scalar>(residual_, work_);
    if (step == 0) goal = tolerance * tolerance * current;
    if (!(current > goal)) return;
    const Scalar keep = current / previous;
    for_each_entry([&](Index k) { search_[k] = work_[k] + keep * search_[k]; });
    multiply(search_, work_);
    const Scalar length = current / inner_product<Scalar>(search_, work_);
    for_each_entry([&](Index k) {
      side[k] += length * search_[k];
      residual_[k] -= length * work_[k];
    });
    previous = current;
  }
}

template class StiffnessSystem<double>;
template class StiffnessSystem<Extended>;

}  // namespace sonclust::detail
