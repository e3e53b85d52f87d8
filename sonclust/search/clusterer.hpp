#pragma once

#include <optional>

#include "sonclust/search/certifier.hpp"

namespace sonclust::detail {

/// A result, and the solution behind it, which can start the search at another lambda.
struct Level {
  Clustering clustering;
  Solution solution;

  double lambda() const { return clustering.lambda; }
  bool is_certified() const { return clustering.status == Status::certified; }
};

/// Clusters one model at any number of values of lambda, within one run.
class Clusterer {
 public:
  /// The model must outlive it. Throws InputError on a bad model or option.
  Clusterer(const Model& model, const ClusterOptions& options);

  /// `below` is a certified level at a smaller lambda to start from, where the options allow that.
  Level solve(double lambda, const Level* below = nullptr);
  /// Looks for a proof in a given point, without running a solver.
  Level prove(double lambda, const PrimalDual& point);

  Run& run() { return run_; }
  const ScaledModel& scaled() const { return scaled_; }
  /// Whether the options allow anything but the plain method on the whole program.
  bool takes_shortcuts() const;

 private:
  void begin(double lambda);
  Solution search(Certifier& certifier, const Level* below);
  Solution run_plain_method(Certifier& certifier);
  Level conclude(Certifier& certifier, Solution best);
  Proved salvage(Certifier& certifier, Solution best);

  Run run_;
  ScaledModel scaled_;
  Router router_;
  Stopwatch level_clock_;
};

}  // namespace sonclust::detail
