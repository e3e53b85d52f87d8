#include "sonclust/stages/corrector.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

/// r_i (x_i - a_i), less the pulls of other candidates; and each edge's candidate, or -1.
std::vector<double> Corrector::loads_of(const Solution& solution,
                                        std::vector<int>& inner_keys) const {
  std::vector<double> loads(solution.x.size());
  inner_keys.resize(problem_.edges());
  with_dimension(problem_.dimension, [&](auto d) {
    for (Index at = 0; at < std::ssize(loads); ++at) {
      loads[at] = problem_.weight(at / d) * difference<double>(solution.x[at], problem_.points[at]);
    }
    for (Index e = 0; e < problem_.edges(); ++e) {
      const Index i = problem_.graph.from[e];
      const Index j = problem_.graph.to[e];
      inner_keys[e] = solution.partition[i] == solution.partition[j] ? solution.partition[i] : -1;
      if (inner_keys[e] >= 0) continue;
      for (int k = 0; k < d; ++k) {
        loads[i * d + k] -= problem_.capacity(e) * solution.delta[e * d + k];
        loads[j * d + k] += problem_.capacity(e) * solution.delta[e * d + k];
      }
    }
  });
  return loads;
}

std::vector<int> Corrector::correct(Solution& solution, CorrectionEffort effort) {
  const Run::InStage stage(run_, Stage::polish, problem_.nodes());
  solution.delta_low.clear();
  const int count = solution.partition.count;
  std::vector<int> inner_keys;
  const std::vector<double> loads = loads_of(solution, inner_keys);
  const Groups nodes(solution.partition.labels, count);
  const Groups edges(inner_keys, count);

  std::vector<int> place(problem_.nodes());
  std::vector<int> pending;
  Index pending_edges = 0;
  networks_.resize(problem_.nodes());
  for (int k = 0; k < count; ++k) {
    for (int at = 0; const Index i : nodes[k]) {
      place[i] = at++;
      if (networks_[i] && !networks_[i]->has_nodes(nodes[k])) networks_[i].reset();
    }
    if (!edges[k].empty()) pending.push_back(k);
    pending_edges += std::ssize(edges[k]);
  }
  // The largest go first, so that the threads finish together.
  std::ranges::sort(pending, std::greater(), [&](int k) { return edges[k].size(); });

  std::vector<char> carried(count, 1);
  const auto route_one = [&](Index task) {
    const int k = pending[task];
    auto& network = networks_[nodes[k].front()];
    if (!network) network = std::make_unique<ClusterNetwork>(problem_, nodes[k], edges[k], place);
    carried[k] = static_cast<char>(network->route(problem_, loads, solution.delta, effort));
  };
  Workers alone(1);
  Workers& workers = pending_edges < tuning::kEdgesWorthThreads ? alone : run_.resources.workers;
  workers.run(std::ssize(pending), route_one);

  std::vector<int> failed;
  const auto threads = static_cast<double>(std::min<Index>(workers.threads(), std::ssize(pending)));
  for (const int k : pending) {
    run_.resources.factorization_seconds +=
        networks_[nodes[k].front()]->take_factorization_seconds() / threads;
    if (carried[k] == 0) failed.push_back(k);
  }
  return failed;
}

}  // namespace sonclust::detail
