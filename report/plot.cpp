#include <sonclust/plot.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "report/panels.hpp"

namespace sonclust {
namespace detail {
namespace {

constexpr Box kScatterBox{84, 76, 560, 480};
constexpr Box kImageBox{24, 76, 832, 520};
constexpr double kDendrogramWidth = 440;
constexpr double kLegendWidth = 236;
constexpr double kBottomMargin = 58;
constexpr double kLeafSpacing = 11;

void check_centroids(const Model& model, const Clustering& clustering) {
  const Matrix& centroids = clustering.centroids;
  if (centroids.rows() == clustering.clusters && centroids.cols() == model.points.cols() &&
      std::ranges::all_of(centroids.values(), [](double value) { return std::isfinite(value); })) {
    return;
  }
  throw InputError(fmt::format("the result at lambda {} lacks a finite centroid for each cluster",
                               clustering.lambda));
}

/// Starts a page that ends with a legend to the right of `last`.
Svg start_page(std::ostream& out, const Box& last, const std::string& title,
               const std::string& summary) {
  Svg svg(out, last.right() + kLegendWidth, last.bottom() + kBottomMargin, title);
  svg.text({24, 32}, title, {.size = 18, .bold = true}, 70);
  svg.text({24, 53}, summary, {.size = 13, .color = kSoftInk}, 130);
  return svg;
}

Pixel legend_corner(const Box& last) { return {last.right() + 32, last.top + 6}; }

/// The level whose clusters colour a path: of those with several clusters, the one that lasts
/// longest on a logarithmic scale, weighted by the share of the rows that the legend would cover.
const Clustering* most_telling_level(std::span<const Clustering* const> levels) {
  const Clustering* best = levels.empty() ? nullptr : levels[0];
  double best_score = 0;
  for (std::size_t first = 0, end = 0; first < levels.size(); first = end) {
    while (end < levels.size() && levels[end]->labels == levels[first]->labels) ++end;
    const Clustering* level = levels[(first + end - 1) / 2];
    if (level->clusters == 1 || levels[first]->lambda == 0) continue;
    // Beyond a factor of 3 a level is plainly stable, and then more clusters say more.
    const double life =
        end == levels.size() ? 3 : std::min(3.0, levels[end]->lambda / levels[first]->lambda);
    const double score = std::log(life) * Palette(level->labels).named_share();
    if (score <= best_score) continue;
    best = level;
    best_score = score;
  }
  return best;
}

/// Row names, or numbers, if each leaf can have a line of text.
std::vector<std::string> leaf_names(Index rows, const PlotOptions& options, Index most_named) {
  if (!options.row_names.empty() && rows <= most_named) return options.row_names;
  std::vector<std::string> numbers;
  if (static_cast<double>(rows) * kLeafSpacing > kScatterBox.height) return numbers;
  for (Index row = 0; row < rows; ++row) numbers.push_back(std::to_string(row));
  return numbers;
}

Box dendrogram_box(double left, double width, std::span<const std::string> names) {
  std::size_t longest = 0;
  for (const std::string& name : names) longest = std::max(longest, name.size());
  return {left + 44 + 5.5 * std::min<double>(static_cast<double>(longest), kLongestName),
          kScatterBox.top, width,
          std::max(kScatterBox.height, kLeafSpacing * static_cast<double>(names.size()))};
}

std::string summarize(const Model& model, const Path& path,
                      std::span<const Clustering* const> levels, const Hierarchy& tree) {
  std::string summary =
      tally(model.points.rows(), "row") + ", " + tally(std::ssize(levels), "certified level");
  if (!levels.empty()) {
    summary += fmt::format(" from λ = {} to {}", levels[0]->lambda, levels.back()->lambda);
  }
  if (levels.size() < path.levels.size()) {
    summary += fmt::format("; {} unproved left out", path.levels.size() - levels.size());
  }
  return tree.has_split ? summary + "; some clusters split" : summary;
}

struct Parts {
  bool tracks = false;
  bool dendrogram = false;
};

void draw_path_legend(Svg& svg, Pixel at, const ColoredPath& path, const Hierarchy& tree,
                      Parts parts) {
  if (!path.levels.empty()) {
    at = path.palette.draw_legend(svg, at, fmt::format("Clusters at λ = {}", path.lambda));
  }
  const auto entry = [&](std::string_view dashes, std::string_view text) {
    svg.stroke(segment({at.x - 5, at.y}, {at.x + 6, at.y}), kSoftInk, 1, dashes);
    caption_entry(svg, at, text);
  };
  if (parts.tracks) entry("", "track of a centroid");
  if (!parts.dendrogram) return;
  if (!path.levels.empty()) entry(kDashed, "the coloured level");
  if (tree.forced_root) entry(kDotted, "not joined by the path");
  if (std::ranges::any_of(tree.nodes, &Hierarchy::Node::is_bridged))
    entry(kDotted, "only connects the graph");
  const auto has_range = [](const Clustering* level) { return level->range.has_value(); };
  if (std::ranges::any_of(path.levels, has_range)) {
    svg.stroke(segment({at.x - 5, at.y}, {at.x + 6, at.y}), kProvedColor, kBarWidth);
    caption_entry(svg, at, "proved between the joins");
  }
  if (!std::ranges::all_of(path.levels, has_range)) {
    svg.stroke(segment({at.x, at.y - 3}, {at.x, at.y + 3}), kProvedColor, 1);
    caption_entry(svg, at, "proved at this λ alone");
  }
}

void plot_parts(std::ostream& out, const Model& model, const Path& path, const PlotOptions& options,
                Parts parts) {
  const std::vector<const Clustering*> levels = certified_levels(model, path);
  check_options(model, options);
  for (const Clustering* level : levels) {
    if (parts.tracks) check_centroids(model, *level);
  }
  const Hierarchy tree = make_hierarchy(model, levels, path.islands);
  const Clustering* telling = most_telling_level(levels);
  const std::vector<int> labels = telling ? telling->labels : std::vector<int>(tree.order.size());
  const Palette palette(labels);
  const ColoredPath colored{levels, palette, telling ? telling->lambda : 0};

  const auto names = leaf_names(model.points.rows(), options, parts.tracks ? 60 : 300);
  const Box tree_box = parts.tracks ? dendrogram_box(kScatterBox.right(), kDendrogramWidth, names)
                                    : dendrogram_box(0, kScatterBox.width, names);
  const Box& last = parts.dendrogram ? tree_box : kScatterBox;
  Svg svg = start_page(out, last, options.title.empty() ? "Clustering path" : options.title,
                       summarize(model, path, levels, tree));
  if (parts.tracks) {
    draw_tracks(svg, kScatterBox, model.points, Projection(model.points, options.feature_names),
                colored, options.row_names);
  }
  if (parts.dendrogram) draw_dendrogram(svg, tree_box, tree, colored, names);
  draw_path_legend(svg, legend_corner(last), colored, tree, parts);
  svg.finish();
}

}  // namespace

void check_options(const Model& model, const PlotOptions& options) {
  const auto check = [](const std::vector<std::string>& names, Index count, const char* noun) {
    if (names.empty() || std::ssize(names) == count) return;
    throw InputError(
        fmt::format("there are {} for {}", tally(std::ssize(names), "name"), tally(count, noun)));
  };
  check(options.feature_names, model.points.cols(), "feature");
  check(options.row_names, model.points.rows(), "row");
  const std::vector<int>& places = options.places;
  if (!places.empty() && (std::ssize(places) != model.points.rows() || places[0] < 0 ||
                          !std::ranges::is_sorted(places))) {
    throw InputError("the places of a plot must be one for each row, and rise from 0 or more");
  }
}

}  // namespace detail

void plot_clusters(std::ostream& out, const Model& model, const Clustering& clustering,
                   const PlotOptions& options) {
  using namespace detail;
  validate(model);
  check_belongs(model, clustering);
  check_centroids(model, clustering);
  check_options(model, options);
  if (clustering.certified.size() != clustering.labels.size()) {
    throw InputError("the result does not say for each row whether it is certified");
  }
  const Index unproved =
      std::count(clustering.certified.begin(), clustering.certified.end(), false);
  const std::string summary = fmt::format(
      "{} in {} at λ = {}, {}", tally(model.points.rows(), "row"),
      tally(clustering.clusters, "cluster"), clustering.lambda,
      clustering.status == Status::certified ? "certified" : "a best guess that is not certified");
  Svg svg =
      start_page(out, kScatterBox, options.title.empty() ? "Clusters" : options.title, summary);
  if (options.grid_width > 0) {
    draw_image(svg, kImageBox, model.points, clustering, options.places, options.grid_width);
    return svg.finish();
  }
  const Palette palette(clustering.labels);
  if (options.is_signal) {
    draw_signal(svg, kScatterBox, model.points, clustering, palette, options.feature_names,
                options.places);
    palette.draw_legend(svg, legend_corner(kScatterBox), "Means of the segments");
    return svg.finish();
  }
  const bool crosses =
      draw_clusters(svg, kScatterBox, model.points, Projection(model.points, options.feature_names),
                    clustering, palette, options.row_names);
  Pixel at = palette.draw_legend(svg, legend_corner(kScatterBox), "Clusters");
  if (crosses) {
    draw_cross(svg, at);
    caption_entry(svg, at, "centroid");
  }
  if (unproved > 0) {
    svg.begin_group(dot_style(kInk, false));
    svg.circle(at, 4);
    svg.end_group();
    caption_entry(svg, at, tally(unproved, "row") + " not proved");
  }
  svg.finish();
}

void plot_centroid_paths(std::ostream& out, const Model& model, const Path& path,
                         const PlotOptions& options) {
  detail::plot_parts(out, model, path, options, {.tracks = true});
}

void plot_dendrogram(std::ostream& out, const Model& model, const Path& path,
                     const PlotOptions& options) {
  detail::plot_parts(out, model, path, options, {.dendrogram = true});
}

void plot_path(std::ostream& out, const Model& model, const Path& path,
               const PlotOptions& options) {
  detail::plot_parts(out, model, path, options, {.tracks = true, .dendrogram = true});
}

}  // namespace sonclust
