#include "solver/general/embedding.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <functional>
#include <limits>
#include <utility>

#include "socp/cone.hpp"
#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// The error allowed in d1, and in d1 + d2, as shares of the residual that belongs with this mu.
constexpr double kErrorOfFirst = 1e-2;
constexpr double kErrorOfBoth = 1e-4;
// The least mu of a cold start and of a warm one; and a warm one's mu over distance^1.5, which
// benchmarks/cone_resolves.py measures.
constexpr double kLeastStart = 1.0 / 64;
constexpr double kLeastWarmMu = 1e-12;
constexpr double kWarmShare = 0.03;
constexpr double kNodesPerUnitOfDual = 1000;
constexpr double kGainOfKappa = 100;  // On tau. A proof needs far more.
// A corrector leaves alone the eigenvalues within this factor of its target.
constexpr double kSpread = 4;
constexpr int kSharesTried = 3;

/// The mean amount by which the origin violates a row that it does violate. Scaling makes the
/// largest such amount 1, and where most are far smaller, as a network's loads are, slacks of 1
/// would hide the constraints for dozens of iterations.
double typical_violation(const StandardForm& form) {
  double sum = 0;
  int count = 0;
  const auto add = [&](int node, double violation) {
    if (node < form.layout.variables || !(violation > kRoundedZero)) return;
    sum += std::min(violation, 1.0);
    ++count;
  };
  for_each_node(form.layout.free, [&](int node) { add(node, std::abs(form.q[node])); });
  for_each_node(form.layout.linear, [&](int node) { add(node, -form.q[node]); });
  return count > 0 ? std::max(sum / count, kLeastStart) : 1;
}

/// out = the vector with v's eigenvectors, whose eigenvalues v0 +- |v1| have gone through `map`.
/// `out` may be `v`.
template <class Vector, class Map>
void map_eigenvalues(Vector v, const Map& map, Vector out) {
  const double radius = std::sqrt(tail_dot(v, v));
  const double along = map(v[0] + radius);
  const double against = map(v[0] - radius);
  const double share = radius > 0 ? (along - against) / (2 * radius) : 0;
  for (std::size_t k = 1; k < v.size(); ++k) out[k] = share * v[k];
  out[0] = (along + against) / 2;
}

/// The least a[k] / b[k], or 0. It has no branch, since one would often be guessed wrong.
double least_ratio(const double* a, const double* b, int count) {
  Lanes lanes{};
  int k = 0;
  for (; k + kLanes <= count; k += kLanes) {
    const Lanes ratios = four_at(a + k).lanes / four_at(b + k).lanes;
    lanes = ratios < lanes ? ratios : lanes;
  }
  double least = std::min({lanes[0], lanes[1], lanes[2], lanes[3]});
  for (; k < count; ++k) least = std::min(least, a[k] / b[k]);
  return least;
}

Layout with_tau(Layout layout) {
  layout.linear.push_back({layout.nodes++, 1});
  return layout;
}

double count_cones(const Layout& layout) {
  auto count = static_cast<double>(layout.cones.size());
  for (const Range range : layout.linear) count += range.size;
  return count;
}

}  // namespace

Embedding::Embedding(const StandardForm& form, NewtonForm newton_form)
    : form_(form),
      system_(form, newton_form),
      layout_(with_tau(form.layout)),
      degree_(count_cones(layout_)),
      scaling_(layout_),
      residual_(form.layout.nodes),
      g_(layout_.nodes),
      stiffness_(form) {
  for (Pair* pair : {&point_, &first_, &second_, &third_, &trial_}) {
    pair->y.resize(layout_.nodes);
    pair->t.resize(layout_.nodes);
  }
}

void Embedding::load_form(Workers& workers) {
  system_.load(form_, workers);
  stiffness_.forget();
  residual_per_mu_ = 0;
  std::fill(point_.y.begin(), point_.y.end(), 0);
  std::fill(point_.t.begin(), point_.t.end(), 0);
  point_.y.back() = 1;
}

