#pragma once

#include <functional>
#include <iosfwd>
#include <limits>
#include <optional>
#include <span>
#include <string_view>

#include <sonclust/step_rule.hpp>

namespace sonclust {

/// Why the solver stopped. The first six are judged on the program as it was given, unscaled.
enum class ConeStatus {
  optimal,             ///< The residuals and the gap are within the tolerances.
  primal_infeasible,   ///< z proves that no x satisfies the constraints.
  dual_infeasible,     ///< x is an improving ray: the program is feasible, and unbounded.
  optimal_inaccurate,  ///< Only `reduced_tolerance` was met when progress ended, or at a limit.
  primal_infeasible_inaccurate,  ///< Only that was met when progress ended.
  dual_infeasible_inaccurate,    ///< Likewise, or feasibility could not be settled.
  iteration_limit,
  time_limit,
  interrupted,      ///< The callback or `may_continue` returned false.
  stalled,          ///< Progress ended short of any answer.
  numerical_error,  ///< A Newton system could not be solved, short of any answer.
};

/// The enumerator's own name, such as "primal_infeasible".
std::string_view to_string(ConeStatus status);

/// A way of following the central path. The solver makes the first, and the others only if they
/// are called for.
enum class ConeAttempt {
  equilibrated,       ///< With the rows and columns scaled so that the entries of A are near 1.
  restretched,        ///< In the units of the last iterate, whose rotated cones were uneven.
  constraints_alone,  ///< Without the objective, to settle whether the program is feasible.
  fitted,             ///< In units that are fitted to b, c and P as well as to A.
  unscaled,           ///< In the user's own units.
  warm_start,  ///< From an earlier solution. If it is asked for, it comes before all the others.
};

/// The enumerator's own name, such as "constraints_alone".
std::string_view to_string(ConeAttempt attempt);

/// How the Newton systems are factored.
enum class NewtonForm {
  automatic,          ///< The cheap unknowns first, and the rest in a fill-reducing order.
  quasi_definite,     ///< LDL' of a matrix in both variables and multipliers.
  positive_definite,  ///< The normal equations, wherever the program has them.
};

/// One iterate, measured on the program as it was given.
struct ConeIteration {
  int iteration = 0;
  double objective = 0;
  double dual_objective = 0;
  /// The largest entry of Ax + s - b, each relative to the size of its row's terms.
  double primal_residual = 0;
  /// The same for Px + A'z + c.
  double dual_residual = 0;
  /// The largest of the duality gap and its parts, relative to the size of the objective.
  double gap = 0;
  double step = 0;  ///< The length of the step that led here.
  double seconds = 0;
  /// The iterate, as in ConeSolution. These last only until the callback returns.
  std::span<const double> x = {};
  std::span<const double> s = {};
  std::span<const double> z = {};
};

struct ConeSettings {
  StepRule step_rule = StepRule::mehrotra;
  NewtonForm form = NewtonForm::automatic;
  double feasibility_tolerance = 1e-8;  ///< For both residuals.
  double gap_tolerance = 1e-8;
  double certificate_tolerance = 1e-8;  ///< For the residual of a proof of infeasibility.
  /// Stands in for any tighter one of those three once progress has ended, or at a limit.
  double reduced_tolerance = 1e-5;
  /// Unset, it is 2,000 for the narrow step rule and 400 for the others.
  std::optional<int> max_iterations = {};
  /// In seconds, for set-up and solve together. It is checked once an iteration.
  double time_limit = std::numeric_limits<double>::infinity();
  /// Where to write a line for each iteration, if anywhere.
  std::ostream* log = nullptr;
  /// Called with every iterate, on the calling thread. Returning false stops the solver.
  std::function<bool(const ConeIteration&)> callback = {};
  /// For the large dense parts of a factorisation; 0 is one for each core. The results are the same
  /// on any number.
  int threads = 1;
  /// Like the callback, but cheaper, because the iterate need not be measured for it.
  std::function<bool()> may_continue = {};
  /// A rule of your own, in place of `step_rule`. It moves the program's self-dual embedding, and
  /// the solver judges its iterates like any others.
  StepFunction custom_step = {};
};

/// Throws InputError, naming the setting, unless the tolerances lie between 0 and 1 and the limits
/// are not negative.
void validate(const ConeSettings& settings);

}  // namespace sonclust
