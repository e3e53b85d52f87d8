#pragma once

#include <optional>

#include "sonclust/proof/prover.hpp"
#include "sonclust/search/polished_search.hpp"
#include "sonclust/search/published_search.hpp"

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
  Certifier(Prover& prover, Run& run);
  Certifier(const Certifier&) = delete;
  Certifier& operator=(const Certifier&) = delete;

  /// The stop test for any method: true at the first proof.
  bool look(const Iterate& iterate);
  /// Tries the answers that need no iteration.
  bool try_extremes();
  /// Tries the published test on any point.
  bool try_published(const Solution& solution);
  /// The search for the polished test, whose successes are recorded here.
  PolishedSearch& polished() { return polished_; }

  /// The proof of every cluster, once there is one.
  std::optional<Proved>& proved() { return proved_; }
  /// The proof for lambda = 0.
  bool try_exact();

 private:
  struct PublishedLook {
    bool passed = false;
    int candidates = 0;
    PublishedMargins margins;
  };

  PublishedLook look_published(Solution solution, double gap, std::optional<double> threshold);
  bool trace(const Iterate& iterate);
  /// Checks the witness, and records it if it belongs to the chosen test.
  bool submit(const Solution& solution, Witness witness, Test test);

  Prover& prover_;
  const ScaledModel& scaled_;
  Run& run_;
  PolishedSearch polished_;
  std::optional<Proved> proved_;
};

}  // namespace sonclust::detail
