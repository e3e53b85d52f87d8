#include "sonclust/linear/elimination.hpp"

#include <numeric>

#include "solver/cholmod_session.hpp"

namespace sonclust::detail {
namespace {

constexpr int kAlwaysDense = 48;
// Operations for each entry of the factor, above which supernodes pay for themselves.
constexpr double kSupernodalDensity = 200;
// Dense BLAS on all threads runs about this many times faster than a sparse factorisation.
constexpr double kDenseAdvantage = 4;

SymmetricPattern pattern_of(const Graph& graph) {
  SymmetricPattern pattern{std::vector<Index>(graph.nodes + 1, 0),
                           {graph.to.begin(), graph.to.end()}};
  for (const int from : graph.from) ++pattern.column_starts[from + 1];
  std::partial_sum(pattern.column_starts.begin(), pattern.column_starts.end(),
                   pattern.column_starts.begin());
  return pattern;
}

Elimination order_by_degree(const SymmetricPattern& pattern) {
  auto session = std::make_shared<CholmodSession>();
  cholmod_common& common = session->common();
  common.supernodal = CHOLMOD_SIMPLICIAL;
  session->analyze(pattern);
  const auto* order = static_cast<const Index*>(session->factor().Perm);
  return {false,
          {order, order + pattern.order()},
          common.lnz,
          common.fl,
          common.fl < kSupernodalDensity * common.lnz ? session : nullptr};
}

}  // namespace

Elimination plan_elimination(const Graph& graph) {
  const double n = graph.nodes;
  const auto edges = static_cast<double>(graph.edges());
  Elimination dense{true, {}, n * n, n * n * n / 3};
  if (graph.nodes <= kAlwaysDense || 3 * edges > n * n) return dense;

  Elimination best = order_by_degree(pattern_of(graph));
  return kDenseAdvantage * best.operations > dense.operations ? dense : best;
}

}  // namespace sonclust::detail
