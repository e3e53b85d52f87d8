#include "sonclust/methods/run.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <sonclust/error.hpp>
#include <sonclust/names.hpp>

namespace sonclust::detail {
namespace {

constexpr int kAdmmIterations = 50'000;
constexpr int kInteriorPointIterations = 2'000;

}  // namespace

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
  if (options.custom_step) {
    if (admm) throw InputError("a custom step rule is for the interior-point method, and not ADMM");
    options.method = Method::mty;  // Like any solver that is named, it runs in place of all others.
  }
  options.max_iterations = iterations;
  if (options.min_size.value_or(1) < 1) {
    throw InputError(fmt::format("the least size of a cluster must be at least 1, not {}",
                                 options.min_size.value_or(1)));
  }
  return options;
}

Run::InStage::InStage(Run& run, Stage stage, Index points) : run_(run), caller_(run.stage_) {
  run.switch_to(stage);
  StageReport& report = run.ledger_.stages[static_cast<int>(stage)];
  ++report.runs;
  report.points += points;
}

Run::Run(ClusterOptions chosen)
    : options(validated(std::move(chosen))),
      resources(options.threads, [this] { return may_continue() || !is_over(); }) {}

void Run::switch_to(Stage stage) {
  const double now = seconds();
  ledger_.stages[static_cast<int>(stage_)].seconds += now - std::exchange(ledger_.seconds, now);
  stage_ = stage;
}

Ledger Run::ledger() {
  switch_to(stage_);
  Ledger reading = ledger_;
  reading.work.iterations += work.iterations;
  reading.work.factorizations += work.factorizations;
  reading.work.admm_steps += work.admm_steps;
  reading.factorization_seconds = resources.factorization_seconds;
  return reading;
}

void Run::charge(Clustering& result, const Ledger& before) {
  const Ledger after = ledger();
  result.iterations = after.work.iterations - before.work.iterations;
  result.factorizations = after.work.factorizations - before.work.factorizations;
  result.admm_steps = after.work.admm_steps - before.work.admm_steps;
  if (result.route == Route::exact_cuts) {
    result.method = "cuts";
  } else if (result.iterations > 0 && options.custom_step) {
    result.method = "custom";
  } else if (result.iterations > 0) {
    result.method = name_of(options.method == Method::automatic ? Method::mty : options.method);
  } else if (result.admm_steps > 0) {
    result.method = name_of(Method::admm);
    result.iterations = result.admm_steps;
  }
  result.seconds = after.seconds - before.seconds;
  result.factorization_seconds = after.factorization_seconds - before.factorization_seconds;
  result.stages.clear();
  for (std::size_t k = 0; k < kStageNames.size(); ++k) {
    const StageReport& was = before.stages[k];
    const StageReport& is = after.stages[k];
    result.stages.push_back(
        {kStageNames[k], is.seconds - was.seconds, is.runs - was.runs, is.points - was.points});
  }
  result.check_seconds = result.stages[static_cast<int>(Stage::check)].seconds;
}

void Run::begin(double lambda) {
  ledger_.work = ledger().work;
  work = {};
  progress_.lambda = lambda;
  progress_.gap = kNotApplicable;
  if (!is_over()) limit_.reset();
}

void Run::side_by_side(int count, const std::function<void(int)>& task) {
  const Work before = work;
  Work most = before;
  for (int k = 0; k < count && !is_over(); ++k) {
    work = before;
    task(k);
    most = {std::max(most.iterations, work.iterations),
            std::max(most.factorizations, work.factorizations),
            std::max(most.admm_steps, work.admm_steps)};
  }
  work = most;
}

bool Run::may_continue() {
  if (limit_) return false;
  progress_.iterations = work.iterations;
  progress_.seconds = seconds();
  progress_.stage = kStageNames[static_cast<int>(stage_)];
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
