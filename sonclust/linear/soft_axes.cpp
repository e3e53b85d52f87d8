#include "sonclust/linear/soft_axes.hpp"

#include <algorithm>

#include "sonclust/graph/vectors.hpp"
#include "sonclust/kernels/kernels.hpp"

namespace sonclust::detail {

SoftAxes::SoftAxes(const Graph& graph, int dimension, std::span<const double> diagonal,
                   std::span<const double> edge_rows)
    : dimension_(dimension) {
  const auto row = [&](Index e) { return &edge_rows[e * (dimension + kAxis)]; };
  const auto softening = [](const double* h) { return h[kAcross] - h[kAlong]; };
  std::vector<const double*> dominant(graph.nodes, nullptr);
  std::vector<double> believed(diagonal.begin(), diagonal.end());
  for (Index e = 0; e < graph.edges(); ++e) {
    for (const int i : {graph.from[e], graph.to[e]}) {
      believed[i] += row(e)[kAcross];
      if (dominant[i] == nullptr || softening(row(e)) > softening(dominant[i]))
        dominant[i] = row(e);
    }
  }
  std::vector<double> actual(diagonal.begin(), diagonal.end());
  for (Index e = 0; e < graph.edges(); ++e) {
    const double* h = row(e);
    for (const int i : {graph.from[e], graph.to[e]}) {
      const double* other = dominant[i];
      const double cosine =
          h == other ? 1
                     : sum_over(dimension, [&](int k) { return h[kAxis + k] * other[kAxis + k]; });
      actual[i] += h[kAlong] + softening(h) * std::max(1 - cosine * cosine, 0.0);
    }
  }
  for (int i = 0; i < graph.nodes; ++i) {
    if (actual[i] < believed[i] / 2) {
      axes_.push_back({i, dominant[i] + kAxis, 1 / actual[i] - 1 / believed[i]});
    }
  }
}

void SoftAxes::add_give(std::span<const double> forces, std::span<double> moves) const {
  for (const Axis& axis : axes_) {
    const double* force = &forces[axis.node * dimension_];
    const double slide =
        axis.give * sum_over(dimension_, [&](Index k) { return axis.direction[k] * force[k]; });
    for (Index k = 0; k < dimension_; ++k)
      moves[axis.node * dimension_ + k] += slide * axis.direction[k];
  }
}

}  // namespace sonclust::detail
