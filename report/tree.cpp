#include <sonclust/tree.hpp>

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "report/tree_scale.hpp"

namespace sonclust {
namespace {

using detail::Hierarchy;

/// All but the warning.
Tree linkages_of(const Hierarchy& tree) {
  // Children come after their parents, so from the back they come first among equal heights.
  std::vector<int> by_height(tree.nodes.size());
  std::iota(by_height.rbegin(), by_height.rend(), 0);
  std::erase_if(by_height, [&](int node) { return tree.nodes[node].children == 0; });
  std::ranges::stable_sort(by_height, {}, [&](int node) { return tree.nodes[node].height; });

  std::vector<Index> ids;
  for (const Hierarchy::Node& node : tree.nodes) ids.push_back(tree.order[node.first]);
  const Index rows = std::ssize(tree.order);
  Tree result{Matrix(rows - 1, 4), {}};
  Matrix& linkage = result.linkage;
  Index step = 0;
  for (const int index : by_height) {
    const Hierarchy::Node& node = tree.nodes[index];
    // Tied children are joined in pairs, round by round, since SciPy draws a tree by recursion.
    const int end = node.first_child + node.children;
    for (int span = 1; span < node.children; span *= 2) {
      for (int left = node.first_child; left + span < end; left += 2 * span) {
        const int last = std::min(left + 2 * span, end) - 1;
        linkage(step, 0) = static_cast<double>(std::min(ids[left], ids[left + span]));
        linkage(step, 1) = static_cast<double>(std::max(ids[left], ids[left + span]));
        linkage(step, 2) = node.height;
        linkage(step, 3) = tree.nodes[last].end - tree.nodes[left].first;
        result.bridged.push_back(node.is_bridged);
        ids[left] = rows + step++;
      }
    }
    ids[index] = ids[node.first_child];
  }
  const detail::TreeScale scale(tree);
  result.scaled_linkage = linkage;
  for (Index k = 0; k < linkage.rows(); ++k)
    result.scaled_linkage(k, 2) = scale.place(linkage(k, 2));
  return result;
}

std::string warning_about(const Hierarchy& tree, std::size_t uncertified_levels) {
  std::string warning;
  const auto add = [&](const std::string& part) {
    warning += (warning.empty() ? "" : "; ") + part;
  };
  if (tree.has_split) {
    add("clusters split along the path, so it is no tree: each pair keeps its last fusion");
  }
  if (uncertified_levels > 0) {
    add(fmt::format("the tree leaves out {} {} not certified", uncertified_levels,
                    uncertified_levels == 1 ? "level that is" : "levels that are"));
  }
  if (tree.forced_root) {
    add(
        fmt::format("the path does not end in one cluster: the root that joins the last {}, at "
                    "height {:.6g}, is not a fusion",
                    tree.nodes[0].children, tree.nodes[0].height));
  }
  return warning;
}

}  // namespace

Tree make_tree(const Model& model, const Path& path) {
  const std::vector<const Clustering*> levels = detail::certified_levels(model, path);
  const Hierarchy tree = detail::make_hierarchy(model, levels, path.islands);
  Tree result = linkages_of(tree);
  result.warning = warning_about(tree, path.levels.size() - levels.size());
  return result;
}

}  // namespace sonclust
