#include "sonclust/methods/run.hpp"

#include <utility>

#include <fmt/core.h>

#include <sonclust/error.hpp>

namespace sonclust::detail {
namespace {

constexpr int kAdmmIterations = 50'000;
constexpr int kInteriorPointIterations = 2'000;

ClusterOptions validated(ClusterOptions options) {
  const auto require = [](bool holds, std::string_view rule, double value) {
    if (!holds) throw InputError(fmt::format("{}, but it is {}", rule, value));
  };
  const bool admm = options.method == Method::admm;
  const int iterations =
      options.max_iterations.value_or(admm ? kAdmmIterations : kInteriorPointIterations);
  const double nu = options.nu.value_or(1);
  require(iterations >= 0, "the iteration limit must not be negative", iterations);
  require(options.time_limit >= 0, "the time limit must not be negative", options.time_limit);
  require(options.threads >= 0, "the number of threads must not be negative", options.threads);
  require(nu > 0 && std::isfinite(nu), "nu must be positive and finite", nu);
  if (admm && options.precision == Precision::extended) {
    throw InputError("ADMM runs in double alone; extended precision needs another solver");
  }
  options.max_iterations = iterations;
  return options;
}

}  // namespace

Run::Run(ClusterOptions chosen)
    : options(validated(std::move(chosen))), resources(options.threads) {}

void Run::begin(double lambda) {
  work = {};
  progress_.lambda = lambda;
  progress_.gap = kNotApplicable;
  if (!is_over()) limit_.reset();
}

bool Run::may_continue() {
  if (limit_) return false;
  progress_.iterations = work.iterations;
  progress_.seconds = seconds();
  if (options.progress && !options.progress(progress_)) {
    limit_ = Status::interrupted;
  } else if (progress_.seconds >= options.time_limit) {
    limit_ = Status::time_limit;
  }
  return !limit_;
}

bool Run::may_begin() {
  if (!is_over()) limit_.reset();
  return may_continue();
}

bool Run::may_iterate(double gap) {
  progress_.gap = std::ldexp(gap, objective_exponent);
  if (may_continue() && work.iterations >= options.max_iterations) limit_ = Status::iteration_limit;
  return !limit_;
}

}  // namespace sonclust::detail
