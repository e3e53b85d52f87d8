#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <fmt/format.h>

#include <sonclust/certificate.hpp>

#include "base/words.hpp"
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

/// A double above a bound that was summed, with rounding, from up to 2^32 non-negative terms.
inline std::optional<double> rounded_up(long double bound) {
  if (bound == 0) return 0.0;
  if (!(bound < std::numeric_limits<double>::max() / 2)) return std::nullopt;
  return std::nextafter(static_cast<double>(bound * (1 + 0x1p-20L)), HUGE_VAL);
}

/// The objections that a test raises. A candidate is proved if the whole test raises none to it.
class Findings {
 public:
  /// With `all_or_nothing`, an objection to one candidate is an objection to all.
  Findings(const Proof& proof, bool all_or_nothing)
      : claimed_(&proof.claimed),
        all_or_nothing_(all_or_nothing),
        outcomes_(proof.claimed.size(), Outcome::proved) {}
  /// For a test of so many candidates that is all or nothing.
  explicit Findings(int candidates) : outcomes_(candidates, Outcome::proved) {}

  /// Keeps the reason for the first of the worst objections that touch a claim.
  template <class Explain>
  void note(int label, Outcome outcome, Explain explain) {
    outcomes_[label] = std::max(outcomes_[label], outcome);
    if (outcome > worst_ && (all_or_nothing_ || (*claimed_)[label])) {
      worst_ = outcome;
      reason_ = explain();
    }
  }

  /// After this, each candidate must be located.
  void begin_centroids(Index dimension) { centroids_ = Matrix(std::ssize(outcomes_), dimension); }

  /// If the candidate is a cluster, its centroid is within `error` of this one.
  void locate(int label, std::span<const double> centroid, long double error) {
    std::ranges::copy(centroid, centroids_.row(label).begin());
    centroid_error_ = std::max(centroid_error_, std::isnan(error) ? HUGE_VALL : error);
  }

  Outcome outcome(int label) const { return all_or_nothing_ ? worst_ : outcomes_[label]; }
  bool is_proved(int label) const { return outcome(label) == Outcome::proved; }
  /// Whether nothing is left to prove.
  bool is_lost() const { return all_or_nothing_ && worst_ != Outcome::proved; }

  bool has_undecided() const {
    if (all_or_nothing_) return worst_ == Outcome::undecided;
    return std::ranges::find(outcomes_, Outcome::undecided) != outcomes_.end();
  }

  const Message& reason() const { return reason_; }

  Verdict verdict() const {
    Verdict verdict{worst_ == Outcome::proved, std::vector<bool>(outcomes_.size()), reason_.text()};
    verdict.objection = reason_;
    for (int k = 0; k < std::ssize(outcomes_); ++k) verdict.proved[k] = is_proved(k);
    if (centroids_.rows() > 0 && std::ranges::count(verdict.proved, false) == 0) {
      verdict.centroids = centroids_;
      verdict.centroid_error = rounded_up(centroid_error_);
    }
    return verdict;
  }

 private:
  const std::vector<bool>* claimed_ = nullptr;
  bool all_or_nothing_ = true;
  std::vector<Outcome> outcomes_;
  Outcome worst_ = Outcome::proved;
  Message reason_;
  Matrix centroids_;
  long double centroid_error_ = 0;
};

}  // namespace sonclust::detail::checker
