#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include <sonclust/model.hpp>
#include <sonclust/notice.hpp>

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

/// Evidence for the test on a line, where at most one feature varies. It is checked without any
/// rounding, so it holds under ties and at a fusion value. It proves all clusters or none.
struct LineWitness {
  /// For each edge between clusters, in the model's order: the sign of x_i - x_j, as 1 or -1.
  std::vector<int> signs;
  /// For each edge inside a cluster: is it a branch of that cluster's spanning tree?
  std::vector<bool> tree;
  /// For each inner edge that is not a branch. The low parts may be left empty.
  std::vector<double> chord_delta;
  std::vector<double> chord_delta_low;

  friend bool operator==(const LineWitness&, const LineWitness&) = default;
};

using Witness =
    std::variant<ExactWitness, PolishedWitness, PublishedWitness, PartialWitness, LineWitness>;

/// A claim about the clusters of a model, with its evidence.
struct Proof {
  double lambda = 0;
  std::vector<int> labels;    ///< For each row, a number in 0..K-1; each of them is used.
  std::vector<bool> claimed;  ///< For each label: are its rows claimed to be exactly one cluster?
  Witness witness;
  /// With a PartialWitness, a further claim: that all labels, claimed or not, are exactly the
  /// clusters of some table whose rows are each within this distance of the model's, on the same
  /// graph. It proves nothing about the clusters of the model itself.
  std::optional<double> nearby_shift = {};

  friend bool operator==(const Proof&, const Proof&) = default;
};

struct Verdict {
  /// Whether every claim is proved. A proof that claims no cluster is not accepted.
  bool accepted = false;
  /// For each label, claimed or not: are its rows proved to be exactly one cluster?
  std::vector<bool> proved;
  /// If not accepted: which inequality failed, and where.
  std::string reason;
  /// If every label is proved: a row for each, and a bound on the Euclidean distance of any of
  /// those rows from its cluster's centroid in the minimiser.
  Matrix centroids = {};
  std::optional<double> centroid_error = {};
  /// The reason, with its rows as data.
  Message objection = {};
  /// Whether the claim of a nearby table is proved, whatever has become of the other claims.
  bool proves_nearby = false;
};

/// Checks a proof with rigorous bounds on all rounding. This is the only source of "certified".
/// A model or proof of the wrong shape, or with a NaN in it, is rejected with a reason.
Verdict verify(const Model& model, const Proof& proof);

/// The centroids of a partition at one lambda, as in a PolishedWitness.
struct Knot {
  double lambda = 0;
  Matrix centroids;
  Matrix centroids_low;

  friend bool operator==(const Knot&, const Knot&) = default;
};

/// Evidence for a partition at one lambda, as a part of that for an interval.
struct Station {
  double lambda = 0;
  Witness witness;
  /// For the interval test: by how much the force on each cluster's outer edges may be off, for
  /// each unit of their weight. It is empty for the other tests.
  std::vector<double> tolerances = {};

  friend bool operator==(const Station&, const Station&) = default;
};

/// The claim that these labels are exactly the clusters at every lambda from the first station to
/// the last, with its evidence.
struct RangeProof {
  std::vector<int> labels;        ///< As in a Proof.
  std::vector<Station> stations;  ///< By rising lambda.
  std::vector<Knot> knots = {};  ///< For the interval test: between the stations, by rising lambda.
  bool has_end = true;           ///< If it has none, the claim is for every larger lambda too.

  friend bool operator==(const RangeProof&, const RangeProof&) = default;
};

/// Checks that claim as rigorously as the one at a single lambda. It proves all clusters or none.
Verdict verify(const Model& model, const RangeProof& proof);

/// What a certificate file holds, unless it has ranges.
struct Certificate {
  Model model;
  Proof proof;
};

/// What the holder of a certificate takes it to be about.
struct Expectations {
  /// The very model, as make_model() gives it for their table. That trusts more than the checker.
  const Model* model = nullptr;
  /// A label for each row. They must be the certificate's partition, under any names.
  std::optional<std::span<const int>> labels = {};
  /// Whether every cluster must be claimed.
  bool whole = false;
};

/// Also rejects a certificate that is not as expected, and names the first row or edge that
/// differs.
Verdict verify(const Certificate& certificate, const Expectations& expected);

/// Writes self-contained JSON from which every double is read back exactly, in the earliest version
/// of the format that can hold the witness.
/// Throws InputError on a number that is not finite, which JSON cannot hold.
void write_certificate(std::ostream& out, const Model& model, const Proof& proof);

/// Reads a plain or gzipped file. Throws InputError if it is malformed, truncated, of a later
/// version, or has ranges. Reading proves nothing: pass the result to verify().
Certificate read_certificate(const std::filesystem::path& path);

using RangeSink = std::function<void(const Model&, const RangeProof&)>;

/// The same for any file. If it has ranges, each goes to the sink as it is read, so that they need
/// not all be in memory, and the result has the model and a proof with no labels.
Certificate read_certificate(const std::filesystem::path& path, const RangeSink& sink);

/// Writes a certificate of ranges, one at a time, by rising lambda. Throws as write_certificate().
class RangeWriter {
 public:
  explicit RangeWriter(std::ostream& out) : out_(out) {}

  /// The model is the same in each call.
  void add(const Model& model, const RangeProof& proof);
  void finish(const Model& model);

 private:
  void begin(const Model& model);

  std::ostream& out_;
  bool has_begun_ = false;
};

}  // namespace sonclust
