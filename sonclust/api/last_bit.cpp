#include "sonclust/api/last_bit.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/table_summary.hpp"
#include "certify/graph.hpp"
#include "sonclust/graph/vectors.hpp"

namespace sonclust::detail {
namespace {

using checker::Link;
using Rows = std::pair<int, int>;

constexpr double kLastBit = 0x1p-52;

/// For each cluster and feature, how far the centroid moves with the last bits of its rows, and of
/// the pulls that took it away from them.
Matrix play_of_centroids(const Model& model, const Clustering& result) {
  const std::vector<Range> ranges = feature_ranges(model.points);
  Matrix play(result.clusters, model.points.cols());
  std::vector<double> totals(result.clusters, 0.0);
  for (Index row = 0; row < model.points.rows(); ++row) {
    const int k = result.labels[row];
    const double share = model.weights[row] / (totals[k] += model.weights[row]);
    for (Index c = 0; c < play.cols(); ++c) {
      const double size =
          std::max(std::abs(model.points(row, c)), std::abs(result.centroids(k, c)));
      if (!ranges[c].constant()) play(k, c) += share * (kLastBit * size - play(k, c));
    }
  }
  return play;
}

std::optional<Rows> find_barely_apart(const Model& model, const Clustering& result,
                                      const Matrix& play) {
  std::optional<Rows> found;
  checker::for_each_edge(model, [&](Link edge) {
    const int k = result.labels[edge.i];
    const int l = result.labels[edge.j];
    if (k == l || found) return;
    for (Index c = 0; c < play.cols(); ++c) {
      if (std::abs(result.centroids(k, c) - result.centroids(l, c)) > play(k, c) + play(l, c))
        return;
    }
    found = {edge.i, edge.j};
  });
  return found;
}

/// The inner edges around a block of rows, in units of lambda.
struct Cut {
  Rows rows;
  double capacity = 0;
  std::vector<double> flow;
};

/// Edges with room to spare join the rows into blocks. What the cut around a block can still take
/// does not depend on the witness: it is its capacity, less the length of the block's load.
std::optional<Rows> find_barely_together(const Model& model, const Clustering& result,
                                         const Matrix& inner_delta, const Matrix& play) {
  const Index d = model.points.cols();
  const auto for_each_inner_edge = [&](const auto& visit) {
    Index row = 0;
    checker::for_each_edge(model, [&](Link edge) {
      if (result.labels[edge.i] != result.labels[edge.j]) return;
      const double weight = model.multiplicative ? model.weights[edge.i] * model.weights[edge.j]
                                                 : model.edges[edge.number].weight;
      visit(edge, weight, inner_delta.row(row++));
    });
  };
  std::vector<double> doubt(model.points.rows(), 0.0);  // Of each point's load, over lambda.
  std::vector<double> cluster_doubt(result.clusters, 0.0);
  for (int row = 0; row < model.points.rows(); ++row) {
    const int k = result.labels[row];
    const double share = model.weights[row] * std::ranges::max(play.row(k)) / result.lambda;
    doubt[checker::first_row(model, row)] += share;
    cluster_doubt[k] += share;
  }

  checker::DisjointSets blocks(model.points.rows());
  for_each_inner_edge([&](Link edge, double weight, std::span<const double> delta) {
    if (blocks.find(edge.i) == blocks.find(edge.j)) return;
    const double room = 1 - length_of(d, [&](int c) { return delta[c] / result.lambda; });
    if (weight * room > cluster_doubt[result.labels[edge.i]]) blocks.join(edge.i, edge.j);
  });
  std::map<int, Cut> cuts;
  for_each_inner_edge([&](Link edge, double weight, std::span<const double> delta) {
    if (blocks.find(edge.i) == blocks.find(edge.j)) return;
    for (const int end : {edge.i, edge.j}) {
      Cut& cut = cuts[blocks.find(end)];
      cut.rows = {edge.i, edge.j};
      cut.capacity += weight;
      cut.flow.resize(d);
      const double factor = (end == edge.i ? weight : -weight);
      for (Index c = 0; c < d; ++c) cut.flow[c] += factor * (delta[c] / result.lambda);
    }
  });
  checker::for_each_point(model, [&](int i) {
    if (blocks.find(i) != i) doubt[blocks.find(i)] += doubt[i];
  });
  for (const auto& entry : cuts) {
    const int block = entry.first;
    const Cut& cut = entry.second;
    const double spare = cut.capacity - length_of(d, [&](int c) { return cut.flow[c]; });
    const double other_side = cluster_doubt[result.labels[block]] - doubt[block];
    if (spare < std::min(doubt[block], other_side)) return cut.rows;
  }
  return std::nullopt;
}

Notice warning(Rows rows, std::string_view how) {
  return {"last_bit", Message("the last bit of the input could change the partition: rows {} and "
                              "{} {} by no more than its "
                              "rounding, and the proof is about the doubles, not the decimals",
                              Message::Row{rows.first}, Message::Row{rows.second}, how)};
}

}  // namespace

std::optional<Notice> warn_of_last_bit(const Model& model, const Clustering& certified,
                                       std::optional<Rows> fragile) {
  const Matrix play = play_of_centroids(model, certified);
  if (const auto rows = find_barely_apart(model, certified, play))
    return warning(*rows, "are apart");
  const auto* witness = std::get_if<PolishedWitness>(&certified.proof.witness);
  if (!fragile && witness != nullptr) {
    fragile = find_barely_together(model, certified, witness->inner_delta, play);
  }
  return fragile ? std::optional(warning(*fragile, "hold together")) : std::nullopt;
}

}  // namespace sonclust::detail
