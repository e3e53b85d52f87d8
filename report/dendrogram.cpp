#include <cmath>
#include <map>
#include <set>

#include "report/panels.hpp"
#include "report/tree_scale.hpp"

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

/// The box of the tree, in which `rows` leaves lie from the top down.
struct Canvas {
  Box box;
  TreeScale scale;
  double rows = 0;

  Pixel at(double lambda, double leaf) const {
    return {box.left + scale.place(lambda) * box.width, box.top + leaf / rows * box.height};
  }
};

/// Path data by colour. The empty colour is for joins that say nothing about the data.
std::map<std::string_view, std::string> trace_branches(const Canvas& canvas, const Hierarchy& tree,
                                                       const ColoredPath& path) {
  const std::vector<double> places = node_places(tree);
  const double rows = canvas.rows;
  const double finest_rows = kFinestDetail * rows / canvas.box.height;
  const auto at = [&](double height, int node) { return canvas.at(height, places[node]); };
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
    const bool forced = node.is_bridged || (index == 0 && tree.forced_root);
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

/// Above the tree: a bar over each proved range, and a tick at each level that is proved alone.
void mark_proofs(Svg& svg, const Canvas& canvas, std::span<const Clustering* const> levels) {
  const double y = canvas.box.top - 7;
  const auto x = [&](double lambda) { return std::round(2 * canvas.at(lambda, 0).x) / 2; };
  std::set<double> ticks;
  std::vector<Range> bars;
  for (const Clustering* level : levels) {
    if (!level->range) {
      ticks.insert(x(level->lambda));
    } else if (bars.empty() || x(level->range->from) > bars.back().high + 0.5) {
      bars.push_back({x(level->range->from), x(level->range->to)});
    } else {
      bars.back().high = std::max(bars.back().high, x(level->range->to));
    }
  }
  std::string data;
  for (const double tick : ticks) data += segment({tick, y - 3}, {tick, y + 3});
  if (!data.empty()) svg.stroke(data, kProvedColor, 1);
  for (const auto& [from, to] : bars)
    svg.stroke(segment({from, y}, {to, y}), kProvedColor, kBarWidth);
}

}  // namespace

void draw_dendrogram(Svg& svg, const Box& box, const Hierarchy& tree, const ColoredPath& path,
                     std::span<const std::string> leaf_names) {
  const auto rows = static_cast<double>(tree.order.size());
  const Canvas canvas{box, TreeScale(tree), rows};
  const std::string title = leaf_names.empty() ? tally(std::ssize(tree.order), "row") : "";
  draw_axes(svg, {{box.left, box.top, canvas.scale.axis_share() * box.width, box.height},
                  canvas.scale.axis(),
                  {.range = {0, rows}, .title = title, .ticked = false}});
  if (canvas.scale.axis_share() < 1) {
    svg.text({box.right(), box.bottom() + 35}, "not to scale",
             {.size = 11, .anchor = "end", .color = kSoftInk});
  }
  mark_proofs(svg, canvas, path.levels);
  for (const auto& [color, data] : trace_branches(canvas, tree, path)) {
    if (color.empty()) {
      svg.stroke(data, kSoftInk, 1, kDotted);
    } else {
      svg.stroke(data, color, rows <= 100 || color == Palette::kTrunk ? 1.5 : 1);
    }
  }
  if (!path.levels.empty()) {
    svg.stroke(segment(canvas.at(path.lambda, rows), canvas.at(path.lambda, 0)), kSoftInk, 1,
               kDashed);
  }
  for (Index k = 0; k < std::ssize(leaf_names); ++k) {
    const Pixel at = canvas.at(0, static_cast<double>(k) + 0.5);
    svg.text({at.x - 5, at.y + 3}, leaf_names[tree.order[k]], {.size = 9.5, .anchor = "end"},
             kLongestName);
  }
}

}  // namespace sonclust::detail
