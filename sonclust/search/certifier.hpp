#pragma once

#include <optional>

#include "sonclust/search/polished_search.hpp"
#include "sonclust/search/published_search.hpp"
#include "sonclust/search/scaled_model.hpp"

namespace sonclust::detail {

/// A solution, and what verify() accepted of it.
struct Proved {
  Solution solution;
  Proof proof;
};

/// Looks at each iterate for a proof by the chosen test, at one lambda. It writes the trace too,
/// since a row of that is what the tests make of an iterate.
class Certifier {
 public:
  Certifier(const ScaledModel& scaled, Router& router, Run& run);
  Certifier(const Certifier&) = delete;
  Certifier& operator=(const Certifier&) = delete;

  /// The watcher for any method: true at the first proof.
  bool look(const Iterate& iterate);
  /// Tries the answers that need no iteration.
  bool try_extremes();
  /// Tries the published test on any point.
  bool try_published(const Solution& solution);
  /// The search for the polished test, whose successes are recorded here.
  PolishedSearch& polished() { return polished_; }

  /// The proof of every cluster, once there is one.
  std::optional<Proved>& proved() { return proved_; }
  /// When there is none: the most that can be proved of these clusters, singly. It may be nothing.
  Proof prove_some(const Solution& solution);
  Proof claim_none(const Solution& solution) const;
  /// The proof for lambda = 0.
  bool try_exact();

  /// Why the checker last refused, if it was asked at all.
  const std::string& last_refusal() const { return last_refusal_; }
  double check_seconds() const { return check_seconds_; }

 private:
  struct PublishedLook {
    bool passed = false;
    int candidates = 0;
    PublishedMargins margins;
  };

  PublishedLook look_published(Solution solution, double gap, std::optional<double> threshold);
  bool trace(const Iterate& iterate);
  Proof claim_all(const Partition& partition, Witness witness) const;
  Verdict check(const Proof& proof);
  /// Checks the witness, and records it if it belongs to the chosen test.
  bool submit(const Solution& solution, Witness witness, Test test);

  const ScaledModel& scaled_;
  Run& run_;
  PolishedSearch polished_;
  std::optional<Proved> proved_;
  std::string last_refusal_;
  double check_seconds_ = 0;
};

}  // namespace sonclust::detail
