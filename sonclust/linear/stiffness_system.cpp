#include "sonclust/linear/stiffness_system.hpp"

#include <algorithm>

#include "base/memory.hpp"

namespace sonclust::detail {
namespace {

constexpr int kMostConjugateSteps = 1000;
// What conjugate gradients cost for each factorisation, in steps; and how many times faster than
// their streaming arithmetic a large factorisation runs.
constexpr double kTypicalConjugateSteps = 20;
constexpr double kFactorAdvantage = 8;
constexpr double kAssemblyOperations = 30;  // For each entry of an edge's block.

bool prefers_direct(const Graph& graph, double d, const Elimination& plan) {
  if (plan.entries * d * d * sizeof(double) > memory_limit() / 3) return false;
  const auto edges = static_cast<double>(graph.edges());
  const double direct =
      plan.operations * (d * d * d - 1) / kFactorAdvantage + kAssemblyOperations * edges * d * d;
  const double entries = plan.dense ? plan.entries / 2 : plan.entries;
  return d <= 3 || direct < kTypicalConjugateSteps * d * (4 * entries + 12 * edges);
}

template <class Scalar>
Scalar inner_product(std::span<const Scalar> p, std::span<const Scalar> q) {
  Scalar sum = 0.0;
  for (std::size_t k = 0; k < p.size(); ++k) sum += p[k] * q[k];
  return sum;
}

}  // namespace

template <class Scalar>
StiffnessSystem<Scalar>::StiffnessSystem(const Graph& graph, int dimension, int factorizations,
                                         Resources& resources, LinearSolver solver)
    : StiffnessSystem(graph, dimension,
                      plan_elimination(graph, factorizations * std::pow(std::min(dimension, 4), 3)),
                      resources, solver) {}

template <class Scalar>
StiffnessSystem<Scalar>::StiffnessSystem(const Graph& graph, int dimension, const Elimination& plan,
                                         Resources& resources, LinearSolver solver)
    : edges_(graph.edges()),
      dimension_(dimension),
      direct_(solver == LinearSolver::automatic ? prefers_direct(graph, dimension, plan)
                                                : solver == LinearSolver::direct),
      kernels_(choose_kernels<Scalar>(dimension)),
      sweep_(Sweep<Scalar>::over_edges(graph, dimension, kernels_.lanes, resources.workers)),
      matrix_(graph, plan, direct_ ? dimension : 1, resources) {}

template <class Scalar>
bool StiffnessSystem<Scalar>::factorize(std::span<const Scalar> diagonal,
                                        const Tiles<Scalar>& weight,
                                        const Tiles<Scalar>& stiffness) {
  diagonal_ = diagonal;
  weight_ = &weight;
  stiffness_ = &stiffness;
  return direct_ ? factorize_blocks() : factorize_preconditioner();
}

template <class Scalar>
bool StiffnessSystem<Scalar>::factorize_blocks() {
  const Index d = dimension_;
  for (const double boost : diagonal_boosts<Scalar>()) {
    entries_.assign(diagonal_.size() * d * d, 0.0);
    const BlockLayout<Scalar> layout = matrix_.edge_blocks();
    sweep_.accumulate(entries_, [&](const Slice<Scalar>& slice, Index) {
      kernels_.graph->assemble(*weight_, *stiffness_, layout, slice);
    });
    for (Index i = 0; i < std::ssize(diagonal_); ++i) {
      Scalar* block = &entries_[i * d * d];
      Scalar trace = 0.0;
      for (Index k = 0; k < d; ++k) trace += block[k * (d + 1)];
      for (Index k = 0; k < d; ++k) block[k * (d + 1)] += diagonal_[i] + boost * trace;
    }
    if (matrix_.factorize(entries_)) return true;
  }
  return false;
}

template <class Scalar>
bool StiffnessSystem<Scalar>::factorize_preconditioner() {
  entries_.resize(edges_);
  for (Index e = 0; e < edges_; ++e) entries_[e] = (*weight_)(e, 0) * (*stiffness_)(e, kAcross);
  return matrix_.factorize_laplacian(diagonal_, entries_);
}

template <class Scalar>
void StiffnessSystem<Scalar>::solve(std::span<Scalar> side, double tolerance) {
  if (direct_) {
    matrix_.solve(side);
  } else {
    solve_iteratively(side, tolerance);
  }
}

template <class Scalar>
void StiffnessSystem<Scalar>::multiply(std::span<const Scalar> x, std::span<Scalar> product) {
  for (Index i = 0, at = 0; i < std::ssize(diagonal_); ++i) {
    for (int k = 0; k < dimension_; ++k, ++at) product[at] = diagonal_[i] * x[at];
  }
  sweep_.accumulate(product, [&](const Slice<Scalar>& slice, Index) {
    kernels_.graph->multiply(*weight_, *stiffness_, x.data(), slice);
  });
}

template <class Scalar>
void StiffnessSystem<Scalar>::solve_iteratively(std::span<Scalar> side, double tolerance) {
  residual_.assign(side.begin(), side.end());
  search_.assign(side.size(), 0.0);
  std::fill(side.begin(), side.end(), 0.0);
  Scalar previous = 1.0;
  Scalar goal = 0.0;
  for (int step = 0; step < kMostConjugateSteps; ++step) {
    work_ = residual_;
    matrix_.solve(work_);
    const auto current = inner_product<Scalar>(residual_, work_);
    if (step == 0) goal = tolerance * tolerance * current;
    if (!(current > goal)) return;
    const Scalar keep = current / previous;
    for (std::size_t k = 0; k < side.size(); ++k) search_[k] = work_[k] + keep * search_[k];
    multiply(search_, work_);
    const Scalar length = current / inner_product<Scalar>(search_, work_);
    for (std::size_t k = 0; k < side.size(); ++k) {
      side[k] += length * search_[k];
      residual_[k] -= length * work_[k];
    }
    previous = current;
  }
}

template class StiffnessSystem<double>;
template class StiffnessSystem<Wide>;

}  // namespace sonclust::detail
