#pragma once

#include <optional>
#include <vector>

#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

/// The centroids of one partition as lambda varies. They move smoothly until two neighbours meet.
/// Whether each part holds together is another question, which only the rows can answer.
class ContractedPath {
 public:
  /// The centroids at one lambda, node by node.
  struct Point {
    double lambda = 0;
    std::vector<Extended> x;
  };

  /// The problem has a node for each part.
  ContractedPath(Problem contracted, Run& run) : problem_(std::move(contracted)), run_(run) {}

  const Problem& problem() const { return problem_; }

  /// Newton's method, from the line through two known points. Returns nothing if neighbours
  /// collide.
  std::optional<Point> point_at(double lambda, const Point& one, const Point& other);

  /// Follows the path up from a point, and returns a lambda that is short of the next meeting by at
  /// most this share of itself.
  double approach_meeting(Point start, double share);

 private:
  double secant_meeting(const Point& earlier, const Point& later) const;

  Problem problem_;
  Run& run_;
};

}  // namespace sonclust::detail
