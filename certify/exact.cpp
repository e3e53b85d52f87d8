// At lambda = 0 the minimiser is the data, so the clusters follow from comparing rows.

#include <algorithm>
#include <vector>

#include "certify/checks.hpp"
#include "certify/graph.hpp"

namespace sonclust::detail {

Findings check_exact(const Model& model, const Proof& proof) {
  DisjointSets clusters(model.points.rows());
  for_each_edge(model, [&](Link edge) {
    if (std::ranges::equal(model.points.row(edge.i), model.points.row(edge.j))) {
      clusters.join(edge.i, edge.j);
    }
  });

  Findings findings(proof, /*all_or_nothing=*/false);
  std::vector<int> first_point(proof.claimed.size(), -1);
  for_each_point(model, [&](int i) {
    const int k = proof.labels[i];
    const int leader = clusters.find(i);
    if (first_point[k] < 0) first_point[k] = i;
    if (leader != clusters.find(first_point[k])) {
      findings.note(k, Outcome::failed, [&] {
        return fmt::format(
            "fusion of cluster {} fails: at lambda 0, no path of equal points joins rows {} and {}",
            k, first_point[k], i);
      });
    }
    if (proof.labels[leader] == k) return;
    for (const int label : {k, proof.labels[leader]}) {
      findings.note(label, Outcome::failed, [&] {
        return fmt::format(
            "separation of clusters {} and {} fails: a path of equal points joins rows {} and {}",
            proof.labels[leader], k, leader, i);
      });
    }
  });
  return findings;
}

}  // namespace sonclust::detail
