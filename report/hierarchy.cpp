#include "report/hierarchy.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <unordered_map>

#include <fmt/format.h>

#include <sonclust/error.hpp>

namespace sonclust::detail {
namespace {

/// Gives the node a child for each label among its rows.
void divide(Hierarchy& tree, int node, std::span<const int> labels, double lambda) {
  const int first = tree.nodes[node].first;
  const int end = tree.nodes[node].end;
  std::sort(tree.order.begin() + first, tree.order.begin() + end,
            [&](int a, int b) { return std::pair(labels[a], a) < std::pair(labels[b], b); });
  const auto first_child = static_cast<int>(tree.nodes.size());
  for (int start = first, k = first + 1; k <= end; ++k) {
    if (k < end && labels[tree.order[k]] == labels[tree.order[start]]) continue;
    tree.nodes.push_back({start, k, k - start > 1 ? lambda : 0});
    start = k;
  }
  tree.nodes[node].first_child = first_child;
  tree.nodes[node].children = static_cast<int>(tree.nodes.size()) - first_child;
}

/// Takes the childless nodes of several rows down to a lower level. Each sinks to it if it is whole
/// there, and is divided otherwise. Returns the childless nodes of several rows that result.
std::vector<int> descend(Hierarchy& tree, std::span<const int> open, std::span<const int> labels,
                         double lambda) {
  std::vector<int> still_open;
  for (const int node : open) {
    const auto rows =
        std::span(tree.order).subspan(tree.nodes[node].first, tree.nodes[node].rows());
    if (std::ranges::all_of(rows, [&](int row) { return labels[row] == labels[rows[0]]; })) {
      tree.nodes[node].height = lambda;
      still_open.push_back(node);
      continue;
    }
    divide(tree, node, labels, lambda);
    for (int child = tree.nodes[node].first_child; child < std::ssize(tree.nodes); ++child) {
      if (tree.nodes[child].rows() > 1) still_open.push_back(child);
    }
  }
  return still_open;
}

bool splits(const Clustering& below, const Clustering& above) {
  std::vector<int> successor(below.clusters, -1);
  for (Index row = 0; row < std::ssize(below.labels); ++row) {
    int& label = successor[below.labels[row]];
    if (label >= 0 && label != above.labels[row]) return true;
    label = above.labels[row];
  }
  return false;
}

/// Each island's rows are together in `order` if it has fused whole, so a fusion of real edges
/// usually shows at once, as a border between two children that lies inside an island.
bool is_bridged(const Hierarchy& tree, const Hierarchy::Node& node, std::span<const int> islands) {
  const auto children = std::span(tree.nodes).subspan(node.first_child, node.children);
  const auto island_at = [&](int place) { return islands[tree.order[place]]; };
  if (children.empty() || island_at(children[0].end - 1) == island_at(children[1].first))
    return false;
  std::unordered_map<int, const Hierarchy::Node*> holders;
  for (const Hierarchy::Node& child : children) {
    for (int place = child.first; place < child.end; ++place) {
      if (holders.try_emplace(island_at(place), &child).first->second != &child) return false;
    }
  }
  return true;
}

double height_above(std::span<const Clustering* const> levels) {
  if (levels.empty() || levels.back()->lambda == 0) return 1;
  return std::min(2 * levels.back()->lambda, std::numeric_limits<double>::max());
}

}  // namespace

void check_belongs(const Model& model, const Clustering& clustering) {
  const Index rows = model.points.rows();
  const auto in_range = [&](int label) { return label >= 0 && label < clustering.clusters; };
  if (std::ssize(clustering.labels) == rows && clustering.clusters <= rows &&
      std::ranges::all_of(clustering.labels, in_range)) {
    return;
  }
  throw InputError(fmt::format("the result at lambda {} is not a partition of the model's {} rows",
                               clustering.lambda, rows));
}

std::vector<const Clustering*> certified_levels(const Model& model, const Path& path) {
  validate(model);
  std::vector<const Clustering*> levels;
  for (const Clustering& level : path.levels) {
    if (level.status != Status::certified) continue;
    check_belongs(model, level);
    if (!std::isfinite(level.lambda) ||
        level.lambda < (levels.empty() ? 0 : levels.back()->lambda)) {
      throw InputError(fmt::format("the levels of a path must rise from 0, but one has lambda {}",
                                   level.lambda));
    }
    levels.push_back(&level);
  }
  return levels;
}

// From the top down, rows part at the first level that has them apart: so their last fusion counts.
Hierarchy make_hierarchy(const Model& model, std::span<const Clustering* const> levels,
                         std::span<const int> islands) {
  const auto rows = static_cast<int>(model.points.rows());
  if (!islands.empty() && std::ssize(islands) != rows)
    throw InputError(fmt::format("the path has islands for {} rows, not {}", islands.size(), rows));
  std::vector<int> singles(rows);
  std::iota(singles.begin(), singles.end(), 0);
  Hierarchy tree{{{0, rows, 0}}, singles};
  if (rows == 1) return tree;
  const double top = tree.nodes[0].height = height_above(levels);
  std::vector<int> open{0};
  for (Index k = std::ssize(levels) - 1; k >= 0; --k) {
    open = descend(tree, open, levels[k]->labels, levels[k]->lambda);
    tree.has_split = tree.has_split || (k > 0 && splits(*levels[k - 1], *levels[k]));
  }
  if (!model.merged_into.empty()) open = descend(tree, open, model.merged_into, 0);
  descend(tree, open, singles, 0);
  tree.forced_root = tree.nodes[0].height == top;
  if (islands.empty()) return tree;
  for (Hierarchy::Node& node : std::span(tree.nodes).subspan(tree.forced_root ? 1 : 0))
    node.is_bridged = is_bridged(tree, node, islands);
  return tree;
}

}  // namespace sonclust::detail
