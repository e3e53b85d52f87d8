#include "certify/shapes.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>

#include "base/words.hpp"
#include "certify/graph.hpp"
#include "certify/refuse.hpp"

namespace sonclust::detail::checker {
namespace {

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

Index count_inner_edges(const Model& model, const Labelling& labelling) {
  Index count = 0;
  for (const Edge& edge : model.edges)
    count += labelling.labels[edge.i] == labelling.labels[edge.j];
  if (model.multiplicative) {
    std::vector<Index> earlier_rows(labelling.count);
    for (const int label : labelling.labels) count += earlier_rows[label]++;
  }
  return count;
}

void validate_evidence(const Model& model, const Labelling& labelling,
                       const PolishedWitness& witness) {
  validate_table("centroids", witness.centroids, labelling.count, model);
  validate_low_part("centroids_low", witness.centroids_low, labelling.count, model);
  validate_table("inner_delta", witness.inner_delta, count_inner_edges(model, labelling), model);
}

void validate_point(const Model& model, const PrimalDual& point) {
  validate_table("x", point.x, model.points.rows(), model);
  validate_low_part("x_low", point.x_low, model.points.rows(), model);
  validate_table("delta", point.delta, edge_count(model), model);
  validate_low_part("delta_low", point.delta_low, edge_count(model), model);
}

void validate_evidence(const Model& model, const Labelling& /*labelling*/,
                       const PublishedWitness& witness) {
  if (!model.multiplicative) {
    refuse("the published test holds only on the complete graph with multiplicative weights");
  }
  validate_point(model, witness.point);
}

void validate_evidence(const Model& model, const Labelling& /*labelling*/,
                       const PartialWitness& witness) {
  validate_point(model, witness.point);
}

void validate_list(std::string_view name, std::span<const double> list, Index count) {
  if (std::ssize(list) != count) {
    refuse("{} has {} entries, and must have {}", name, list.size(), count);
  }
  const auto bad = std::ranges::find_if(list, [](double v) { return !std::isfinite(v); });
  if (bad != list.end()) refuse("entry {} of {} is {}", bad - list.begin(), name, *bad);
}

void validate_evidence(const Model& model, const Labelling& labelling, const LineWitness& witness) {
  const Index inner = count_inner_edges(model, labelling);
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

void validate_evidence(const Model& /*model*/, const Labelling& /*labelling*/,
                       const ExactWitness& /*witness*/) {}

}  // namespace

void validate_labels(const Model& model, const Labelling& labelling) {
  if (std::ssize(labelling.labels) != model.points.rows()) {
    refuse("there are {} labels for {} rows", labelling.labels.size(), model.points.rows());
  }
  std::vector<bool> used(labelling.count);
  for (int i = 0; i < model.points.rows(); ++i) {
    const int label = labelling.labels[i];
    if (label < 0 || label >= std::ssize(used)) {
      refuse("row {} has the label {}, but there are {} clusters", Row{i}, label, used.size());
    }
    const int first = first_row(model, i);
    if (label != labelling.labels[first]) {
      refuse("row {} is merged into row {}, but their labels differ", Row{i}, Row{first});
    }
    used[label] = true;
  }
  const auto unused = std::find(used.begin(), used.end(), false);
  if (unused != used.end()) refuse("no row has the label {}", unused - used.begin());
}

void validate_witness(const Model& model, const Labelling& labelling, double lambda,
                      const Witness& witness) {
  if (std::holds_alternative<ExactWitness>(witness)) {
    if (lambda != 0) refuse("an exact witness needs lambda 0, not {}", lambda);
  } else if (!(lambda > 0 && std::isfinite(lambda))) {
    refuse("this witness needs a positive, finite lambda, not {}", lambda);
  }
  std::visit([&](const auto& evidence) { validate_evidence(model, labelling, evidence); }, witness);
}

void validate_interval(const Model& model, const Labelling& labelling, const RangeProof& range) {
  for (const Station& station : range.stations) {
    if (!std::holds_alternative<PolishedWitness>(station.witness)) {
      refuse("the interval test needs a polished witness at every station");
    }
    validate_witness(model, labelling, station.lambda, station.witness);
    validate_list("tolerances", station.tolerances, labelling.count);
    if (std::ranges::min(station.tolerances) < 0) refuse("a tolerance is negative");
  }
  double below = range.stations.front().lambda;
  for (const Knot& knot : range.knots) {
    if (!(below < knot.lambda && knot.lambda < range.stations.back().lambda) ||
        std::ranges::count(range.stations, knot.lambda, &Station::lambda) > 0) {
      refuse("the knot at lambda {} is not after the last one and between two stations",
             knot.lambda);
    }
    below = knot.lambda;
    validate_table("a knot's centroids", knot.centroids, labelling.count, model);
    validate_low_part("a knot's centroids_low", knot.centroids_low, labelling.count, model);
  }
}

}  // namespace sonclust::detail::checker
