#include "sonclust/stages/contracted_path.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/stages/polish.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

auto ContractedPath::point_at(double lambda, const Point& one, const Point& other)
    -> std::optional<Point> {
  run_.workers().checkpoint();
  const double share =
      one.lambda == other.lambda ? 0 : (lambda - one.lambda) / (other.lambda - one.lambda);
  Solution solution{singletons(problem_.nodes()), one.x, std::vector<double>(problem_.size()), {}};
  for (std::size_t at = 0; at < one.x.size(); ++at)
    solution.x[at] += share * (other.x[at] - one.x[at]);
  problem_.strength.set_lambda(lambda);
  if (!polish(problem_, solution, Finish::ordinary, 0, run_)) return std::nullopt;
  return Point{lambda, std::move(solution.x)};
}

/// The distance in lambda from `later` to where the line through the two points first closes an
/// edge.
double ContractedPath::secant_meeting(const Point& earlier, const Point& later) const {
  const int d = problem_.dimension;
  std::vector<double> was(d);
  std::vector<double> is(d);
  double soonest = HUGE_VAL;
  for (Index e = 0; e < problem_.edges(); ++e) {
    separation(earlier.x, problem_.graph.from[e], problem_.graph.to[e], d, was.data());
    const double length =
        separation(later.x, problem_.graph.from[e], problem_.graph.to[e], d, is.data());
    const double loss = sum_over(d, [&](int k) { return was[k] * (is[k] / length); }) - length;
    if (loss > 0) soonest = std::min(soonest, length / loss);
  }
  return soonest * (later.lambda - earlier.lambda);
}

double ContractedPath::approach_meeting(Point start, double share) {
  Point earlier = start;
  Point later = std::move(start);
  double step = tuning::kFirstStepAlongPath * later.lambda;
  for (int tries = 0;
       tries < tuning::kMostStepsAlongPath && later.lambda + step < tuning::kLargestLambda;
       ++tries) {
    std::optional<Point> next = point_at(later.lambda + step, earlier, later);
    if (!next) {
      if (step < share * later.lambda) break;
      step /= 4;
      continue;
    }
    earlier = std::exchange(later, std::move(*next));
    const double ahead = secant_meeting(earlier, later);
    if (ahead < share * later.lambda) break;
    // The error of a secant, as a share of its step, shrinks with the distances.
    const double doubt = std::min(tuning::kMostDoubt, (ahead + step) / later.lambda);
    step = std::min({ahead - std::max(doubt * ahead, share * later.lambda / 2),
                     tuning::kGrowthAlongPath * step, tuning::kLongestStride * later.lambda});
  }
  return later.lambda;
}

}  // namespace sonclust::detail