void Embedding::start(Workers& workers) {
  load_form(workers);
  const double primal = typical_violation(form_);
  // Multipliers add up along chains of constraints, so in a large program they outgrow the costs.
  // Too large a start costs an iteration or two, and too small a one can double their number.
  const double dual = std::max(1.0, layout_.nodes / kNodesPerUnitOfDual);
  const double mu = first_kappa_ = point_.t.back() = primal * dual;
  const auto set = [&](int node, double offset) {
    point_.t[node] = node < layout_.variables ? std::max(dual, offset)
                     : offset > 1             ? offset
                                              : primal;
    point_.y[node] = mu / point_.t[node];
  };
  // A loose inequality starts with the slack that it has at the origin.
  for_each_node(form_.layout.linear, [&](int node) { set(node, form_.q[node]); });
  for (const Range cone : layout_.cones) set(cone.first, 0);
}

// With t = M y + q, the distance to the nearest complementary point shows how far the solution has
// moved. Too small a mu would leave the iterates stuck at the boundary, wherever a constraint has
// to become active or inactive.
bool Embedding::start_near(std::span<const double> y, Workers& workers) {
  load_form(workers);
  std::copy(y.begin(), y.end(), point_.y.begin());
  compute_residual();
  if (!std::isfinite(norm(y) + norm(residual_))) return false;
  double distance = 0;
  for_each_node(layout_.free, [&](int k) {
    distance = std::max(distance, std::abs(std::exchange(residual_[k], 0)));
  });
  std::transform(residual_.begin(), residual_.end(), point_.t.begin(), std::negate());
  centre(0);
  for (std::size_t k = 0; k < y.size(); ++k)
    distance = std::max(distance, std::abs(point_.y[k] - y[k]));
  centre(std::clamp(kWarmShare * distance * std::sqrt(distance), kLeastWarmMu, 1.0));
  return true;
}

/// Moves each pair to the one on the central path that has the same difference y - t. With mu = 0,
/// that is the nearest complementary pair.
void Embedding::centre(double mu) {
  // The positive root of y^2 - difference y = mu, in a form that does not cancel.
  const auto y_for = [&](double difference) {
    const double root = std::sqrt(difference * difference + 4 * mu);
    return difference >= 0 ? (difference + root) / 2 : 2 * mu / (root - difference);
  };
  for_each_node(form_.layout.linear, [&](int k) {
    const double difference = point_.y[k] - point_.t[k];
    point_.y[k] = y_for(difference);
    point_.t[k] = y_for(-difference);
  });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto difference = cone(g_);
    std::ranges::transform(cone(point_.y), cone(point_.t), difference.begin(), std::minus());
    map_eigenvalues(difference, y_for, cone(point_.y));
    map_eigenvalues(
        difference, [&](double value) { return y_for(-value); }, cone(point_.t));
  });
  first_kappa_ = point_.t.back() = mu;
}

double Embedding::rough_gap(double mu) const {
  if (point_.t.back() > kGainOfKappa * first_kappa_ * tau()) return 0;
  const auto terms = Eigen::ArrayXd::Map(form_.q.data(), form_.layout.nodes) *
                     Eigen::ArrayXd::Map(point_.y.data(), form_.layout.nodes);
  return mu * degree_ / tau() / (tau() + terms.abs().sum());
}

double Embedding::largest_residual() {
  compute_residual();
  return largest_finite(residual_) / tau();
}

void Embedding::compute_scaling() {
  for_each_node(layout_.linear,
                [&](int k) { scaling_.eta[k] = std::sqrt(point_.t[k] / point_.y[k]); });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto scalars =
        nt_scaling(cone(point_.t), cone(point_.y), cone(scaling_.n), cone(scaling_.v));
    cone(scaling_.eta)[0] = scalars.eta;
    cone(scaling_.det_v)[0] = scalars.det_v;
  });
}

SONCLUST_WIDE void Embedding::compute_residual() {
  multiply_symmetric(form_.lower, form_.diagonal, y().first(residual_.size()), residual_);
  const double tau = this->tau();
  const auto finish = [&](int first, int end, double sign) {
    for (int k = first; k < end; ++k) {
      residual_[k] = point_.t[k] - sign * residual_[k] - form_.q[k] * tau;
    }
  };
  finish(0, layout_.variables, 1);
  finish(layout_.variables, form_.layout.nodes, -1);
}

bool Embedding::factorize() {
  compute_scaling();
  compute_residual();
  mu_ = dot(point_.y, point_.t) / degree_;
  if (residual_per_mu_ == 0)
    residual_per_mu_ = std::max(norm(residual_), std::min(1.0, mu_ / kLeastStart)) / mu_;
  return system_.factorize(scaling_, t().first(residual_.size()), residual_, mu_ * degree_,
                           stiffness_.at(y(), t(), tau()));
}

