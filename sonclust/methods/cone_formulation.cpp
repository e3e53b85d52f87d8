#include "sonclust/methods/cone_formulation.hpp"

#include <algorithm>
#include <limits>

#include "base/memory.hpp"
#include "solver/step_rules.hpp"
#include "sonclust/graph/small_dimension.hpp"

namespace sonclust::detail {
namespace {

constexpr int kMostRefinements = 2;
constexpr double kConjugateTolerance = 1e-3;
// A residual in the dual equation acts like a shift of the points. It is refined away unless that
// shift is this far below mu / lambda, the length of a fused edge.
constexpr double kHarmlessShift = 1e-2;

template <class Value>
using PerSlice = std::array<Value, 2 * kMostSlices>;

template <class Scalar>
Cones<Scalar> make_cones(Index count, int size, int dimension, int lanes) {
  const auto vectors = [&] { return Tiles<Scalar>(count, size, lanes); };
  return {Tiles<Scalar>(count, 1, lanes),
          vectors(),
          vectors(),
          {vectors(), vectors()},
          {vectors(), vectors()},
          Tiles<Scalar>(count, dimension + 3, lanes)};
}

template <class Scalar>
const Problem& if_it_fits(const Problem& problem) {
  const double scalars =
      static_cast<double>(problem.edges() + problem.nodes()) * (8.0 * problem.dimension + 14);
  require_memory(scalars * sizeof(Scalar), "the cone program of this graph",
                 Message("use a sparser graph ({} with a small {}), or fewer points",
                         Message::Option{"graph", "knn"}, Message::Option{"knn"}));
  return problem;
}

double longest_edge(const Problem& problem) {
  return with_dimension(problem.dimension, [&](auto d) {
    std::vector<double> y(d);
    double longest = 0;
    for (Index e = 0; e < problem.edges(); ++e) {
      longest = std::max(longest, separation(problem.points, problem.graph.from[e],
                                             problem.graph.to[e], d, y.data()));
    }
    return longest;
  });
}

}  // namespace

template <class Scalar>
ConeFormulation<Scalar>::ConeFormulation(const Problem& problem, Resources& resources,
                                         LinearSolver solver)
    : problem_(if_it_fits<Scalar>(problem)),
      system_(problem.graph, problem.dimension, resources, solver),
      point_sweep_(Sweep<Scalar>::over_nodes(problem.nodes(), problem.dimension,
                                             system_.kernels().lanes, resources.workers)),
      diagonal_(problem.nodes()),
      residual_(problem.points.size()),
      dx_(problem.points.size()) {
  const int d = problem.dimension;
  const int lanes = system_.kernels().lanes;
  edges_ = make_cones<Scalar>(problem.edges(), d + 1, d, lanes);
  points_ = make_cones<Scalar>(problem.nodes(), d + 2, d, lanes);
  ratios_ = Tiles<Scalar>(problem.edges(), 1, lanes);
  start();
}

template <class Scalar>
void ConeFormulation<Scalar>::start() {
  const int d = problem_.dimension;
  const Spread spread = spread_of(problem_);
  total_weight_ = spread.total_weight;
  double total_capacity = 0;
  for (Index e = 0; e < problem_.edges(); ++e) total_capacity += problem_.capacity(e);
  // Splitting the capacities into lambda and w so that sum w = sum r leaves the problem as it is,
  // but gives a shorter central path.
  const double pull = total_capacity / total_weight_;
  const double longest = longest_edge(problem_);
  // The unit does not change the path, only its rounding: the 1 in a point's cone must not swamp
  // the first mu, as it would for a small lambda if the unit were the radius.
  unit_ = std::exp2(std::round(std::log2(std::min(spread.radius, std::sqrt(pull * longest)))));
  lambda_ = pull / unit_;
  const double first_mu = 2 * lambda_ * longest / unit_;

  std::vector<Scalar> y(d);
  for (Index e = 0; e < problem_.edges(); ++e) {
    edges_.weight(e, 0) = problem_.capacity_in<Scalar>(e) / pull;
    edges_.x(e, 0) = first_mu / lambda_;
    edges_.s(e, 0) = lambda_;
    separation(problem_.points, problem_.graph.from[e], problem_.graph.to[e], d, y.data());
    for (int k = 0; k < d; ++k) edges_.x(e, k + 1) = y[k] * (1 / unit_);
  }
  const Scalar s = (Scalar(1.0) + first_mu) / 2.0;
  for (Index i = 0; i < problem_.nodes(); ++i) {
    points_.weight(i, 0) = rounded<Scalar>(problem_.weights[i]);
    points_.x(i, 0) = points_.s(i, 0) = s;
    points_.x(i, d + 1) = s - 1.0;
    points_.s(i, d + 1) = 1.0 - s;
  }
  for (Tiles<Scalar>* tiles : {&edges_.x, &edges_.s, &points_.x, &points_.s}) tiles->pad();
}

template <class Scalar>
template <class Pass>
void ConeFormulation<Scalar>::over_all_cones(const Pass& pass) {
  system_.edge_sweep().run([&](const Slice<Scalar>& slice, Index k) {
    pass(*system_.kernels().edge_cones, edges_, slice, k);
  });
  point_sweep_.run([&](const Slice<Scalar>& slice, Index k) {
    pass(*system_.kernels().point_cones, points_, slice, kMostSlices + k);
  });
}

template <class Scalar>
bool ConeFormulation<Scalar>::factorize() {
  const GraphKernels<Scalar>& kernels = *system_.kernels().graph;
  PerSlice<double> products{};
  system_.edge_sweep().run([&](const Slice<Scalar>& slice, Index k) {
    products[k] = kernels.scale_edges(edges_, slice);
  });
  point_sweep_.run([&](const Slice<Scalar>& slice, Index k) {
    products[kMostSlices + k] = kernels.scale_points(points_, slice);
  });
  mu_ = std::accumulate(products.begin(), products.end(), 0.0) / (2 * total_weight_);
  for (Index i = 0; i < problem_.nodes(); ++i) {
    diagonal_[i] = points_.weight(i, 0) * points_.scaling(i, kInverseEtaSquared);
  }
  return system_.factorize(diagonal_, edges_.weight, edges_.scaling);
}

template <class Scalar>
bool ConeFormulation<Scalar>::solve_newton(double sigma) {
  return solve({0, sigma * mu_});
}

template <class Scalar>
bool ConeFormulation<Scalar>::solve_correction(double sigma) {
  return solve({1, sigma * mu_});
}

template <class Scalar>
bool ConeFormulation<Scalar>::solve(Aim aim) {
  const GraphKernels<Scalar>& kernels = *system_.kernels().graph;
  std::fill(residual_.begin(), residual_.end(), 0.0);
  system_.edge_sweep().accumulate(residual_, [&](const Slice<Scalar>& slice, Index) {
    kernels.begin_edges(edges_, aim, slice);
  });
  point_sweep_.accumulate(residual_, [&](const Slice<Scalar>& slice, Index) {
    kernels.begin_points(points_, aim, slice);
  });
  // Refinement adds to the direction that is already there, so it sees that direction's own
  // rounding; recomputing it from a summed dx would commit the same error again.
  const double harmless = std::max(kHarmlessShift * mu_ / std::max(lambda_, 1.0),
                                   diagonal_boosts<Scalar>()[1] * lambda_);
  double size = std::numeric_limits<double>::infinity();
  for (int round = 0; round <= (system_.is_direct() ? kMostRefinements : 0); ++round) {
    dx_.swap(residual_);
    system_.solve(dx_, kConjugateTolerance);
    std::fill(residual_.begin(), residual_.end(), 0.0);
    system_.edge_sweep().accumulate(residual_, [&](const Slice<Scalar>& slice, Index) {
      kernels.absorb_edges(edges_, aim.direction, dx_.data(), slice);
    });
    point_sweep_.accumulate(residual_, [&](const Slice<Scalar>& slice, Index) {
      kernels.absorb_points(points_, aim.direction, dx_.data(), slice);
    });
    size = residual_size();
    if (!(size > harmless)) break;
  }
  return std::isfinite(size);
}

/// The root-mean-square shift of the points that the residual amounts to.
template <class Scalar>
double ConeFormulation<Scalar>::residual_size() const {
  double sum = 0;
  for (Index i = 0, at = 0; i < problem_.nodes(); ++i) {
    double squared = 0;
    for (int k = 0; k < problem_.dimension; ++k, ++at) {
      squared += high_part(residual_[at]) * high_part(residual_[at]);
    }
    sum += squared / problem_.weight(i);
  }
  return std::sqrt(sum / total_weight_);
}

template <class Scalar>
void ConeFormulation<Scalar>::probe(std::span<const Step> steps, std::span<Position> positions) {
  PerSlice<std::optional<ProbeTotals>> totals;
  over_all_cones([&](const auto& kernels, auto& cones, const auto& slice, Index k) {
    totals[k] = kernels.probe(cones, steps, slice);
  });
  for (std::size_t p = 0; p < steps.size(); ++p) {
    double products = 0;
    double least = std::numeric_limits<double>::infinity();
    for (const auto& total : totals) {
      if (!total) continue;
      products += total->weighted_products[p];
      least = std::min(least, total->least_eigenvalues[p]);
    }
    const double mu = products / (2 * total_weight_);
    positions[p] = {mu, mu > 0 ? least / mu : 0};
  }
}

template <class Scalar>
double ConeFormulation<Scalar>::distance_from_path(Step step) {
  const Position position = position_after(*this, step);
  if (!(position.centrality > 0)) return std::numeric_limits<double>::infinity();
  PerSlice<double> squares{};
  over_all_cones([&](const auto& kernels, auto& cones, const auto& slice, Index k) {
    squares[k] = kernels.squared_deviation(cones, step, position.mu, slice);
  });
  return std::sqrt(std::abs(std::accumulate(squares.begin(), squares.end(), 0.0)));
}

template <class Scalar>
double ConeFormulation<Scalar>::step_to_boundary(Step step) {
  PerSlice<double> inverses{};
  over_all_cones([&](const auto& kernels, auto& cones, const auto& slice, Index k) {
    inverses[k] = kernels.inverse_step(cones, step, slice);
  });
  const double most = *std::max_element(inverses.begin(), inverses.end());
  return most > 0 ? 1 / most : std::numeric_limits<double>::infinity();
}

template <class Scalar>
void ConeFormulation<Scalar>::move(Step step) {
  over_all_cones([&](const auto& kernels, auto& cones, const auto& slice, Index) {
    kernels.move(cones, step, slice);
  });
}

template <class Scalar>
Solution ConeFormulation<Scalar>::solution() const {
  const int d = problem_.dimension;
  Solution solution{{}, problem_.points, std::vector<double>(problem_.edges() * d), {}};
  for (Index i = 0; i < problem_.nodes(); ++i) {
    for (int k = 0; k < d; ++k) solution.x[i * d + k] += points_.x(i, k + 1) * unit_;
  }
  if constexpr (std::is_same_v<Scalar, Extended>) solution.delta_low.resize(solution.delta.size());
  const Scalar to_unit_ball = Scalar(1.0) / lambda_;
  for (Index e = 0; e < problem_.edges(); ++e) {
    for (int k = 0; k < d; ++k) {
      const Scalar delta = edges_.s(e, k + 1) * to_unit_ball;
      solution.delta[e * d + k] = high_part(delta);
      if (!solution.delta_low.empty()) solution.delta_low[e * d + k] = low_part(delta);
    }
  }
  return solution;
}

template <class Scalar>
double ConeFormulation<Scalar>::gap_at(double mu) const {
  return 2 * total_weight_ * mu * unit_ * unit_;
}

template <class Scalar>
std::vector<float> ConeFormulation<Scalar>::openness() {
  system_.edge_sweep().run([&](const Slice<Scalar>& slice, Index) {
    system_.kernels().graph->openness(edges_, ratios_.data(), slice);
  });
  // In units of the start's t / lambda, so that a float has the range.
  std::vector<float> ratios(problem_.edges());
  const double scale = lambda_ * std::min(lambda_, 1.0);
  for (Index e = 0; e < problem_.edges(); ++e) {
    ratios[e] = static_cast<float>(std::min(high_part(ratios_.data()[e]) * scale, 1e38));
  }
  return ratios;
}

template class ConeFormulation<double>;
template class ConeFormulation<Extended>;

}  // namespace sonclust::detail
