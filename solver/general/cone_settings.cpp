#include <fmt/format.h>

#include <array>

#include <sonclust/cone_settings.hpp>
#include <sonclust/error.hpp>

namespace sonclust {
namespace {

void check_tolerance(double value, std::string_view name) {
  if (value > 0 && value < 1) return;
  throw InputError(fmt::format("{} must lie between 0 and 1, but is {}", name, value));
}

}  // namespace

std::string_view to_string(ConeStatus status) {
  constexpr std::array kNames{"optimal",
                              "primal_infeasible",
                              "dual_infeasible",
                              "optimal_inaccurate",
                              "primal_infeasible_inaccurate",
                              "dual_infeasible_inaccurate",
                              "iteration_limit",
                              "time_limit",
                              "interrupted",
                              "stalled",
                              "numerical_error"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::string_view to_string(ConeAttempt attempt) {
  constexpr std::array kNames{"equilibrated", "restretched", "constraints_alone",
                              "fitted",       "unscaled",    "warm_start"};
  return kNames.at(static_cast<std::size_t>(attempt));
}

void validate(const ConeSettings& settings) {
  check_tolerance(settings.feasibility_tolerance, "feasibility_tolerance");
  check_tolerance(settings.gap_tolerance, "gap_tolerance");
  check_tolerance(settings.certificate_tolerance, "certificate_tolerance");
  check_tolerance(settings.reduced_tolerance, "reduced_tolerance");
  if (const int limit = settings.max_iterations.value_or(0); limit < 0) {
    throw InputError(fmt::format("max_iterations must be 0 or more, but is {}", limit));
  }
  if (settings.threads < 0) {
    throw InputError(fmt::format("threads must be 0 or more, but is {}", settings.threads));
  }
  if (!(settings.time_limit >= 0)) {
    throw InputError(fmt::format("time_limit must be 0 or more, but is {}", settings.time_limit));
  }
}

}  // namespace sonclust
