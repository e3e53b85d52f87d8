#pragma once

#include <span>
#include <string>
#include <vector>

#include <sonclust/cluster.hpp>

#include "report/svg.hpp"

namespace sonclust::detail {

/// A colour and a shape for each cluster. The colours are Okabe and Ito's, which stay apart for
/// colour-blind readers, and the shapes stay apart in a grey print.
class Marks {
 public:
  /// If colours must be shared, they go to clusters whose means lie far apart.
  Marks(const Matrix& points, const Clustering& clustering);

  /// The clusters, largest first.
  std::span<const int> by_size() const { return by_size_; }
  Color color(int cluster) const;
  /// Path data for a shape with about the area of a circle of this radius.
  std::string shape(int cluster, Pixel centre, double radius) const;

 private:
  struct Mark {
    int color = -1;  // A single row among many clusters has none, and is grey.
    int shape = 0;
  };

  std::vector<int> by_size_;
  std::vector<Mark> marks_;
};

/// Such as "#0072b2".
std::string to_hex(Color color);

/// From blue through white to brown, for a value that is so many standard deviations from the mean.
Color diverging_color(double deviations);
/// It is at its darkest from this many on.
inline constexpr double kDarkestDeviations = 2.5;

}  // namespace sonclust::detail
