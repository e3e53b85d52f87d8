#include <sonclust/theory.hpp>

#include <algorithm>
#include <utility>

#include <sonclust/cluster.hpp>

#include "sonclust/theory/pairs.hpp"

namespace sonclust {
namespace {

using namespace detail::theory;

constexpr int kDecimalPlaces = 15;  // Of a double: the nearest smaller lambda that is tried.

struct Polished {
  double lambda = 0;
  std::vector<int> labels;
  PolishedWitness witness;
};

std::optional<Polished> solve(const Model& model, double lambda) {
  Clustering result = cluster(model, lambda, {.suggest_lambda = false});
  auto* witness = std::get_if<PolishedWitness>(&result.proof.witness);
  if (result.status != Status::certified || witness == nullptr) return std::nullopt;
  return Polished{lambda, std::move(result.proof.labels), std::move(*witness)};
}

/// With multiplicative weights the outside pulls on all points of a cluster alike. So the inner
/// multipliers only have to hold the points to their mean, whatever lambda is.
PrimalDual combine(const Model& model, const Polished& here, const Polished& below) {
  const Index d = model.points.cols();
  const Matrix& high = here.witness.centroids;
  const Matrix& low = here.witness.centroids_low;
  PrimalDual point{Matrix(model.points.rows(), d), Matrix(edge_count(model), d), {}, {}};
  for (Index i = 0; i < model.points.rows(); ++i) {
    std::ranges::copy(high.row(here.labels[i]), point.x.row(i).begin());
  }
  Index inner = 0;
  for_each_pair(model, [&](Index e, Index i, Index j) {
    const int from = here.labels[i];
    const int to = here.labels[j];
    const std::span<double> delta = point.delta.row(e);
    if (from == to) {
      std::ranges::copy(below.witness.inner_delta.row(inner++), delta.begin());
      shrink_to(below.lambda, delta);
      return;
    }
    for (Index k = 0; k < d; ++k) {
      delta[k] = (high(to, k) - high(from, k)) + (low(to, k) - low(from, k));
    }
    const double distance = length(delta);
    for (double& entry : delta) entry *= here.lambda / distance;
  });
  return point;
}

}  // namespace

std::optional<ConePair> strictly_complementary_solution(const Model& model, double lambda) {
  require_problem(model, lambda);
  const std::optional<Polished> here = solve(model, lambda);
  if (!here) return std::nullopt;
  // The farthest lambda comes first, since it leaves the widest margins.
  for (int place = 1; place <= kDecimalPlaces; ++place) {
    const std::optional<Polished> below = solve(model, lambda * (1 - std::pow(10, -place)));
    if (below && below->labels == here->labels) {
      return round_to_feasible(model, lambda, combine(model, *here, *below));
    }
  }
  return std::nullopt;
}

}  // namespace sonclust
