#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>
#include <variant>
#include <vector>

#include <sonclust/model.hpp>

namespace sonclust {

/// Evidence for the polished test, which holds for any weights and proves all clusters or none.
struct PolishedWitness {
  /// A row for each cluster. The centroid is the exact sum of the two, for about 106 bits.
  Matrix centroids;
  Matrix centroids_low;
  /// A row for each edge that lies inside a cluster, in the model's order.
  Matrix inner_delta;

  friend bool operator==(const PolishedWitness&, const PolishedWitness&) = default;
};

/// A primal point and dual multipliers, from any solver.
struct PrimalDual {
  Matrix x;      ///< A row for each row of the model.
  Matrix delta;  ///< A row for each edge, in the model's order; |delta_e| <= lambda.
  /// Empty, or the low parts of a point in extended precision: the values are the exact sums.
  Matrix x_low;
  Matrix delta_low;

  friend bool operator==(const PrimalDual&, const PrimalDual&) = default;
};

/// Evidence for the test of Jiang and Vavasis, which holds for multiplicative models alone.
struct PublishedWitness {
  PrimalDual point;

  friend bool operator==(const PublishedWitness&, const PublishedWitness&) = default;
};

/// Evidence for the one-candidate rule, which holds for any weights and proves clusters singly.
struct PartialWitness {
  PrimalDual point;

  friend bool operator==(const PartialWitness&, const PartialWitness&) = default;
};

/// At lambda = 0 the minimiser is the data, and comparing rows is all the evidence needed.
struct ExactWitness {
  friend bool operator==(const ExactWitness&, const ExactWitness&) = default;
};

using Witness = std::variant<ExactWitness, PolishedWitness, PublishedWitness, PartialWitness>;

/// A claim about the clusters of a model, with its evidence.
struct Proof {
  double lambda = 0;
  std::vector<int> labels;    ///< For each row, a number in 0..K-1; each of them is used.
  std::vector<bool> claimed;  ///< For each label: are its rows claimed to be exactly one cluster?
  Witness witness;

  friend bool operator==(const Proof&, const Proof&) = default;
};

struct Verdict {
  /// Whether every claim is proved. A proof that claims nothing is not accepted.
  bool accepted = false;
  /// For each label, claimed or not: are its rows proved to be exactly one cluster?
  std::vector<bool> proved;
  /// If not accepted: which inequality failed, and where.
  std::string reason;
};

/// Checks a proof with rigorous bounds on all rounding. This is the only source of "certified".
/// A model or proof of the wrong shape, or with a NaN in it, is rejected with a reason.
Verdict verify(const Model& model, const Proof& proof);

/// What a certificate file holds.
struct Certificate {
  Model model;
  Proof proof;
};

/// Writes self-contained JSON from which every double is read back exactly.
/// Throws InputError on a number that is not finite, which JSON cannot hold.
void write_certificate(std::ostream& out, const Model& model, const Proof& proof);

/// Reads a plain or gzipped file. Throws InputError if it is malformed, truncated or of a later
/// version. Reading proves nothing: pass the result to verify().
Certificate read_certificate(const std::filesystem::path& path);

}  // namespace sonclust
