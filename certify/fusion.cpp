#include "certify/fusion.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <queue>
#include <unordered_map>
#include <utility>
#include <vector>

namespace sonclust::detail::checker {
namespace {

template <class Real>
struct Branch {
  int i = 0;
  int j = 0;
  Ball<Real> room;
};

/// Joins the points into blocks along edges with room for half of their candidate's whole need,
/// which is enough in any tree. Returns the other inner edges that may still be of use.
template <class Real>
std::vector<Branch<Real>> join_roomy_edges(const Problem<Real>& problem, const InnerDelta& delta,
                                           const Balls<Real>& need, const Findings& findings,
                                           DisjointSets& blocks) {
  Balls<Real> half_need(problem.candidates);
  for_each_point(problem.model, [&](int i) { half_need[problem.labels[i]] += need[i] * 0.5; });

  std::vector<Branch<Real>> tight;
  Vector<Real> multiplier(problem.dimension);
  delta.for_each(problem, [&](Link edge, Index row) {
    const int k = problem.labels[edge.i];
    if (!findings.is_proved(k) || blocks.find(edge.i) == blocks.find(edge.j)) return;
    multiplier.set_row(delta.table, row);
    const Ball<Real> room = problem.weight(edge) * (problem.lambda - norm(multiplier));
    if (surely_less(half_need[k], room)) {
      blocks.join(edge.i, edge.j);
    } else {
      tight.push_back({edge.i, edge.j, room.is_known() ? room : Ball<Real>::unknown()});
    }
  });
  std::erase_if(tight, [&](const auto& b) { return blocks.find(b.i) == blocks.find(b.j); });
  return tight;
}

/// Replaces the branches that have room between two blocks by one, with all their room.
template <class Real>
void bundle(DisjointSets& blocks, std::vector<Branch<Real>>& branches) {
  std::vector<Branch<Real>> bundles;
  std::unordered_map<std::int64_t, Index> places;
  for (const Branch<Real>& branch : branches) {
    if (!surely_less(Ball<Real>(0), branch.room)) {
      bundles.push_back(branch);  // It may yet have room in a wider arithmetic.
      continue;
    }
    const int one = blocks.find(branch.i);
    const int other = blocks.find(branch.j);
    const std::int64_t ends = std::int64_t{std::min(one, other)} << 32 | std::max(one, other);
    if (const auto [place, is_new] = places.try_emplace(ends, std::ssize(bundles)); is_new) {
      bundles.push_back(branch);
    } else {
      bundles[place->second].room += branch.room;
    }
  }
  branches = std::move(bundles);
}

/// Keeps the roomiest forest on the blocks (Kruskal), and objects to candidates that it leaves in
/// pieces. Any forest would be sound.
template <class Real>
void keep_spanning_forest(const Problem<Real>& problem, DisjointSets trees,
                          std::vector<Branch<Real>>& branches, Findings& findings) {
  // Ties go by the ends, so that the forest does not depend on which edges were roomy.
  const auto is_roomier = [](const auto& a, const auto& b) {
    return a.room.mid != b.room.mid ? a.room.mid > b.room.mid
                                    : std::pair(a.i, a.j) < std::pair(b.i, b.j);
  };
  std::vector<Branch<Real>> forest;
  // The roomiest edges join most points, so most of the others are dropped before they are sorted.
  for (Index batch = problem.rows; !branches.empty(); batch *= 2) {
    const auto rest = branches.begin() + std::min(batch, std::ssize(branches));
    std::nth_element(branches.begin(), rest, branches.end(), is_roomier);
    std::sort(branches.begin(), rest, is_roomier);
    for (const Branch<Real>& branch : std::span(branches.begin(), rest)) {
      if (trees.join(branch.i, branch.j)) forest.push_back(branch);
    }
    std::erase_if(branches, [&](const auto& b) { return trees.find(b.i) == trees.find(b.j); });
  }
  branches = std::move(forest);

  for_each_point(problem.model, [&](int i) {
    const int k = problem.labels[i];
    if (!findings.is_proved(k) || trees.find(i) == problem.first_point[k]) return;
    findings.note(k, Outcome::failed, [&] {
      return Message("fusion of cluster {} fails: no path inside it joins rows {} and {}", k,
                     Row{problem.first_point[k]}, Row{i});
    });
  });
}

/// Takes leaves off the forest, the least needy first. A leaf's one branch must have room for its
/// need, which then passes to the block at the other end. It calls weigh(branch, that need).
template <class Real, class Weigh>
void carry_needs(const Problem<Real>& problem, const std::vector<Branch<Real>>& forest,
                 DisjointSets& blocks, Balls<Real>& need, const Weigh& weigh) {
  std::vector<int> degree(problem.rows);
  std::vector<Index> branch_sum(problem.rows);  // At a leaf, this is the number of its branch.
  for (Index b = 0; b < std::ssize(forest); ++b) {
    for (const int end : {forest[b].i, forest[b].j}) {
      ++degree[blocks.find(end)];
      branch_sum[blocks.find(end)] += b;
    }
  }
  for_each_point(problem.model, [&](int i) {
    if (blocks.find(i) != i) need[blocks.find(i)] += need[i];
  });

  using Leaf = std::pair<Real, int>;
  std::priority_queue<Leaf, std::vector<Leaf>, std::greater<>> leaves;
  const auto offer = [&](int block) {
    if (degree[block] == 1) leaves.emplace(need[block].is_known() ? need[block].mid : 0, block);
  };
  for_each_point(problem.model, offer);
  while (!leaves.empty()) {
    const int leaf = leaves.top().second;
    leaves.pop();
    if (degree[leaf] == 0) continue;  // The last block of its tree.
    const Branch<Real>& branch = forest[branch_sum[leaf]];
    weigh(branch, need[leaf]);
    const int other = blocks.find(blocks.find(branch.i) == leaf ? branch.j : branch.i);
    need[other] += need[leaf];
    branch_sum[other] -= branch_sum[leaf];
    --degree[leaf];
    --degree[other];
    offer(other);
  }
}

template <class Real, class Weigh>
void weigh_branches(const Problem<Real>& problem, const InnerDelta& delta, Balls<Real> need,
                    Findings& findings, Branches kind, const Weigh& weigh) {
  DisjointSets blocks(problem.rows);
  std::vector<Branch<Real>> branches = join_roomy_edges(problem, delta, need, findings, blocks);
  if (kind == Branches::bundles) bundle(blocks, branches);
  keep_spanning_forest(problem, blocks, branches, findings);
  if (!branches.empty()) carry_needs(problem, branches, blocks, need, weigh);
}

}  // namespace

template <class Real>
void check_fusion(const Problem<Real>& problem, const InnerDelta& delta, Balls<Real> need,
                  Findings& findings, Branches kind) {
  weigh_branches(problem, delta, std::move(need), findings, kind,
                 [&](const Branch<Real>& branch, Ball<Real> load) {
                   const int k = problem.labels[branch.i];
                   findings.note(k, judge(load, branch.room), [&] {
                     return Message(
                         "fusion of cluster {} fails at the edge between rows {} and {}: its room "
                         "w (lambda - |delta|) is {} and must exceed the load left to carry, {}",
                         k, Row{branch.i}, Row{branch.j}, to_text(branch.room), to_text(load));
                   });
                 });
}

std::vector<double> margins_of_bundles(const Problem<double>& problem, const InnerDelta& delta,
                                       Balls<double> need) {
  Findings ignored(problem.candidates);
  std::vector<double> margins(problem.candidates, HUGE_VAL);
  weigh_branches(problem, delta, std::move(need), ignored, Branches::bundles,
                 [&](const Branch<double>& branch, Ball<double> load) {
                   double& margin = margins[problem.labels[branch.i]];
                   margin = std::min(margin, branch.room.mid / load.mid);
                 });
  return margins;
}

template void check_fusion(const Problem<double>&, const InnerDelta&, Balls<double>, Findings&,
                           Branches);
#ifdef SONCLUST_HAS_BINARY80
template void check_fusion(const Problem<Binary80>&, const InnerDelta&, Balls<Binary80>, Findings&,
                           Branches);
#endif
template void check_fusion(const Problem<Binary128>&, const InnerDelta&, Balls<Binary128>,
                           Findings&, Branches);

}  // namespace sonclust::detail::checker
