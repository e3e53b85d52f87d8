#include "sonclust/line/line.hpp"

#include <algorithm>
#include <utility>

#include "certify/graph.hpp"
#include "certify/verify.hpp"
#include "sonclust/graph/contraction.hpp"
#include "sonclust/line/minimum_cuts.hpp"

namespace sonclust::detail {
namespace {

using checker::Dyadic;

/// A decimal that is no short binary fraction fills nearly all 53.
constexpr int kBitsOfExactInput = 40;

}  // namespace

std::optional<Line> Line::of(const Model& model) {
  const std::optional<Index> feature = checker::line_feature(model);
  if (!feature) return std::nullopt;
  Line line;
  line.feature_ = *feature;
  Partition& node_of = line.node_of_row_;
  for (int row = 0; row < model.points.rows(); ++row) {
    const int first = checker::first_row(model, row);
    node_of.labels.push_back(first == row ? node_of.count++ : node_of[first]);
  }

  ExactLine exact{{node_of.count, {}, {}},
                  std::vector<Dyadic>(node_of.count),
                  std::vector<Dyadic>(node_of.count),
                  {}};
  for (int row = 0; row < model.points.rows(); ++row) {
    const Dyadic weight = model.weights[row];
    const Dyadic moment = weight * model.points(row, *feature);
    exact.weights[node_of[row]] += weight;
    exact.moments[node_of[row]] += moment;
    exact.is_rounded = exact.is_rounded || checker::bit_length(moment.mantissa) > kBitsOfExactInput;
  }
  exact.edge_weights.reserve(edge_count(model));
  checker::for_each_edge(model, [&](checker::Link edge) {
    exact.graph.add_edge(node_of[edge.i], node_of[edge.j]);
    exact.edge_weights.push_back(model.multiplicative
                                     ? exact.weights[edge.i] * exact.weights[edge.j]
                                     : Dyadic(model.edges[edge.number].weight));
  });
  line.exact_ = std::make_shared<const ExactLine>(std::move(exact));
  return line;
}

Line Line::contracted(std::span<const int> row_labels) const {
  Line line;
  line.feature_ = feature_;
  line.node_of_row_ = renumbered(row_labels);
  Partition parts{std::vector<int>(graph().nodes), line.node_of_row_.count};
  for (Index row = 0; row < std::ssize(row_labels); ++row) {
    parts.labels[node_of_row_[row]] = line.node_of_row_[row];
  }
  const Quotient merged = quotient(graph(), parts);
  ExactLine exact{merged.graph, std::vector<Dyadic>(parts.count), std::vector<Dyadic>(parts.count),
                  merged.sums(exact_->edge_weights), exact_->is_rounded};
  for (int i = 0; i < graph().nodes; ++i) {
    exact.weights[parts[i]] += exact_->weights[i];
    exact.moments[parts[i]] += exact_->moments[i];
  }
  line.exact_ = std::make_shared<const ExactLine>(std::move(exact));
  return line;
}

LineSolution Line::solve(double lambda, Workers& workers) const {
  return solve_by_minimum_cuts(*exact_, lambda, workers);
}

const Graph& Line::graph() const { return exact_->graph; }

LineWitness Line::witness(const LineSolution& solution) const {
  LineWitness witness;
  for (Index e = 0; e < graph().edges(); ++e) {
    const Extended& delta = solution.delta[e];
    if (!is_inner(graph(), solution.partition, e)) {
      witness.signs.push_back(high_part(delta) < 0 ? 1 : -1);
      continue;
    }
    witness.tree.push_back(solution.is_branch[e] != 0);
    if (witness.tree.back()) continue;
    witness.chord_delta.push_back(high_part(delta));
    witness.chord_delta_low.push_back(low_part(delta));
  }
  if (std::ranges::all_of(witness.chord_delta_low, [](double low) { return low == 0; })) {
    witness.chord_delta_low = {};
  }
  return witness;
}

}  // namespace sonclust::detail
