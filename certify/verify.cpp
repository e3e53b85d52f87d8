#include "certify/verify.hpp"

#include <algorithm>
#include <cmath>
#include <variant>
#include <vector>

#include <fmt/format.h>

#include <sonclust/certificate.hpp>
#include <sonclust/error.hpp>

#include "certify/checks.hpp"
#include "certify/float_environment.hpp"
#include "certify/graph.hpp"
#include "certify/refuse.hpp"
#include "certify/shapes.hpp"

namespace sonclust {
namespace {

namespace checker = detail::checker;

using checker::Findings;
using checker::refuse;
using detail::Row;

/// Tests a witness of the right shape.
Findings examine(const Model& model, const Proof& proof, const Witness& witness,
                 detail::Workers& workers) {
  const auto test = [&]<class Evidence>(const Evidence& evidence) {
    if constexpr (std::is_same_v<Evidence, ExactWitness>) {
      return checker::check_exact(model, proof);
    } else if constexpr (std::is_same_v<Evidence, LineWitness>) {
      return checker::check_line(model, proof, evidence, workers);
    } else {
      return checker::in_enough_precision<std::is_same_v<Evidence, PolishedWitness>>(
          [&]<class Real>(Real /*any*/) {
            return checker::check<Real>(model, proof, evidence, workers);
          });
    }
  };
  return std::visit(test, witness);
}

void require_proved(const Findings& findings) {
  if (findings.is_lost()) throw InputError(findings.reason());
}

void require_nearby(const Model& model, const Proof& proof, detail::Workers& workers) {
  const auto* witness = std::get_if<PartialWitness>(&proof.witness);
  if (witness == nullptr) refuse("the claim of a nearby table needs a partial witness");
  if (!std::isfinite(proof.nearby_shift.value_or(0)))
    refuse("the shift of the nearby table is not finite");
  require_proved(checker::in_enough_precision<false>([&]<class Real>(Real /*any*/) {
    return checker::check_nearby<Real>(model, proof, *witness, workers);
  }));
}

void require_standard_arithmetic() {
  if (const auto fault = checker::fault_of_arithmetic()) throw InputError(*fault);
}

void require_form(const Model& model, const Proof& proof) {
  require_standard_arithmetic();
  validate(model);
  const checker::Labelling labelling{proof.labels, std::ssize(proof.claimed)};
  checker::validate_labels(model, labelling);
  checker::validate_witness(model, labelling, proof.lambda, proof.witness);
}

/// Whether the partition at two stations is the partition between them. On a line the optimality
/// conditions are linear once the signs are fixed, and with multiplicative weights no cluster
/// splits.
bool holds_between_stations(const Model& model, const RangeProof& range) {
  const auto* first = std::get_if<LineWitness>(&range.stations[0].witness);
  const auto has_its_signs = [&](const Station& station) {
    const auto* witness = std::get_if<LineWitness>(&station.witness);
    return witness != nullptr && witness->signs == first->signs;
  };
  if (range.stations.size() == 1 || model.multiplicative) return true;
  if (first == nullptr) return false;
  if (std::ranges::all_of(range.stations, has_its_signs)) return true;
  refuse("the stations on a line must all have the same signs");
}

void require_each_station(const Model& model, const RangeProof& range, int candidates,
                          detail::Workers& workers) {
  if (!range.knots.empty()) refuse("only the interval test has knots");
  for (const Station& station : range.stations) {
    if (!station.tolerances.empty()) refuse("only the interval test has tolerances");
    checker::validate_witness(model, {range.labels, candidates}, station.lambda, station.witness);
    const Proof claim{station.lambda, range.labels, std::vector(candidates, true), {}};
    const Verdict verdict = examine(model, claim, station.witness, workers).verdict();
    if (!verdict.accepted) refuse("at lambda {}, {}", station.lambda, verdict.objection);
  }
}

void require_interval(const Model& model, const RangeProof& range, int candidates,
                      detail::Workers& workers) {
  checker::validate_interval(model, {range.labels, candidates}, range);
  std::vector<Findings> findings(range.stations.size() + 1, Findings(candidates));
  workers.run(std::ssize(findings), [&](Index task) {
    const checker::StandardArithmetic on_this_thread_too;
    findings[task] =
        task == std::ssize(range.stations)
            ? checker::in_enough_precision<false>([&]<class Real>(Real /*any*/) {
                return checker::check_links<Real>(model, range, workers);
              })
            : checker::in_enough_precision<true>([&]<class Real>(Real /*any*/) {
                return checker::check_station<Real>(model, range, range.stations[task], workers);
              });
  });
  for (Index task = 0; const Station& station : range.stations) {
    if (const Findings& found = findings[task++]; found.is_lost())
      refuse("at lambda {}, {}", station.lambda, found.reason());
  }
  require_proved(findings.back());
}

/// With no edge between clusters, the same flows serve at every larger lambda.
void require_no_outer_edge(const Model& model, const std::vector<int>& labels) {
  checker::for_each_edge(model, [&](checker::Link edge) {
    if (labels[edge.i] == labels[edge.j]) return;
    refuse("the range has no end, but an edge joins rows {} and {} of different clusters",
           Row{edge.i}, Row{edge.j});
  });
}

}  // namespace

Verdict verify(const Model& model, const Proof& proof) {
  detail::Workers alone(1);
  return checker::verify(model, proof, alone);
}

std::optional<Message> checker::fault_of_arithmetic() {
  const StandardArithmetic arithmetic;
  if (StandardArithmetic::is_in_force()) return std::nullopt;
  return "this machine's arithmetic does not follow IEEE 754, so nothing can be proved on it";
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
    require_form(model, proof);
    Verdict verdict = examine(model, proof, proof.witness, workers).verdict();
    if (proof.nearby_shift) require_nearby(model, proof, workers);
    verdict.proves_nearby = proof.nearby_shift.has_value();
    if (std::find(proof.claimed.begin(), proof.claimed.end(), true) == proof.claimed.end()) {
      verdict.accepted = false;
      verdict.objection = verdict.reason =
          proof.nearby_shift
              ? fmt::format(
                    "the proof claims no cluster; it proves only that the labels are exact for a "
                    "nearby table, whose rows are each within {} of these",
                    *proof.nearby_shift)
              : "the proof claims no cluster";
    }
    return verdict;
  } catch (const InputError& error) {
    return checker::rejection(proof, error.message());
  }
}

Verdict verify(const Model& model, const RangeProof& proof) {
  detail::Workers alone(1);
  return checker::verify(model, proof, alone);
}

Verdict checker::verify(const Model& model, const RangeProof& range, Workers& workers) {
  const StandardArithmetic arithmetic;
  // A label beyond the rows is refused below.
  int candidates = 0;
  for (const int label : range.labels) {
    if (label < std::ssize(range.labels)) candidates = std::max(candidates, label + 1);
  }
  try {
    require_standard_arithmetic();
    validate(model);
    validate_labels(model, {range.labels, candidates});
    const auto is_not_rising = [](const Station& a, const Station& b) {
      return !(a.lambda < b.lambda);
    };
    if (range.stations.empty() ||
        std::ranges::adjacent_find(range.stations, is_not_rising) != range.stations.end()) {
      refuse("a range needs stations, by rising lambda");
    }
    const auto require =
        holds_between_stations(model, range) ? require_each_station : require_interval;
    require(model, range, candidates, workers);
    if (!range.has_end) require_no_outer_edge(model, range.labels);
    return {true, std::vector(candidates, true), {}};
  } catch (const InputError& error) {
    return rejection({0, {}, std::vector(candidates, true), {}}, error.message());
  }
}

}  // namespace sonclust
