// The loop and the step rules, on a formulation small enough to check by eye.

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include <sonclust/framework.hpp>

namespace sonclust::detail {
namespace {

/// Projects a point p onto x >= 0, where s = x - p.
class Projection final : public Formulation {
 public:
  using Vector = std::array<double, 4>;
  static constexpr Vector kPoint{3, -2, 0.01, -40};

  Vector x{4, 1, 2, 0.5};
  int factorizations = 0;
  int factorizations_allowed = 1000;
  bool frozen = false;  ///< Makes every direction zero.

  bool factorize() override { return ++factorizations <= factorizations_allowed; }
  bool solve_newton(double sigma) override { return answer(sigma, products({}), first_); }
  bool solve_correction(double sigma) override {
    Vector squares{};
    std::transform(first_.begin(), first_.end(), squares.begin(), [](double d) { return d * d; });
    return answer(sigma, squares, second_);
  }
  void probe(std::span<const Step> steps, std::span<Position> positions) override {
    for (std::size_t k = 0; k < steps.size(); ++k) {
      const Vector all = products(steps[k]);
      const double least = *std::min_element(all.begin(), all.end());
      positions[k] = {mean(all), step_to_boundary(steps[k]) > 1 ? least / mean(all) : -1};
    }
  }
  double distance_from_path(Step step) override {
    const Vector all = products(step);
    double sum = 0;
    for (const double product : all) sum += std::pow(product / mean(all) - 1, 2);
    return std::sqrt(sum);
  }
  double step_to_boundary(Step step) override {
    double longest = std::numeric_limits<double>::infinity();
    for (std::size_t k = 0; k < x.size(); ++k) {
      const double room = std::min(x[k], x[k] - kPoint[k]);
      if (change(step, k) < 0) longest = std::min(longest, -room / change(step, k));
    }
    return longest;
  }
  void move(Step step) override {
    for (std::size_t k = 0; k < x.size(); ++k) x[k] += change(step, k);
  }

 private:
  static double mean(const Vector& v) { return std::reduce(v.begin(), v.end()) / 4; }
  double change(Step step, std::size_t k) const {
    return step.first * first_[k] + step.second * second_[k];
  }
  Vector products(Step step) const {
    Vector all{};
    for (std::size_t k = 0; k < x.size(); ++k) {
      all[k] = (x[k] + change(step, k)) * (x[k] + change(step, k) - kPoint[k]);
    }
    return all;
  }
  bool answer(double sigma, const Vector& excess, Vector& direction) const {
    for (std::size_t k = 0; k < x.size() && !frozen; ++k) {
      direction[k] = (sigma * mean(products({})) - excess[k]) / (2 * x[k] - kPoint[k]);
    }
    return true;
  }

  Vector first_{};
  Vector second_{};
};

constexpr std::array kRules{StepRule::mty, StepRule::mty_narrow, StepRule::mehrotra};

bool for_ever(const Iteration&) { return true; }

}  // namespace

TEST_CASE("every step rule follows the path to the solution, and keeps to its neighbourhood") {
  for (const StepRule rule : kRules) {
    CAPTURE(static_cast<int>(rule));
    Projection projection;
    int seen = 0;
    const LoopEnd end = follow_path(projection, rule, [&](const Iteration& iteration) {
      CHECK(iteration.number == seen++);
      CHECK(iteration.factorizations == projection.factorizations);
      CHECK(iteration.position.centrality > 0);
      if (rule == StepRule::mty_narrow && iteration.number > 0) {
        CHECK(projection.distance_from_path({}) <= 0.25);
      }
      return iteration.position.mu > 1e-11;
    });
    CHECK(end == LoopEnd::stopped);
    CHECK(seen < 40);
    for (std::size_t k = 0; k < projection.x.size(); ++k) {
      CHECK(projection.x[k] == doctest::Approx(std::max(Projection::kPoint[k], 0.0)).epsilon(1e-8));
    }
  }
}

TEST_CASE("the loop tells a breakdown from a stall") {
  for (const StepRule rule : kRules) {
    Projection failing;
    failing.factorizations_allowed = 2;
    CHECK(follow_path(failing, rule, for_ever) == LoopEnd::breakdown);
    Projection stuck;
    stuck.frozen = true;
    CHECK(follow_path(stuck, rule, for_ever) == LoopEnd::stalled);
  }
}

}  // namespace sonclust::detail
