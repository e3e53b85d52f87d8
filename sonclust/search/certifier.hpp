#pragma once

#include <optional>

#include "sonclust/proof/prover.hpp"
#include "sonclust/search/polished_search.hpp"
#include "sonclust/search/published_search.hpp"

namespace sonclust::detail {

/// A solution, and the proof of its clusters that verify() accepted.
struct Proved {
  Solution solution;
  Proof proof;
};

/// The stopping rule of a method that runs on the whole problem at one lambda: it tries to turn
/// each iterate into a proof, by the test that the options choose. polished_search.hpp and
/// published_search.hpp describe the two tests. The certifier also writes the trace, because a row
/// of the trace holds both tests' verdicts on an iterate.
class Certifier {
 public:
  Certifier(Prover& prover, Run& run);
  Certifier(const Certifier&) = delete;
  Certifier& operator=(const Certifier&) = delete;

  /// Examines an iterate of any method, and returns true once there is a proof.
  bool look(const Iterate& iterate);
  /// Tries the two partitions that need no iteration; see PolishedSearch::try_extremes().
  bool try_extremes();
  /// Tries the published test on any point.
  bool try_published(const Solution& solution);
  /// The search for the polished test. Whatever it proves appears in proved().
  PolishedSearch& polished() { return polished_; }

  /// The proof of every cluster, once there is one.
  std::optional<Proved>& proved() { return proved_; }
  /// Tries the proof for lambda = 0, where the data is the minimiser.
  bool try_exact();

 private:
  struct PublishedLook {
    bool passed = false;
    int candidates = 0;
    PublishedMargins margins;
  };

  PublishedLook look_published(Solution solution, double gap, std::optional<double> threshold);
  bool trace(const Iterate& iterate);
  /// Returns whether the checker accepts the witness. Only a proof by the chosen test is recorded.
  bool submit(const Solution& solution, Witness witness, Test test);

  Prover& prover_;
  const ScaledModel& scaled_;
  Run& run_;
  PolishedSearch polished_;
  std::optional<Proved> proved_;
};

}  // namespace sonclust::detail
