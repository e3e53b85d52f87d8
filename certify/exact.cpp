// At lambda = 0 the minimiser is the data, so the clusters follow from comparing rows.

#include <algorithm>
#include <numeric>
#include <vector>

#include "certify/checks.hpp"
#include "certify/graph.hpp"

namespace sonclust::detail::checker {
namespace {

DisjointSets join_equal_neighbours(const Model& model) {
  const Matrix& a = model.points;
  DisjointSets clusters(a.rows());
  const auto join_if_equal = [&](int i, int j) {
    if (std::ranges::equal(a.row(i), a.row(j))) clusters.join(i, j);
  };
  for (const Edge& edge : model.edges) join_if_equal(edge.i, edge.j);
  if (model.multiplicative) {  // Sorting spares a look at every pair.
    std::vector<int> order(a.rows());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, [&](int i, int j) {
      return std::ranges::lexicographical_compare(a.row(i), a.row(j));
    });
    for (Index place = 1; place < a.rows(); ++place) join_if_equal(order[place - 1], order[place]);
  }
  return clusters;
}

}  // namespace

Findings check_exact(const Model& model, const Proof& proof) {
  DisjointSets clusters = join_equal_neighbours(model);
  Findings findings(proof, /*all_or_nothing=*/false);
  std::vector<int> first_point(proof.claimed.size(), -1);
  findings.begin_centroids(model.points.cols());
  for_each_point(model, [&](int i) {
    const int k = proof.labels[i];
    const int leader = clusters.find(i);
    if (first_point[k] < 0) {
      first_point[k] = i;
      findings.locate(k, model.points.row(i), 0);
    }
    if (leader != clusters.find(first_point[k])) {
      findings.note(k, Outcome::failed, [&] {
        return Message(
            "fusion of cluster {} fails: at lambda 0, no path of equal points joins rows {} and {}",
            k, Row{first_point[k]}, Row{i});
      });
    }
    if (proof.labels[leader] == k) return;
    for (const int label : {k, proof.labels[leader]}) {
      findings.note(label, Outcome::failed, [&] {
        return Message(
            "separation of clusters {} and {} fails: a path of equal points joins rows {} and {}",
            proof.labels[leader], k, Row{leader}, Row{i});
      });
    }
  });
  return findings;
}

}  // namespace sonclust::detail::checker
