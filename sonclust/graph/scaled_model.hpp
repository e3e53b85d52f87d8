#pragma once

#include <vector>

#include <sonclust/certificate.hpp>

#include "sonclust/graph/problem.hpp"

namespace sonclust::detail {

/// Throws InputError unless lambda is finite and not negative.
void validate_lambda(double lambda);

/// A model as a Problem of moderate numbers, and the way back. Lengths and weights are scaled by
/// powers of two, which is exact; a group of merged rows becomes one node; and a large graph is
/// numbered afresh.
class ScaledModel {
 public:
  /// The model must outlive it. Throws InputError if the model is invalid or too large.
  explicit ScaledModel(const Model& model);

  /// Validates lambda, and sets the capacities.
  void set_lambda(double lambda);

  const Model& model() const { return model_; }
  const Problem& problem() const { return problem_; }
  Problem& problem() { return problem_; }
  double lambda() const { return problem_.strength.lambda; }

  double to_problem_length(double length) const { return std::ldexp(length, -length_exponent_); }
  int objective_exponent() const { return 2 * length_exponent_ + weight_exponent_; }

  Partition nodes_of_rows() const { return {node_of_row_, problem_.nodes()}; }
  /// The same partition of the rows, numbered by first appearance among them.
  std::vector<int> row_labels(const Partition& partition) const;
  /// The way back, for labels that agree on merged rows.
  Partition node_labels(std::span<const int> row_labels) const;
  /// A row for each part in that order; and what rounding that to double left over.
  std::pair<Matrix, Matrix> centroids(const Clusters& clusters) const;
  /// The same for these rows of `x`.
  std::pair<Matrix, Matrix> in_model_units(std::span<const Extended> x,
                                           std::span<const int> rows) const;
  /// For each label that row_labels() would give, its part.
  std::vector<int> parts_by_label(const Partition& partition) const;
  double objective(const Clusters& clusters) const;
  /// Where it can, this builds the witness in the memory of `delta`.
  PolishedWitness polished_witness(const Clusters& clusters, std::vector<double> delta) const;
  PrimalDual to_model(const Solution& solution) const;
  /// Throws InputError if the shapes are wrong or a number is not finite.
  Solution from_model(const PrimalDual& point) const;

 private:
  void scale_points();
  void copy_graph();
  void multiply_weights();
  void improve_locality();
  /// Calls visit(its number in the model, its number here, -1 if it is reversed here and else 1).
  template <class Visit>
  void for_each_edge(const Visit& visit) const;
  Extended model_coordinate(const Extended& scaled, Index k) const;
  /// What a multiplier of length 1 is in the model's terms: lambda, unless the capacity was capped.
  double multiplier_unit(Index e) const;

  const Model& model_;
  Problem problem_;
  std::vector<int> node_of_row_;
  std::vector<int> row_of_node_;
  std::vector<Index> edge_of_;   // By the model's numbers; empty if those are kept.
  std::vector<double> offsets_;  // The value of a constant column, and otherwise 0.
  int length_exponent_ = 0;
  int weight_exponent_ = 0;
};

}  // namespace sonclust::detail
