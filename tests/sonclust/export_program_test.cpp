#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include <sonclust/cluster.hpp>
#include <sonclust/cone_solver.hpp>
#include <sonclust/error.hpp>
#include <sonclust/export_program.hpp>

namespace sonclust {
namespace {

/// Points on a ring of edges with a few chords, or on the complete graph. The last row of a ring
/// is merged into the first.
Model random_model(int rows, int features, bool multiplicative, std::mt19937& random) {
  std::uniform_real_distribution<double> weight(0.5, 2);
  Model model;
  model.points = Matrix(rows, features);
  model.multiplicative = multiplicative;
  for (double& entry : model.points.values()) entry = std::normal_distribution()(random);
  for (int i = 0; i < rows; ++i) model.weights.push_back(weight(random));
  if (multiplicative) return model;
  for (int i = 0; i < rows - 1; ++i) {
    model.merged_into.push_back(i);
    for (int j = i + 1; j < rows - 1; ++j) {
      if (j == i + 1 || random() % 6 == 0) model.edges.push_back({i, j, weight(random)});
    }
  }
  model.merged_into.push_back(0);
  for (int k = 0; k < features; ++k) model.points(rows - 1, k) = model.points(0, k);
  return model;
}

}  // namespace

TEST_CASE("the general and the structured solvers agree") {
  constexpr int kRows = 18;
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const int features = 1 + seed % 3 * 2;
    const bool multiplicative = seed % 2 == 0;
    const Model model = random_model(kRows, features, multiplicative, random);
    const double lambda = (multiplicative ? 0.008 : 0.04) * (seed + 1);

    const Clustering structured = cluster(model, lambda);
    const ConeSolution general = solve(export_program(model, lambda));
    REQUIRE(structured.status == Status::certified);
    REQUIRE(general.status == ConeStatus::optimal);
    CHECK(general.objective == doctest::Approx(structured.objective).epsilon(1e-7));
    // By strong convexity, the objective's error bounds the centroids'.
    double squared_error = 0;
    for (int i = 0; i < kRows; ++i) {
      for (int k = 0; k < features; ++k) {
        const double exact = structured.centroids(structured.labels[i], k);
        squared_error += model.weights[i] * std::pow(general.x[i * features + k] - exact, 2);
      }
    }
    CHECK(squared_error <= 2e-7 * structured.objective);
  }
}

TEST_CASE("export refuses a bad lambda") {
  std::mt19937 random(0);
  const Model model = random_model(3, 1, true, random);
  CHECK_THROWS_AS(export_program(model, -1), InputError);
  CHECK_THROWS_AS(export_program(model, std::nan("")), InputError);
}

}  // namespace sonclust
