#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// The plane in which data is drawn: its own features if there are one or two, and otherwise its
/// first two principal components.
class Projection {
 public:
  /// `names` is empty, or names each feature.
  Projection(const Matrix& points, std::span<const std::string> names);

  /// With one feature, the second coordinate is 0.
  std::array<double, 2> operator()(std::span<const double> point) const;
  const std::string& title(int axis) const { return titles_[axis]; }

 private:
  std::vector<double> mean_;
  Matrix components_;  ///< Two orthonormal rows, or none.
  std::array<std::string, 2> titles_;
};

}  // namespace sonclust::detail