// The point itself nearly solves the linearised equations, so a direction is split into growth of
// the whole point, by theta = dtau / tau, and a remainder. The equation of kappa then has no P in
// it and nothing that cancels, and regularisation touches only the remainder, which is small.
// `target_sum` is the sum of the heads of the right side that g_ stands for.
SONCLUST_WIDE bool Embedding::solve_for(Pair& direction, double share, double target_sum,
                                        bool continues) {
  const double tolerance = (continues ? kErrorOfBoth : kErrorOfFirst) * residual_per_mu_ * mu_;
  const NewtonSystem::Side side{std::span(g_).first(residual_.size()), share,
                                target_sum + share * mu_ * degree_, tolerance, continues};
  if (!system_.solve(side, solution_)) return false;
  const double theta = solution_.theta;
  for (std::size_t k = 0; k < residual_.size(); ++k) {
    direction.y[k] = solution_.dy[k] + theta * point_.y[k];
    direction.t[k] = solution_.dt[k] - theta * point_.t[k];
  }
  direction.y.back() = theta * tau();
  direction.t.back() = g_.back() - theta * point_.t.back();
  return true;
}

// g = W (v \ r) is sigma mu y^-1 - t for this right side r.
bool Embedding::solve_newton(double sigma) {
  const double target = sigma * mu_;
  for_each_node(layout_.linear, [&](int k) { g_[k] = target / point_.y[k] - point_.t[k]; });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto y = cone(point_.y);
    const auto t = cone(point_.t);
    const auto g = cone(g_);
    const double factor = sigma == 0 ? 0 : target / determinant(y);
    g[0] = factor * y[0] - t[0];
    for (std::size_t k = 1; k < g.size(); ++k) g[k] = -factor * y[k] - t[k];
  });
  return solve_for(first_, 1 - sigma, (sigma - 1) * mu_ * degree_, false);
}

/// Replaces the right side r in a cone of g_ by W (v \ r), and returns the head of r.
template <class Cone>
double Embedding::answer_in_cone(Cone cone) {
  const auto g = cone(g_);
  const double head = g[0];
  jordan_divide(g, cone(scaling_.v), cone(scaling_.det_v)[0], g);
  apply_scaling(cone(scaling_.n), cone(scaling_.eta)[0], g, g);
  return head;
}

bool Embedding::solve_correction(double sigma) {
  const double target = sigma * mu_;
  double target_sum = 0;
  for_each_node(layout_.linear, [&](int k) {
    const double right = target - first_.y[k] * first_.t[k];
    target_sum += right;
    g_[k] = right / point_.y[k];
  });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto n = cone(scaling_.n);
    const double eta = cone(scaling_.eta)[0];
    const auto g = cone(g_);
    apply_scaling(n, -eta, cone(first_.y), cone(trial_.y));
    apply_inverse_scaling(n, eta, cone(first_.t), g);
    jordan_product(cone(trial_.y), g, g);
    g[0] += target;
    target_sum += answer_in_cone(cone);
  });
  return solve_for(second_, -sigma, target_sum, true);
}

double Embedding::correct_centrality(double length, double sigma, double boundary) {
  combine(1, {length, length}, trial_);
  const double least = sigma * mu_ / kSpread;
  const double most = sigma * mu_ * kSpread;
  // The largest eigenvalues block nothing, so they are not pressed hard.
  const auto change_of = [&](double eigenvalue) {
    return std::max(std::clamp(eigenvalue, least, most) - eigenvalue, -most) / length;
  };
  double target_sum = 0;
  for_each_node(layout_.linear, [&](int k) {
    const double right = change_of(trial_.y[k] * trial_.t[k]);
    target_sum += right;
    g_[k] = right / point_.y[k];
  });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto g = cone(g_);
    apply_scaling(cone(scaling_.n), cone(scaling_.eta)[0], cone(trial_.y), cone(trial_.y));
    apply_inverse_scaling(cone(scaling_.n), cone(scaling_.eta)[0], cone(trial_.t), g);
    jordan_product(cone(trial_.y), g, g);
    map_eigenvalues(g, change_of, g);
    target_sum += answer_in_cone(cone);
  });
  if (!solve_for(third_, 0, target_sum, true)) return boundary;
  double best_share = 0;
  double share = 1;
  for (int k = 0; k < kSharesTried && boundary < length; ++k, share /= 2) {
    combine(0, {1, 1}, trial_);
    add_multiple(share, third_.y, trial_.y);
    add_multiple(share, third_.t, trial_.t);
    const double longest = longest_step_along(trial_);
    if (longest > boundary) {
      boundary = longest;
      best_share = share;
    } else if (best_share > 0) {
      break;
    }
  }
  add_multiple(best_share, third_.y, second_.y);
  add_multiple(best_share, third_.t, second_.t);
  return boundary;
}

