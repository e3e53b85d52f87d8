#include <sonclust/generate.hpp>

#include <cmath>
#include <limits>
#include <numbers>
#include <random>
#include <utility>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "base/memory.hpp"

namespace sonclust {
namespace {

using std::numbers::ln2;
using std::numbers::pi;

// The standard fixes the output of mt19937_64, but not that of its distributions, nor the last bit
// of exp, log, sin and cos. These series use only operations that IEEE 754 rounds in one way.

double portable_exp(double x) {
  const double twos = std::round(x / ln2);
  const double rest = x - twos * ln2;
  double sum = 1;
  for (int k = 14; k > 0; --k) sum = 1 + sum * rest / k;
  return std::ldexp(sum, static_cast<int>(twos));
}

/// For 0 < x < 1, by the series of 2 atanh(z).
double portable_log(double x) {
  int twos = 0;
  const double mantissa = std::frexp(x, &twos);
  const double z = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
  for (int k = 33; k > 0; k -= 2) sum = 1.0 / k + sum * z * z;
  return twos * ln2 + 2 * z * sum;
}

/// For |x| <= pi/2.
double portable_sin(double x) {
  double sum = 1;
  for (int k = 22; k > 0; k -= 2) sum = 1 - sum * x * x / (k * (k + 1));
  return x * sum;
}

double gaussian_density(double x, double deviation) {
  const double z = x / deviation;
  return portable_exp(-z * z / 2) / (deviation * std::sqrt(2 * pi));
}

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  int coin() { return static_cast<int>(engine_() >> 63); }

  /// On [-1, 1).
  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-52 - 1; }

  /// Two independent standard Gaussians, by Marsaglia's polar method.
  std::pair<double, double> gaussians() {
    while (true) {
      const double x = uniform();
      const double y = uniform();
      const double squared = x * x + y * y;
      if (squared == 0 || squared >= 1) continue;
      const double factor = std::sqrt(-2 * portable_log(squared) / squared);
      return {x * factor, y * factor};
    }
  }

 private:
  std::mt19937_64 engine_;
};

struct Draw {
  double x;
  double y;
  double weight;
};

Draw draw_from_moon(Random& random, int label) {
  const double angle = random.uniform() * pi / 2;
  const double sine = portable_sin(angle);
  const double cosine = portable_sin(pi / 2 - std::abs(angle));
  const auto [dx, dy] = random.gaussians();
  return {label + sine + 0.05 * dx, (label == 0 ? cosine : 0.5 - cosine) + 0.05 * dy,
          gaussian_density(angle, pi / 5)};
}

Draw draw_from_gaussian(Random& random, int label) {
  const auto [dx, dy] = random.gaussians();
  return {4 * label + dx, dy, gaussian_density(dx, 1) * gaussian_density(dy, 1)};
}

Sample generate(Index points, std::uint64_t seed, Draw (*draw)(Random&, int)) {
  constexpr int kMostPoints = std::numeric_limits<int>::max();
  if (points < 1 || points > kMostPoints) {
    throw InputError(
        fmt::format("the number of points must be from 1 to {}, not {}", kMostPoints, points));
  }
  detail::require_memory(static_cast<double>(points) * (sizeof(Draw) + sizeof(int)),
                         fmt::format("a sample of {} points", points), "ask for fewer");
  Sample sample{Matrix(points, 2), std::vector<double>(points), std::vector<int>(points)};
  Random random(seed);
  for (Index i = 0; i < points; ++i) {
    sample.classes[i] = random.coin();
    const auto [x, y, weight] = draw(random, sample.classes[i]);
    sample.points(i, 0) = x;
    sample.points(i, 1) = y;
    sample.weights[i] = weight;
  }
  return sample;
}

}  // namespace

Sample generate_moons(Index points, std::uint64_t seed) {
  return generate(points, seed, draw_from_moon);
}

Sample generate_gaussians(Index points, std::uint64_t seed) {
  return generate(points, seed, draw_from_gaussian);
}

}  // namespace sonclust
