#include "certify/verify.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <variant>
#include <vector>

#include <sonclust/certificate.hpp>
#include <sonclust/error.hpp>

#include "certify/checks.hpp"
#include "certify/float_environment.hpp"
#include "certify/graph.hpp"
#include "certify/refuse.hpp"

namespace sonclust {
namespace {

namespace checker = detail::checker;

using checker::Findings;
using checker::refuse;
using detail::Row;

void validate_labels(const Model& model, const Proof& proof) {
  if (std::ssize(proof.labels) != model.points.rows()) {
    refuse("there are {} labels for {} rows", proof.labels.size(), model.points.rows());
  }
  std::vector<bool> used(proof.claimed.size());
  for (int i = 0; i < model.points.rows(); ++i) {
    const int label = proof.labels[i];
    if (label < 0 || label >= std::ssize(used)) {
      refuse("row {} has the label {}, but there are {} clusters", Row{i}, label, used.size());
    }
    const int first = checker::first_row(model, i);
    if (label != proof.labels[first]) {
      refuse("row {} is merged into row {}, but their labels differ", Row{i}, Row{first});
    }
    used[label] = true;
  }
  const auto unused = std::find(used.begin(), used.end(), false);
  if (unused != used.end()) refuse("no row has the label {}", unused - used.begin());
}

void validate_table(std::string_view name, const Matrix& table, Index rows, const Model& model) {
  if (table.rows() != rows || (rows > 0 && table.cols() != model.points.cols())) {
    refuse("{} has {} rows of {} numbers, and must have {} rows of {}", name, table.rows(),
           table.cols(), rows, model.points.cols());
  }
  const auto values = table.values();
  const auto bad = std::ranges::find_if(values, [](double v) { return !std::isfinite(v); });
  if (bad != values.end()) {
    refuse("row {} of {} holds {}", (bad - values.begin()) / table.cols(), name, *bad);
  }
}

void validate_low_part(std::string_view name, const Matrix& low, Index rows, const Model& model) {
  if (low.rows() > 0) validate_table(name, low, rows, model);
}

Index count_inner_edges(const Model& model, const Proof& proof) {
  Index count = 0;
  for (const Edge& edge : model.edges) count += proof.labels[edge.i] == proof.labels[edge.j];
  if (model.multiplicative) {
    std::vector<Index> earlier_rows(proof.claimed.size());
    for (const int label : proof.labels) count += earlier_rows[label]++;
  }
  return count;
}

void validate_witness(const Model& model, const Proof& proof, const PolishedWitness& witness) {
  validate_table("centroids", witness.centroids, std::ssize(proof.claimed), model);
  validate_low_part("centroids_low", witness.centroids_low, std::ssize(proof.claimed), model);
  validate_table("inner_delta", witness.inner_delta, count_inner_edges(model, proof), model);
}

void validate_point(const Model& model, const PrimalDual& point) {
  validate_table("x", point.x, model.points.rows(), model);
  validate_low_part("x_low", point.x_low, model.points.rows(), model);
  validate_table("delta", point.delta, edge_count(model), model);
  validate_low_part("delta_low", point.delta_low, edge_count(model), model);
}

void validate_witness(const Model& model, const Proof& /*proof*/, const PublishedWitness& witness) {
  if (!model.multiplicative) {
    refuse("the published test holds only on the complete graph with multiplicative weights");
  }
  validate_point(model, witness.point);
}

void validate_witness(const Model& model, const Proof& /*proof*/, const PartialWitness& witness) {
  validate_point(model, witness.point);
}

void validate_list(std::string_view name, std::span<const double> list, Index count) {
  if (std::ssize(list) != count) {
    refuse("{} has {} entries, and must have {}", name, list.size(), count);
  }
  const auto bad = std::ranges::find_if(list, [](double v) { return !std::isfinite(v); });
  if (bad != list.end()) refuse("entry {} of {} is {}", bad - list.begin(), name, *bad);
}

void validate_witness(const Model& model, const Proof& proof, const LineWitness& witness) {
  const Index inner = count_inner_edges(model, proof);
  if (const Index outer = edge_count(model) - inner; std::ssize(witness.signs) != outer) {
    refuse("signs has {} entries, and must have {}", witness.signs.size(), outer);
  }
  for (const int sign : witness.signs) {
    if (sign != 1 && sign != -1) refuse("signs holds {}, which is neither 1 nor -1", sign);
  }
  if (std::ssize(witness.tree) != inner) {
    refuse("tree has {} entries, and must have {}", witness.tree.size(), inner);
  }
  const Index chords = std::count(witness.tree.begin(), witness.tree.end(), false);
  validate_list("chord_delta", witness.chord_delta, chords);
  if (!witness.chord_delta_low.empty()) {
    validate_list("chord_delta_low", witness.chord_delta_low, chords);
  }
}

Findings examine(const Model& model, const Proof& proof, const ExactWitness& /*witness*/,
                 detail::Workers& /*workers*/) {
  if (proof.lambda != 0) refuse("an exact witness needs lambda 0, not {}", proof.lambda);
  return checker::check_exact(model, proof);
}

template <class Evidence>
Findings examine(const Model& model, const Proof& proof, const Evidence& witness,
                 detail::Workers& workers) {
  if (!(proof.lambda > 0 && std::isfinite(proof.lambda))) {
    refuse("this witness needs a positive, finite lambda, not {}", proof.lambda);
  }
  validate_witness(model, proof, witness);
  if constexpr (std::is_same_v<Evidence, LineWitness>) {
    return checker::check_line(model, proof, witness, workers);
  } else {
    Findings findings = checker::check<double>(model, proof, witness, workers);
    if (!findings.has_undecided()) return findings;
#ifdef SONCLUST_HAS_BINARY80
    if constexpr (std::is_same_v<Evidence, PolishedWitness>) {
      findings = checker::check<checker::Binary80>(model, proof, witness, workers);
      if (!findings.has_undecided()) return findings;
    }
#endif
    return checker::check<checker::Binary128>(model, proof, witness, workers);
  }
}

}  // namespace

Verdict verify(const Model& model, const Proof& proof) {
  detail::Workers alone(1);
  return checker::verify(model, proof, alone);
}

std::optional<double> checker::error_of(const Matrix& centroids, const Verdict& verdict) {
  const Matrix& known = verdict.centroids;
  if (!verdict.centroid_error || centroids.rows() != known.rows()) return std::nullopt;
  if (centroids == known) return verdict.centroid_error;
  const checker::StandardArithmetic arithmetic;
  long double farthest = 0;
  for (Index k = 0; k < known.rows(); ++k) {
    long double distance = 0;
    for (Index c = 0; c < known.cols(); ++c) {
      distance += std::abs(static_cast<long double>(centroids(k, c)) - known(k, c));
    }
    if (std::isnan(distance)) return std::nullopt;
    farthest = std::max(farthest, distance);
  }
  return checker::rounded_up(*verdict.centroid_error + farthest);
}

Verdict checker::verify(const Model& model, const Proof& proof, Workers& workers) {
  const checker::StandardArithmetic arithmetic;
  try {
    if (!checker::StandardArithmetic::is_in_force()) {
      refuse("this machine's arithmetic does not follow IEEE 754, so nothing can be proved on it");
    }
    validate(model);
    validate_labels(model, proof);
    const auto examine_any = [&](const auto& witness) {
      return examine(model, proof, witness, workers);
    };
    Verdict verdict = std::visit(examine_any, proof.witness).verdict();
    if (std::find(proof.claimed.begin(), proof.claimed.end(), true) == proof.claimed.end()) {
      verdict.accepted = false;
      verdict.objection = verdict.reason = "the proof claims no cluster";
    }
    return verdict;
  } catch (const InputError& error) {
    return checker::rejection(proof, error.message());
  }
}

}  // namespace sonclust