SONCLUST_WIDE void Embedding::combine(double of_point, Step step, Pair& out) const {
  const Pair& second = step.second == 0 ? first_ : second_;
  for (const auto half : {&Pair::y, &Pair::t}) {
    const double* point = (point_.*half).data();
    const double* d1 = (first_.*half).data();
    const double* d2 = (second.*half).data();
    double* sum = (out.*half).data();
    for (int k = 0; k < layout_.nodes; ++k) {
      sum[k] = of_point * point[k] + (step.first * d1[k] + step.second * d2[k]);
    }
  }
}

const Embedding::Pair& Embedding::reach(Step step) {
  if (step.first == 0 && step.second == 0) return point_;
  combine(1, step, trial_);
  return trial_;
}

/// Calls visit(y . t, the smaller eigenvalue of v o v) for each cone. The eigenvalue is -1 outside.
template <class Visit>
void Embedding::for_each_product(const Pair& pair, const Visit& visit) const {
  for_each_node(layout_.linear, [&](int k) {
    const double product = pair.y[k] * pair.t[k];
    visit(product, pair.y[k] > 0 && pair.t[k] > 0 ? product : -1);
  });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto y = cone(pair.y);
    const auto t = cone(pair.t);
    const double product = y[0] * t[0] + tail_dot(y, t);
    const double det_y = determinant(y);
    const double det_t = determinant(t);
    const bool inside = y[0] > 0 && t[0] > 0 && det_y > 0 && det_t > 0 && product > 0;
    visit(product, inside ? smallest_eigenvalue(product, det_y * det_t) : -1);
  });
}

void Embedding::probe(std::span<const Step> steps, std::span<Position> positions) {
  for (std::size_t k = 0; k < steps.size(); ++k) {
    double sum = 0;
    double least = kInfinity;
    for_each_product(reach(steps[k]), [&](double product, double eigenvalue) {
      sum += product;
      least = std::min(least, eigenvalue);
    });
    positions[k] = {sum / degree_, least > 0 ? least * degree_ / sum : -1};
  }
}

double Embedding::distance_from_path(Step step) {
  const Pair& pair = reach(step);
  const double mu = dot(pair.y, pair.t) / degree_;
  double sum = 0;
  for_each_product(pair, [&](double product, double eigenvalue) {
    const double below = eigenvalue / mu - 1;
    const double above = (2 * product - eigenvalue) / mu - 1;
    sum += eigenvalue > 0 ? below * below + (eigenvalue == product ? 0 : above * above) : kInfinity;
  });
  return std::sqrt(sum);
}

double Embedding::step_to_boundary(Step step) {
  if (step.first == 1 && step.second == 0) return longest_step_along(first_);
  combine(0, step, trial_);
  return longest_step_along(trial_);
}

SONCLUST_WIDE double Embedding::longest_step_along(const Pair& direction) const {
  double inverse = 0;
  for (const auto half : {&Pair::y, &Pair::t}) {
    const std::vector<double>& from = point_.*half;
    const std::vector<double>& along = direction.*half;
    for (const Range range : layout_.linear) {
      inverse =
          std::max(inverse, -least_ratio(&along[range.first], &from[range.first], range.size));
    }
    for_each_cone(layout_.cones, [&](auto cone) {
      inverse = std::max(inverse, inverse_step_to_boundary(cone(from), cone(along)));
    });
  }
  return inverse > 0 ? 1 / inverse : kInfinity;
}

void Embedding::move(Step step) {
  if (&reach(step) == &trial_) std::swap(point_, trial_);
}

}  // namespace sonclust::detail::general
