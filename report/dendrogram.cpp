#include <cmath>
#include <map>

#include "report/panels.hpp"

namespace sonclust::detail {
namespace {

using Node = Hierarchy::Node;

/// Branches closer than this many pixels would only make a blot.
constexpr double kFinestDetail = 2;

/// For each node its place among the leaves: midway between its first child and its last.
std::vector<double> node_places(const Hierarchy& tree) {
  std::vector<double> places(tree.nodes.size());
  for (Index k = std::ssize(places) - 1; k >= 0; --k) {
    const Node& node = tree.nodes[k];
    places[k] = node.children == 0
                    ? node.first + 0.5
                    : (places[node.first_child] + places[node.first_child + node.children - 1]) / 2;
  }
  return places;
}

/// Path data by colour. The empty colour is for a root that is no fusion.
std::map<std::string_view, std::string> trace_branches(const Panel& panel, const Hierarchy& tree,
                                                       const ColoredPath& path) {
  const std::vector<double> places = node_places(tree);
  const auto rows = static_cast<double>(tree.order.size());
  const double finest_rows = kFinestDetail * rows / panel.box.height;
  const auto at = [&](double height, int node) { return panel.at(height, rows - places[node]); };
  const auto color = [&](const Node& node) {
    return node.height > path.lambda ? Palette::kTrunk
                                     : path.palette.of_row(tree.order[node.first]);
  };
  std::map<std::string_view, std::string> strokes;
  for (std::vector<int> pending{0}; !pending.empty();) {
    const int index = pending.back();
    pending.pop_back();
    const Node& node = tree.nodes[index];
    if (node.rows() <= finest_rows || node.children == 0) {
      strokes[color(node)] += segment(at(0, index), at(node.height, index));
      continue;
    }
    const bool forced = index == 0 && tree.forced_root;
    const int last = node.first_child + node.children - 1;
    strokes[forced ? "" : color(node)] +=
        segment(at(node.height, node.first_child), at(node.height, last));
    double drawn_to = -rows;
    for (int child = node.first_child; child <= last; ++child) {
      const bool crowded = places[child] - drawn_to < finest_rows && child < last;
      if (crowded && tree.nodes[child].rows() <= finest_rows) continue;
      drawn_to = places[child];
      strokes[forced ? "" : color(tree.nodes[child])] +=
          segment(at(tree.nodes[child].height, child), at(node.height, child));
      pending.push_back(child);
    }
  }
  return strokes;
}

}  // namespace

void draw_dendrogram(Svg& svg, const Box& box, const Hierarchy& tree, const ColoredPath& path,
                     std::span<const std::string> leaf_names) {
  std::vector<double> heights;
  for (const Node& node : tree.nodes) heights.push_back(node.height);
  const auto rows = static_cast<double>(tree.order.size());
  const std::string title = leaf_names.empty() ? tally(std::ssize(tree.order), "row") : "";
  const Panel panel{
      box, lambda_axis(heights), {.range = {0, rows}, .title = title, .ticked = false}};
  draw_axes(svg, panel);
  for (const auto& [color, data] : trace_branches(panel, tree, path)) {
    if (color.empty()) {
      svg.stroke(data, kSoftInk, 1, kDotted);
    } else {
      svg.stroke(data, color, rows <= 100 || color == Palette::kTrunk ? 1.5 : 1);
    }
  }
  if (!path.levels.empty()) {
    svg.stroke(segment(panel.at(path.lambda, 0), panel.at(path.lambda, rows)), kSoftInk, 1,
               kDashed);
  }
  for (Index k = 0; k < std::ssize(leaf_names); ++k) {
    const Pixel at = panel.at(0, rows - static_cast<double>(k) - 0.5);
    svg.text({at.x - 5, at.y + 3}, leaf_names[tree.order[k]], {.size = 9.5, .anchor = "end"},
             kLongestName);
  }
}

}  // namespace sonclust::detail
