#include "solver/general/newton_system.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kMostRefinements = 12;
constexpr int kSlowStepsAllowed = 4;
constexpr double kSlowStep = 0.7;  // Leaves more than this share of the error.

// Shares of a node's stiffness. Nothing but its floor keeps a free node's pivot from 0. Eliminating
// it there costs rounding errors of epsilon / floor, so the root of epsilon is where the two errors
// meet. Its shift keeps the steps short in directions that the equations leave open.
constexpr double kFreeFloor = 1e-8;
constexpr double kFreeShift = 1e-10;
constexpr double kLinearFloor = 1e-13;
// Any lower, and pivots of the wrong sign spoil the last steps on the benchmark set `power`.
constexpr double kConeFloor = 1e-11;
constexpr double kShareOfTerms = 1e-15;
// A solve that continues another has a tight tolerance, and may miss it by this factor.
constexpr double kFailureOfSequel = 1e4;
constexpr double kMoreCaution = 10;
constexpr double kMostCaution = 1e10;

}  // namespace

NewtonSystem::NewtonSystem(const StandardForm& form, NewtonForm newton_form)
    : matrix_(form),
      factor_(matrix_.lower(), matrix_.signs(), plan_elimination(matrix_, newton_form)),
      shifted_(matrix_.order()),
      floors_(matrix_.order()),
      r_(matrix_.order()),
      border_(matrix_.order()),
      solution_(matrix_.order() + 1),
      unchecked_(solution_),
      side_(matrix_.order()),
      error_(matrix_.order()),
      corrections_(kMostRefinements),
      images_(kMostRefinements) {
  for (auto* vectors : {&corrections_, &images_}) {
    for (std::vector<double>& vector : *vectors) vector.reserve(solution_.size());
  }
}

void NewtonSystem::load(const StandardForm& form, Workers& workers) {
  workers_ = &workers;
  matrix_.load(form);
  caution_ = 1;
  is_trusted_ = false;
}

// Once the floors have proved too little, they are added to every pivot.
SONCLUST_WIDE void NewtonSystem::choose_shifts() {
  std::ranges::copy(matrix_.diagonal(), shifted_.begin());
  const double growth = std::sqrt(caution_);
  const auto choose = [&](const std::vector<Range>& ranges, double shift, double floor) {
    for_each_node(ranges, [&](int node) {
      floors_[node] = growth * floor * stiffness_[node];
      shifted_[node] +=
          matrix_.signs()[node] * (caution_ > 1 ? floors_[node] : shift * stiffness_[node]);
    });
  };
  choose(matrix_.layout().free, kFreeShift, kFreeFloor);
  choose(matrix_.layout().linear, 0, kLinearFloor);
  choose(matrix_.layout().cones, 0, kConeFloor);
}

bool NewtonSystem::factor_with_enough_caution() {
  for (; caution_ <= kMostCaution; caution_ *= kMoreCaution) {
    choose_shifts();
    last_pivot_.reset();
    if (factor_.factorize(matrix_.lower().values, shifted_, floors_, caution_ * kShareOfTerms,
                          *workers_))
      return true;
  }
  return false;
}

bool NewtonSystem::factorize(const Scaling& scaling, std::span<const double> t,
                             std::span<const double> r, double complementarity,
                             std::span<const double> stiffness) {
  matrix_.update(scaling);
  complementarity_ = complementarity;
  stiffness_ = stiffness;
  std::copy(r.begin(), r.end(), r_.begin());
  std::copy(t.begin(), t.end(), border_.begin());
  matrix_.to_eigenbasis(r_);
  matrix_.to_eigenbasis(border_);
  for (std::size_t k = 0; k < t.size(); ++k) {
    border_[k] = matrix_.signs()[k] * (2 * border_[k] - r_[k]);
  }
  return factor_with_enough_caution();
}

void NewtonSystem::precondition(std::span<const double> side, double change, Bordered& out) {
  out.resize(side.size() + 1);
  const std::span<double> dy = std::span(out).first(side.size());
  std::copy(side.begin(), side.end(), dy.begin());
  if (last_pivot_) {
    factor_.solve(dy);
  } else {
    solved_border_ = border_;
    factor_.solve(dy, solved_border_);
    last_pivot_ = complementarity_ - dot(r_, solved_border_);
  }
  out.back() = (change - dot(r_, dy)) / *last_pivot_;
  add_multiple(-out.back(), solved_border_, dy);
}

