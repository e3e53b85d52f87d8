#pragma once

#include <array>
#include <limits>
#include <optional>

#include <sonclust/cone_settings.hpp>

#include "solver/general/assessor.hpp"

namespace sonclust::detail::general {

/// What an iterate may be taken for. ConeStatus lists its answers in the same order.
enum Answer { kSolution, kInfeasibility, kRay };

/// An iterate's distance from each kind of answer, in units of the tolerances.
using Errors = std::array<double, 3>;

/// `loosest` stands in for any tighter tolerance.
Errors errors_of(const Assessment& assessment, const ConeSettings& settings, double loosest = 0);

/// The best iterate of a solve for each kind of answer, and the status that they bear out.
class Findings {
 public:
  struct Candidate {
    double error = std::numeric_limits<double>::infinity();
    bool is_near = false;  ///< Within the reduced tolerance.
    ConeAttempt attempt{};
    UserPoint point;
    Assessment assessment;
  };
  struct Verdict {
    ConeStatus status;
    Candidate& evidence;
  };

  explicit Findings(const ConeSettings& settings) : settings_(settings) {}

  /// Forgets all points, and makes room for those of this program.
  void clear(const ProgramData& data);
  /// As a solution, an iterate of the constraints alone shows only that they can be met.
  void consider(const UserPoint& point, const Assessment& assessment, ConeAttempt attempt,
                bool has_objective);

  /// Whether there is such an answer within the tolerances, or a doubtful proof that has to stand.
  bool has(Answer answer) const;
  bool has_near(Answer answer) const { return best_[answer].is_near; }
  bool is_feasible() const { return is_feasible_; }

  /// `ending` is the status that says why the solve has ended, if it has no answer.
  Verdict verdict(ConeStatus ending);

 private:
  const ConeSettings& settings_;
  std::array<Candidate, 3> best_;
  bool has_point_ = false;
  bool is_feasible_ = false;
  bool is_nearly_feasible_ = false;
};

}  // namespace sonclust::detail::general
