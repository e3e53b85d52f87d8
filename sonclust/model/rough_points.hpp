#pragma once

#include <vector>

#include "base/workers.hpp"
#include "sonclust/kernels/row_kernels.hpp"
#include "sonclust/model/point_set.hpp"

namespace sonclust::detail {

/// Points in single precision, in tiles of near ones, from which distances are bounded from below.
///
/// They are centred and scaled by what is typical of them, so that a few far ones cost the rest no
/// digits, and clamped to a box whose squares a float holds. Clamping only shortens distances.
class RoughPoints {
 public:
  RoughPoints(const Matrix& points, Workers& workers);

  Index tiles() const { return std::ssize(offsets_) / kPointsInTile; }
  Index features() const { return features_; }
  /// The point in a place, of which each tile has kPointsInTile; -1 past the last.
  int point(Index place) const { return place < std::ssize(order_) ? order_[place] : -1; }
  const float* row(Index place) const { return &rows_[place * features_]; }
  const float* tile(Index t) const { return &tiles_[t * kPointsInTile * features_]; }
  const float* offsets(Index t) const { return &offsets_[t * kPointsInTile]; }
  /// The corners of a box around the tile.
  const float* low(Index t) const { return &boxes_[2 * t * features_]; }
  const float* high(Index t) const { return low(t) + features_; }

  /// What the kernels must compare with, so as to miss no point within some distance of a query.
  struct Limits {
    float of_box = 0;
    float of_points = 0;
  };
  Limits limits(Index place, double squared_distance) const;

 private:
  void fill_tile(Index t, const std::vector<float>& unordered);

  Index features_;
  double scale_ = 1;
  double slack_;
  std::vector<int> order_;
  std::vector<float> rows_;
  std::vector<float> tiles_;
  std::vector<double> squares_;  // Of each point's length.
  std::vector<float> offsets_;   // A little under half of that.
  std::vector<float> boxes_;
};

}  // namespace sonclust::detail
