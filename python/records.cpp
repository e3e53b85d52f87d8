#include "records.hpp"

#include <array>

#include "convert.hpp"

namespace sonclust::python {
namespace {

/// The names of the alternatives of Witness, in order.
constexpr std::array kTests = {"exact", "polished", "published", "partial", "line"};

/// Calls visit(name, array) on each matrix or list of the witness.
void for_each_array(auto& witness, const auto& visit) {
  std::visit(
      [&](auto& evidence) {
        if constexpr (requires { evidence.point; }) {
          visit("x", evidence.point.x);
          visit("delta", evidence.point.delta);
          visit("x_low", evidence.point.x_low);
          visit("delta_low", evidence.point.delta_low);
        } else if constexpr (requires { evidence.centroids; }) {
          visit("centroids", evidence.centroids);
          visit("centroids_low", evidence.centroids_low);
          visit("inner_delta", evidence.inner_delta);
        } else if constexpr (requires { evidence.signs; }) {
          visit("signs", evidence.signs);
          visit("tree", evidence.tree);
          visit("chord_delta", evidence.chord_delta);
          visit("chord_delta_low", evidence.chord_delta_low);
        }
      },
      witness);
}

}  // namespace

std::vector<Edge> read_edges(nb::handle record) {
  const auto ends = field<Array<int, 2>>(record, "edges");
  const auto weights = field<Array<double, 1>>(record, "edge_weights");
  if (ends.shape(1) != 2 || ends.shape(0) != weights.size()) {
    throw InputError("edges needs a pair of rows for each entry of edge_weights");
  }
  std::vector<Edge> edges(weights.size());
  for (std::size_t e = 0; e < edges.size(); ++e) edges[e] = {ends(e, 0), ends(e, 1), weights(e)};
  return edges;
}

Model read_model(nb::handle record) {
  return {.points = matrix_field(record, "points"),
          .weights = vector_field<double>(record, "weights"),
          .multiplicative = field<bool>(record, "multiplicative"),
          .edges = read_edges(record),
          .merged_into = vector_field<int>(record, "merged_into")};
}

Proof read_proof(nb::handle record) {
  Proof proof{.lambda = field<double>(record, "lam"),
              .labels = vector_field<int>(record, "labels"),
              .claimed = vector_field<bool>(record, "claimed"),
              .witness = choice_field<Witness>(record, "test",
                                               {{kTests[0], ExactWitness()},
                                                {kTests[1], PolishedWitness()},
                                                {kTests[2], PublishedWitness()},
                                                {kTests[3], PartialWitness()},
                                                {kTests[4], LineWitness()}})};
  proof.nearby_shift = field<std::optional<double>>(record, "nearby_shift");
  const nb::object evidence = record.attr("evidence");
  for_each_array(proof.witness, [&]<class Values>(const char* name, Values& values) {
    if constexpr (std::is_same_v<Values, Matrix>) {
      values = matrix_field(evidence, name);
    } else {
      values = vector_field<typename Values::value_type>(evidence, name);
    }
  });
  return proof;
}

nb::dict to_dict(Model model) {
  std::vector<int> ends;
  std::vector<double> edge_weights;
  for (const Edge& edge : model.edges) {
    ends.insert(ends.end(), {edge.i, edge.j});
    edge_weights.push_back(edge.weight);
  }
  nb::dict fields;
  fields["points"] = to_array(std::move(model.points));
  fields["weights"] = to_array(model.weights);
  fields["multiplicative"] = model.multiplicative;
  fields["edges"] = to_array<int>(ends, {model.edges.size(), 2});
  fields["edge_weights"] = to_array(edge_weights);
  fields["merged_into"] = to_array(model.merged_into);
  return fields;
}

nb::dict to_dict(Proof proof) {
  nb::dict evidence;
  for_each_array(proof.witness, [&](const char* name, auto& values) {
    evidence[name] = to_array(std::move(values));
  });
  nb::dict fields;
  fields["lam"] = proof.lambda;
  fields["labels"] = to_array(proof.labels);
  fields["claimed"] = to_array(proof.claimed);
  fields["test"] = kTests.at(proof.witness.index());
  fields["evidence"] = evidence;
  fields["nearby_shift"] = proof.nearby_shift;
  return fields;
}

}  // namespace sonclust::python
