#include "sonclust/model/diffusion_graph.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "base/table_summary.hpp"
#include "sonclust/graph/vectors.hpp"
#include "sonclust/model/basin_edges.hpp"
#include "sonclust/model/canonical.hpp"
#include "sonclust/model/principal_axes.hpp"

namespace sonclust::detail {
namespace {

// The constants of this rule are part of a released model, and were chosen on the tuned two thirds
// of the wide sets of benchmarks/quality.py.

/// The automatic graph is the better one for so few columns, or a surface of so few dimensions.
constexpr Index kFewColumns = 4;
constexpr double kFewDimensions = 3;
/// With the lift, this fills one strip of a FloatRows.
constexpr Index kAxesKept = 63;
/// The height of the lift, over the length of the median point.
constexpr double kLift = 0.5;
/// Rounding one cell the other way would change every later step a little, so the grid is coarse.
constexpr double kCoarseningOfGrid = 256;

/// The distinct rows on their principal axes, and what a sample of them shows.
struct Survey {
  Matrix axes;
  std::vector<int> point_of_row;
  PointSet sample;
  NeighborLists lists;  ///< Within the sample.
};

Survey survey(const Matrix& data, Workers& workers) {
  Canonical canonical = canonical_form(data, workers, kCoarseningOfGrid);
  Matrix axes = principal_coordinates(std::exchange(canonical.points, {}), workers);
  // The canonical order is that of a hash, so the first points are a random sample.
  const auto sampled = static_cast<int>(std::min(axes.rows(), kMostSampledRows));
  PointSet sample = make_point_set(axes, singletons(sampled).labels);
  NeighborLists lists = nearest_neighbors(sample, auto_neighbors(sampled), workers);
  return {std::move(axes), std::move(canonical.point_of_row), std::move(sample), std::move(lists)};
}

/// In d dimensions, j log(r_(j+1) / r_j) is exponential with the mean 1 / d, if r_j is the distance
/// to the j-th neighbour. A quantile gives that mean in spite of the leaps between small groups.
bool has_dimension_under(double bound, const PointSet& points, const NeighborLists& lists) {
  double long_steps = 0;
  for (int p = 0; p < points.size(); ++p) {
    const std::span<const Neighbor> list = lists.of(p);
    for (int j = 1; j < std::ssize(list); ++j) {
      const double step = j * std::log(list[j].squared_distance / list[j - 1].squared_distance) / 2;
      long_steps += step > 1 / bound ? 1 : 0;
    }
  }
  return long_steps > points.size() * (lists.count() - 1.0) / std::numbers::e;
}

/// A little noise in many columns makes near neighbours look as if they had many dimensions. So
/// this takes a few points, on the first axes alone, if those hold nearly all the variance. Round
/// clusters fill such a space, and a curve or a surface does not.
bool is_noisy_surface(const Matrix& axes, Workers& workers) {
  constexpr Index kSparseSample = 256;
  constexpr double kShareOfFirstAxes = 0.9;
  Matrix first(std::min(axes.rows(), kSparseSample), static_cast<Index>(kFewDimensions));
  double share = 0;  // A mean over the points, so that a far one does not decide it.
  for (Index p = 0; p < first.rows(); ++p) {
    std::copy_n(axes.row(p).begin(), std::min(first.cols(), axes.cols()), first.row(p).begin());
    const double all = squared_length(axes.row(p).data(), axes.cols());
    share += all > 0 ? squared_length(first.row(p).data(), first.cols()) / all : 1;
  }
  if (share < kShareOfFirstAxes * static_cast<double>(first.rows())) return false;
  const PointSet points = make_point_set(first, singletons(static_cast<int>(first.rows())).labels);
  return has_dimension_under(kFewDimensions - 0.5, points,
                             nearest_neighbors(points, auto_neighbors(points.size()), workers));
}

bool shows_few_dimensions(const Survey& found, Workers& workers) {
  return found.lists.count() <= kFewColumns ||  // Such short lists can show no more.
         has_dimension_under(kFewDimensions, found.sample, found.lists) ||
         is_noisy_surface(found.axes, workers);
}

/// The factor and the variance of one axis, once it is faded.
struct Fading {
  Index axis = 0;
  double factor = 0;
  double variance = 0;
};

/// An axis of noise tells as much of a point as any other, but nothing of its neighbours. So each
/// axis is multiplied by a^(3/4), where a regresses the mean of a neighbourhood on the point.
/// Returns the axes that have the most variance left. Each point counts as if its length were 1.
std::vector<Fading> fade_axes(const Survey& found) {
  const Matrix& x = found.sample.coordinates;
  const Index d = x.cols();
  std::vector<double> inverse_lengths(x.rows());
  for (Index p = 0; p < x.rows(); ++p) {
    const double length = std::sqrt(squared_length(x.row(p).data(), d));
    inverse_lengths[p] = length > 0 ? 1 / length : 0;
  }
  std::vector<double> squares(d);
  std::vector<double> products(d);
  std::vector<double> sum(d);
  for (Index p = 0; p < x.rows(); ++p) {
    for (Index c = 0; c < d; ++c) sum[c] = x(p, c) * inverse_lengths[p];
    for (const auto& [squared, q, row] : found.lists.of(p)) {
      for (Index c = 0; c < d; ++c) sum[c] += x(q, c) * inverse_lengths[q];
    }
    for (Index c = 0; c < d; ++c) {
      const double own = x(p, c) * inverse_lengths[p];
      squares[c] += own * own;
      products[c] += own * sum[c];
    }
  }
  std::vector<Fading> fadings;
  for (Index c = 0; c < d; ++c) {
    // The point itself is in the sum, so 1 is what an axis of pure noise gives.
    const double agreement = squares[c] > 0 ? std::max(products[c] / squares[c], 1.0) : 1;
    const double share = agreement / (found.lists.count() + 1);
    const double factor = std::sqrt(share * std::sqrt(share));
    fadings.push_back({c, factor, factor * factor * squares[c]});
  }
  std::ranges::stable_sort(fadings, std::greater{}, &Fading::variance);
  fadings.resize(std::min(d, kAxesKept));
  return fadings;
}

/// Fades the axes, adds a constant coordinate, and scales each point to length 1. Far from the
/// centre that compares directions, as the cosine does; but it also keeps a central group together.
Matrix lift_to_sphere(const Matrix& axes, std::span<const Fading> fadings) {
  const Index d = std::ssize(fadings);
  Matrix lifted(axes.rows(), d + 1);
  std::vector<double> squares(axes.rows());
  for (Index p = 0; p < axes.rows(); ++p) {
    for (Index c = 0; c < d; ++c) lifted(p, c) = fadings[c].factor * axes(p, fadings[c].axis);
    squares[p] = squared_length(lifted.row(p).data(), d);
  }
  const double middle = median_of(std::move(squares));
  for (Index p = 0; p < axes.rows(); ++p) {
    lifted(p, d) = middle > 0 ? kLift * std::sqrt(middle) : 1;
    const double factor = 1 / std::sqrt(squared_length(lifted.row(p).data(), d + 1));
    for (double& coordinate : lifted.row(p)) coordinate *= factor;
  }
  return lifted;
}

AutoGraph build(Survey found, std::span<const double> weights, const GivenLists& given,
                Workers& workers) {
  AutoGraph graph = find_neighborhoods(lift_to_sphere(found.axes, fade_axes(found)),
                                       std::move(found.point_of_row), given, workers);
  graph.kind = GraphKind::diffusion;
  graph.axes = select_rows(std::exchange(found.axes, {}), graph.points.rows);
  if (graph.points.size() == 1) return graph;
  graph.pairs =
      basin_edges(graph.points, graph.lists, find_basins(graph.lists, graph.axes, workers),
                  point_weights(graph, weights), workers);
  return graph;
}

}  // namespace

AutoGraph make_diffusion_graph(const Matrix& data, std::span<const double> weights,
                               const GivenLists& given, Workers& workers) {
  return build(survey(data, workers), weights, given, workers);
}

bool has_few_dimensions(const Matrix& data, Workers& workers) {
  return data.cols() <= kFewColumns || shows_few_dimensions(survey(data, workers), workers);
}

AutoGraph make_best_graph(const Matrix& data, std::span<const double> weights,
                          const GivenLists& given, Workers& workers) {
  if (data.cols() > kFewColumns) {
    Survey found = survey(data, workers);
    if (!shows_few_dimensions(found, workers))
      return build(std::move(found), weights, given, workers);
  }
  AutoGraph graph = make_auto_graph(data, given, workers);
  // Its edges uphill would cross the gaps between groups that are smaller than a neighbourhood.
  int with_gap = 0;
  for (int p = 0; p < graph.points.size(); ++p) {
    with_gap += std::ssize(graph.lists.before_gap(p)) < graph.lists.count() ? 1 : 0;
  }
  if (2 * with_gap <= graph.points.size()) return graph;
  return make_diffusion_graph(data, weights, given, workers);
}

}  // namespace sonclust::detail
