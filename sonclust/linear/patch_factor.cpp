#include "sonclust/linear/patch_factor.hpp"

#include <algorithm>

#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

std::unique_ptr<PatchFactor> PatchFactor::make(const Graph& graph, std::span<const double> diagonal,
                                               const Tiles<double>& weight,
                                               const Tiles<double>& stiffness,
                                               Resources& resources) {
  const auto across = [&](Index e) { return weight(e, 0) * stiffness(e, kAcross); };
  const auto is_stiff = [&](Index e) {
    return across(e) * (1 / diagonal[graph.from[e]] + 1 / diagonal[graph.to[e]]) >
           tuning::kStiffEdge;
  };
  const Partition patches = components(graph, is_stiff);
  if (std::ranges::max(sizes_of(patches)) > 4 * tuning::kLargestPatch) return nullptr;

  const Stopwatch stopwatch;
  auto factor = std::make_unique<PatchFactor>();
  const int d = factor->dimension_ = stiffness.entries() - kAxis;
  std::vector<double> raised(diagonal.begin(), diagonal.end());
  Graph inner{graph.nodes, {}, {}};
  std::vector<Index> inner_edges;
  for (Index e = 0; e < graph.edges(); ++e) {
    if (is_inner(graph, patches, e)) {
      inner.add_edge(graph.from[e], graph.to[e]);
      inner_edges.push_back(e);
    } else {
      raised[graph.from[e]] += across(e);
      raised[graph.to[e]] += across(e);
    }
  }
  for (const double entry : raised) factor->gives_.push_back(1 / entry);

  const Partition batches = in_batches(patches, tuning::kLargestPatch);
  const Subgraphs parts(inner, batches);
  factor->batches_.resize(batches.count);
  std::atomic<bool> has_failed = false;
  for_each_block(resources.workers, batches.count, 1, [&](Index k, Index /*end*/) {
    Batch& batch = factor->batches_[k];
    const auto part = static_cast<int>(k);
    batch.nodes.assign(parts.nodes(part).begin(), parts.nodes(part).end());
    batch.graph = parts.graph(part);
    batch.side.resize(batch.nodes.size() * d);
    for (const Index i : batch.nodes) batch.diagonal.push_back(raised[i]);
    auto& system = batch.system.emplace(batch.graph, d, batch.alone, LinearSolver::direct);
    batch.weight = {batch.graph.edges(), 1, system.kernels().lanes};
    batch.stiffness = {batch.graph.edges(), d + kAxis, system.kernels().lanes};
    for (Index m = 0; m < batch.graph.edges(); ++m) {
      const Index e = inner_edges[parts.edges(part)[m]];
      batch.weight(m, 0) = weight(e, 0);
      for (int entry = 0; entry < d + kAxis; ++entry)
        batch.stiffness(m, entry) = stiffness(e, entry);
    }
    if (!system.factorize(batch.diagonal, batch.weight, batch.stiffness)) has_failed = true;
  });
  resources.factorization_seconds += stopwatch.seconds();
  return has_failed ? nullptr : std::move(factor);
}

void PatchFactor::solve(std::span<const double> forces, std::span<double> moves, Workers& workers) {
  with_dimension(dimension_, [&](auto d) {
    for_each_block(workers, std::ssize(gives_), tuning::rows_in_task(d),
                   [&](Index first, Index end) {
                     for (Index i = first; i < end; ++i) {
                       for (int k = 0; k < d; ++k) moves[i * d + k] = gives_[i] * forces[i * d + k];
                     }
                   });
    workers.run(std::ssize(batches_), [&](Index task) {
      Batch& batch = batches_[task];
      for (Index at = 0; const Index i : batch.nodes) {
        for (int k = 0; k < d; ++k) batch.side[at++] = forces[i * d + k];
      }
      batch.system.value().solve(batch.side, 0);
      for (Index at = 0; const Index i : batch.nodes) {
        for (int k = 0; k < d; ++k) moves[i * d + k] = batch.side[at++];
      }
    });
  });
}

}  // namespace sonclust::detail