void NewtonSystem::multiply(const Bordered& in, std::vector<double>& out) const {
  out.resize(matrix_.order());
  multiply_symmetric(matrix_.lower(), matrix_.diagonal(), std::span(in).first(out.size()), out);
  add_multiple(in.back(), border_, out);
}

// Generalised conjugate residuals. Each correction is one of plain iterative refinement, but the
// best combination of them all is taken, so the error cannot grow, and the few directions in which
// the regularisation is not small cost a step each.
double NewtonSystem::refine(double size, double tolerance) {
  int slow_steps = 0;
  for (int k = 0; k < kMostRefinements && size > tolerance && slow_steps < kSlowStepsAllowed; ++k) {
    Bordered& correction = corrections_[k];
    std::vector<double>& image = images_[k];
    precondition(error_, 0, correction);
    multiply(correction, image);
    for (int earlier = 0; earlier < k; ++earlier) {
      const double overlap = dot(images_[earlier], image);
      add_multiple(-overlap, images_[earlier], image);
      add_multiple(-overlap, corrections_[earlier], correction);
    }
    const double to_unit = 1 / norm(image);
    if (!std::isnormal(to_unit)) break;
    for (double& entry : image) entry *= to_unit;
    for (double& entry : correction) entry *= to_unit;
    const double amount = dot(image, error_);
    add_multiple(amount, correction, solution_);
    add_multiple(-amount, image, error_);
    const double before = std::exchange(size, norm(error_));
    slow_steps = size > kSlowStep * before ? slow_steps + 1 : 0;
  }
  return size;
}

/// Solves for side_, and factors again with more caution while that fails.
bool NewtonSystem::solve_with_care(const Side& side, double change) {
  // A few pivots of the wrong sign are usually harmless, so they are blamed only for a failure.
  const double failure = (side.continues ? kFailureOfSequel : 1) * side.tolerance;
  for (;;) {
    precondition(side_, change, solution_);
    multiply(solution_, error_);
    std::ranges::transform(side_, error_, error_.begin(), std::minus());
    double error = norm(error_);
    is_trusted_ = side.continues && error <= side.tolerance;
    if (error > side.tolerance) error = refine(error, side.tolerance);
    const bool is_factor_to_blame = factor_.met_wrong_sign() || !std::isfinite(error);
    if (error <= failure || !is_factor_to_blame || caution_ >= kMostCaution) return true;
    caution_ *= kMoreCaution;
    if (!factor_with_enough_caution()) return false;
  }
}

SONCLUST_WIDE bool NewtonSystem::solve(const Side& side, NewtonSolution& solution) {
  solution.dt.assign(side.g.begin(), side.g.end());
  matrix_.to_eigenbasis(solution.dt);
  if (!side.continues) std::fill(error_.begin(), error_.end(), 0);
  std::swap(side_, error_);
  const double share = side.share;
  for (std::size_t k = 0; k < side.g.size(); ++k) {
    side_[k] += matrix_.signs()[k] * (solution.dt[k] + share * r_[k]);
  }
  // While the factor needs no refinement, a first solve goes unchecked. Its sequel then solves for
  // the sum of both, which is checked, and takes the first away.
  const std::optional<double> unchecked_change = std::exchange(unchecked_change_, {});
  if (!side.continues && is_trusted_ && !factor_.met_wrong_sign()) {
    precondition(side_, side.change, solution_);
    unchecked_ = solution_;
    unchecked_change_ = side.change;
    std::swap(side_, error_);
    is_trusted_ = false;
  } else if (side.continues && unchecked_change) {
    if (!solve_with_care(side, side.change + *unchecked_change)) return false;
    add_multiple(-1, unchecked_, solution_);
  } else if (!solve_with_care(side, side.change)) {
    return false;
  }
  matrix_.subtract_scaled(solution_, solution.dt);
  solution.dy.assign(solution_.begin(), solution_.begin() + std::ssize(side.g));
  solution.theta = solution_.back();
  matrix_.from_eigenbasis(solution.dy);
  matrix_.from_eigenbasis(solution.dt);
  return std::isfinite(dot(solution.dy, solution.dt) + solution.theta);
}

}  // namespace sonclust::detail::general
