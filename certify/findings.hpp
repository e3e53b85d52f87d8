#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include <fmt/core.h>

#include <sonclust/certificate.hpp>

#include "certify/ball.hpp"

namespace sonclust::detail::checker {

/// What became of a candidate, from best to worst. Only `proved` is a theorem: the other two just
/// say whether wider arithmetic is worth a try.
enum class Outcome : std::uint8_t { proved, undecided, failed };

/// The outcome of the inequality `small < large`.
template <class Real>
Outcome judge(Ball<Real> small, Ball<Real> large) {
  const Ball<Real> margin = large - small;
  if (margin.is_positive()) return Outcome::proved;
  return (-margin).is_positive() ? Outcome::failed : Outcome::undecided;
}

/// For messages: the midpoint, and the radius where it would show.
template <class Real>
std::string to_text(Ball<Real> ball) {
  if (!ball.is_known()) return "an unbounded amount";
  const auto mid = static_cast<long double>(ball.mid);
  const long double radius = ball.radius;
  if (radius < 1e-9L * std::abs(mid) || radius < 1e-1000L) return fmt::format("{:.9g}", mid);
  return fmt::format("{:.9g} +- {:.2g}", mid, radius);
}

/// The objections that a test raises. A candidate is proved if the whole test raises none to it.
class Findings {
 public:
  /// With `all_or_nothing`, an objection to one candidate is an objection to all.
  Findings(const Proof& proof, bool all_or_nothing)
      : claimed_(&proof.claimed),
        all_or_nothing_(all_or_nothing),
        outcomes_(proof.claimed.size(), Outcome::proved) {}

  /// Keeps the reason for the first of the worst objections that touch a claim.
  template <class Explain>
  void note(int label, Outcome outcome, Explain explain) {
    outcomes_[label] = std::max(outcomes_[label], outcome);
    if (outcome > worst_ && (all_or_nothing_ || (*claimed_)[label])) {
      worst_ = outcome;
      reason_ = explain();
    }
  }

  Outcome outcome(int label) const { return all_or_nothing_ ? worst_ : outcomes_[label]; }
  bool is_proved(int label) const { return outcome(label) == Outcome::proved; }
  /// Whether nothing is left to prove.
  bool is_lost() const { return all_or_nothing_ && worst_ != Outcome::proved; }

  bool has_undecided() const {
    if (all_or_nothing_) return worst_ == Outcome::undecided;
    return std::ranges::find(outcomes_, Outcome::undecided) != outcomes_.end();
  }

  Verdict verdict() const {
    Verdict verdict{worst_ == Outcome::proved, std::vector<bool>(outcomes_.size()), reason_};
    for (int k = 0; k < std::ssize(outcomes_); ++k) verdict.proved[k] = is_proved(k);
    return verdict;
  }

 private:
  const std::vector<bool>* claimed_;
  bool all_or_nothing_;
  std::vector<Outcome> outcomes_;
  Outcome worst_ = Outcome::proved;
  std::string reason_;
};

}  // namespace sonclust::detail::checker
