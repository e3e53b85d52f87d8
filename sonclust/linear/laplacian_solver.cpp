#include "sonclust/linear/laplacian_solver.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/large_vector.hpp"

namespace sonclust::detail {
namespace {

constexpr int kColumnsAtOnce = 8;  // A node's row is then one line of the cache.

template <std::size_t Width>
using Rows = std::vector<std::array<double, Width>>;

template <std::size_t Width>
double inner_product(const Rows<Width>& p, const Rows<Width>& q) {
  std::array<double, Width> sums{};
  for (std::size_t i = 0; i < p.size(); ++i) {
    for (std::size_t k = 0; k < Width; ++k) sums[k] += p[i][k] * q[i][k];
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

/// out = p + factor q
template <std::size_t Width>
void combine(const Rows<Width>& p, double factor, const Rows<Width>& q, Rows<Width>& out) {
  for (std::size_t i = 0; i < p.size(); ++i) {
    auto row = p[i];
    for (std::size_t k = 0; k < Width; ++k) row[k] += factor * q[i][k];
    out[i] = row;
  }
}

template <std::size_t Width>
void find_currents(const Graph& graph, std::span<const double> conductances,
                   const Rows<Width>& potentials, Rows<Width>& currents) {
  std::ranges::fill(currents, std::array<double, Width>{});
  for (Index e = 0; e < graph.edges(); ++e) {
    auto current = potentials[graph.from[e]];
    for (std::size_t k = 0; k < Width; ++k) {
      current[k] = conductances[e] * (current[k] - potentials[graph.to[e]][k]);
    }
    for (std::size_t k = 0; k < Width; ++k) currents[graph.from[e]][k] += current[k];
    for (std::size_t k = 0; k < Width; ++k) currents[graph.to[e]][k] -= current[k];
  }
}

}  // namespace

LaplacianSolver::LaplacianSolver(Graph graph, std::vector<double> conductances, int earth,
                                 Workers& workers)
    : graph_(std::move(graph)),
      conductances_(std::move(conductances)),
      factor_(graph_, conductances_, earth, workers) {}

void LaplacianSolver::solve(std::span<double> rows, int columns, Effort effort, Workers& workers,
                            std::span<double> left) const {
  for_each_block(workers, columns, kColumnsAtOnce, [&](Index first, Index end) {
    const auto solve_some = end - first > 4   ? &LaplacianSolver::solve_columns<kColumnsAtOnce>
                            : end - first > 2 ? &LaplacianSolver::solve_columns<4>
                                              : &LaplacianSolver::solve_columns<2>;
    (this->*solve_some)(rows, columns, static_cast<int>(first), effort, workers, left);
  });
}

template <std::size_t Width>
void LaplacianSolver::solve_columns(std::span<double> rows, int columns, int first, Effort effort,
                                    Workers& workers, std::span<double> left) const {
  const int width = std::min<int>(Width, columns - first);
  Rows<Width> residual = large_vector<std::array<double, Width>>(graph_.nodes);
  for (Index i = 0; i < graph_.nodes; ++i) {
    std::copy_n(&rows[i * columns + first], width, residual[i].begin());
  }
  Rows<Width> potentials = large_vector<std::array<double, Width>>(graph_.nodes);
  Rows<Width> search = large_vector<std::array<double, Width>>(graph_.nodes);
  Rows<Width> work = large_reserve<std::array<double, Width>>(graph_.nodes);
  double previous = 1;
  double goal = 0;
  for (int step = 0; step < effort.steps; ++step) {
    workers.checkpoint();
    work = residual;
    factor_.solve(reinterpret_cast<double*>(work.data()), Width, Width);
    const double energy = inner_product(residual, work);
    if (step == 0) goal = effort.tolerance * effort.tolerance * energy;
    if (!(energy > goal)) break;
    combine(work, energy / std::exchange(previous, energy), search, search);
    find_currents(graph_, conductances_, search, work);
    const double curvature = inner_product(search, work);
    if (!(curvature > 0)) break;
    combine(potentials, energy / curvature, search, potentials);
    combine(residual, -energy / curvature, work, residual);
  }
  for (Index i = 0; i < graph_.nodes; ++i) {
    std::copy_n(potentials[i].begin(), width, &rows[i * columns + first]);
    if (!left.empty()) std::copy_n(residual[i].begin(), width, &left[i * columns + first]);
  }
}

}  // namespace sonclust::detail
