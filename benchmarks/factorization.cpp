// Factors the Newton matrix of a half-moon neighbour graph, with OpenBLAS on one thread and on
// all of them. Usage: factorization [POINTS]

#include <cblas.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <vector>

#include <fmt/format.h>

#include <sonclust/generate.hpp>
#include <sonclust/make_model.hpp>

#include "solver/library_threads.hpp"
#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/linear/graph_matrix.hpp"

namespace {

using namespace sonclust;
using namespace sonclust::detail;

constexpr Index kBlock = 2;
constexpr int kRepeats = 3;

/// The least of several times. The values do not matter, so the matrix is the identity.
double seconds_to_factor(const Graph& graph, GraphMatrix<double>& matrix) {
  std::vector<double> blocks(graph.nodes * kBlock * kBlock, 0.0);
  for (Index i = 0; i < graph.nodes * kBlock; ++i) blocks[i * kBlock + i % kBlock] = 1;
  double least = std::numeric_limits<double>::infinity();
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    const Stopwatch stopwatch;
    if (matrix.factorize(blocks)) least = std::min(least, stopwatch.seconds());
  }
  return least;
}

}  // namespace

int main(int count, char** arguments) {
  const Index points = count > 1 ? std::atoll(arguments[1]) : 100'000;
  const Model model = make_model(generate_moons(points, 1).points, {.phi = 0.5});
  const ScaledModel scaled(model);
  const Graph& graph = scaled.problem().graph;
  const SerialLibraries serial;
  Resources resources(0);

  const Elimination plan = plan_elimination(graph);
  fmt::print("{:.1e} operations\n", plan.operations * kBlock * kBlock * kBlock);
  GraphMatrix<double> matrix(graph, plan, kBlock, resources);
  for (const int threads : {1, resources.workers.threads()}) {
    openblas_set_num_threads(threads);
    fmt::print("{:.2f} s on {} BLAS threads\n", seconds_to_factor(graph, matrix), threads);
  }
}
