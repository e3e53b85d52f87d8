#include <cblas.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>

#include "solver/library_threads.hpp"
#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {
namespace {

constexpr Index kTile = 128;
constexpr int kRun = 16;

/// Centred points, for which floor(a) + floor(b) - 2 a.b, however it is rounded, is less than
/// the squared distance as measured.
struct Bounds {
  Matrix centered;
  std::vector<double> floors;
};

Bounds make_bounds(const Matrix& points) {
  const Index features = points.cols();
  std::vector<double> mean(features);
  for (Index p = 0; p < points.rows(); ++p) {
    for (Index c = 0; c < features; ++c) {
      mean[c] += points(p, c) / static_cast<double>(points.rows());
    }
  }
  // The centring, the norms, the product and the measured distance each err by at most a few
  // roundings for each feature, relative to |a|^2 + |b|^2.
  const double slack =
      4 * static_cast<double>(features + 4) * std::numeric_limits<double>::epsilon();
  Bounds bounds{points, std::vector<double>(points.rows())};
  for (Index p = 0; p < points.rows(); ++p) {
    for (Index c = 0; c < features; ++c) bounds.centered(p, c) -= mean[c];
    bounds.floors[p] = (1 - slack) * squared_distance(points.row(p).data(), mean.data(), features) -
                       std::numeric_limits<double>::min();
  }
  return bounds;
}

/// Whether any of a run of sums is below the limit. Compilers vectorise an "or" of sign bits, where
/// they would not a comparison.
bool any_below(const double* products, const double* floors, double limit) {
  std::uint64_t signs = 0;
#pragma GCC unroll 4
  for (int k = 0; k < kRun; ++k)
    signs |= std::bit_cast<std::uint64_t>(products[k] + floors[k] - limit);
  return signs >> 63 != 0;
}

/// Offers the tile of points from `first_other` to the tile of lists from `first`.
void search_tile(const PointSet& points, const Bounds& bounds, int first, int first_other,
                 NeighborLists& lists) {
  const auto height = static_cast<int>(std::min<Index>(kTile, points.size() - first));
  const auto width = static_cast<int>(std::min<Index>(kTile, points.size() - first_other));
  const auto features = static_cast<blasint>(bounds.centered.cols());
  std::array<double, kTile * kTile> products;
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, height, width, features, -2,
              bounds.centered.row(first).data(), features, bounds.centered.row(first_other).data(),
              features, 0, products.data(), kTile);
  const double* floors = bounds.floors.data() + first_other;
  for (int p = first; p < first + height; ++p) {
    const std::span<Neighbor> list = lists.of(p);
    const double* product = products.data() + (p - first) * kTile;
    double limit = list.back().squared_distance - bounds.floors[p];
    for (int start = 0; start < width; start += kRun) {
      if (start + kRun <= width && !any_below(product + start, floors + start, limit)) continue;
      for (int k = start; k < std::min(start + kRun, width); ++k) {
        const int q = first_other + k;
        if (product[k] + floors[k] >= limit || q == p) continue;
        offer(list, {points.squared_distance(p, q), q, points.rows[q]});
        limit = list.back().squared_distance - bounds.floors[p];
      }
    }
  }
}

}  // namespace

void search_by_products(const PointSet& points, NeighborLists& lists, Workers& workers) {
  const SerialLibraries serial;
  const Bounds bounds = make_bounds(points.coordinates);
  const Index tiles = (points.size() + kTile - 1) / kTile;
  workers.run(tiles, [&](Index tile) {
    // A tile's own points come first: they are likely to be near, and so tighten the limits.
    for (Index step = 0; step < tiles; ++step) {
      search_tile(points, bounds, static_cast<int>(tile * kTile),
                  static_cast<int>((tile + step) % tiles * kTile), lists);
    }
  });
}

}  // namespace sonclust::detail
