#include <cmath>
#include <numbers>
#include <numeric>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>
#include <sonclust/generate.hpp>
#include <sonclust/scores.hpp>

namespace sonclust {
namespace {

using doctest::Approx;
using std::numbers::pi;

constexpr int kPoints = 20'000;

template <class Function>
double mean_over_points(const Function& function) {
  double sum = 0;
  for (int i = 0; i < kPoints; ++i) sum += function(i);
  return sum / kPoints;
}

TEST_CASE("Gaussians have unit variance about their means, and their density as weight") {
  const Sample sample = generate_gaussians(kPoints, 1);
  const auto squared = [&](int i) {
    return std::pow(sample.points(i, 0) - 4 * sample.classes[i], 2) +
           std::pow(sample.points(i, 1), 2);
  };
  CHECK(mean_over_points([&](int i) { return sample.classes[i]; }) == Approx(0.5).epsilon(0.01));
  CHECK(mean_over_points(squared) == Approx(2).epsilon(0.02));
  CHECK(mean_over_points([&](int i) {
          return std::abs(sample.weights[i] * 2 * pi * std::exp(squared(i) / 2) - 1);
        }) < 1e-14);
}

TEST_CASE("moons lie at the angle that their weight implies, with noise of deviation 0.05") {
  const Sample sample = generate_moons(kPoints, 2);
  const double deviation = pi / 5;
  const auto angle = [&](int i) {
    return deviation * std::sqrt(-2 * std::log(sample.weights[i] * deviation * std::sqrt(2 * pi)));
  };
  CHECK(mean_over_points(angle) == Approx(pi / 4).epsilon(0.01));
  const double variance = mean_over_points([&](int i) {
    const double y = sample.points(i, 1);
    return std::pow((sample.classes[i] == 0 ? y : 0.5 - y) - std::cos(angle(i)), 2);
  });
  CHECK(std::sqrt(variance) / 0.05 == Approx(1).epsilon(0.01));
  CHECK(mean_over_points([&](int i) { return sample.points(i, 0) - sample.classes[i]; }) ==
        Approx(0).epsilon(0.02));
}

TEST_CASE("a seed gives the same bits everywhere") {
  CHECK(generate_moons(3, 7).points(2, 0) == 0x1.d11e2a49c9ee4p-2);
  CHECK(generate_gaussians(3, 7).weights[2] == 0x1.7f4f0cde543cdp-4);
  CHECK(generate_moons(3, 7).points(2, 0) == generate_moons(9, 7).points(2, 0));
  CHECK(generate_moons(3, 7).points != generate_moons(3, 8).points);
  CHECK_THROWS_AS(generate_moons(0, 1), InputError);
}

TEST_CASE("scores of a worked example") {
  // Of 15 pairs, 2 are together in both, 1 in the labels alone, 4 in the truth alone, and 8 in
  // neither.
  const std::vector labels{5, 5, -1, -1, 9, 9};
  const std::vector truth{0, 0, 0, 1, 1, 1};
  CHECK(rand_index(labels, truth) == Approx(10.0 / 15));
  CHECK(adjusted_rand_index(labels, truth) == Approx((2 - 1.2) / (4.5 - 1.2)));
  CHECK(modified_rand_index(labels, truth, {true, true, false, false, true, true}) ==
        Approx(6.0 / 15));
  CHECK(modified_rand_index(labels, truth, std::vector<bool>(6)) == 0);
  CHECK_THROWS_AS(rand_index(labels, std::vector{1}), InputError);
  CHECK_THROWS_AS(modified_rand_index(labels, truth, {true}), InputError);
}

TEST_CASE("scores of trivial partitions, with more pairs than an int holds") {
  const std::vector<int> whole(70'000);
  std::vector<int> singles(whole.size());
  std::iota(singles.begin(), singles.end(), 0);
  CHECK(adjusted_rand_index(whole, whole) == 1);
  CHECK(adjusted_rand_index(whole, singles) == 0);
  CHECK(rand_index(singles, singles) == 1);
  CHECK(rand_index(std::vector{3}, std::vector{4}) == 1);
  CHECK(rand_index({}, {}) == 1);
}

}  // namespace
}  // namespace sonclust
