#include "solver/general/convexity.hpp"

#include <fmt/format.h>

#include <cmath>

#include <sonclust/error.hpp>

#include "socp/program_data.hpp"
#include "solver/cholmod_session.hpp"

namespace sonclust::detail::general {
namespace {

// Each entry may be off by this share of itself, as when it is rounded to six digits. That moves
// the matrix by no more than adding the share of each row's sum to the diagonal does.
constexpr double kRounding = 5e-6;
constexpr double kLargestCorrelation = 2;  // Keeps the factorisation finite.

[[noreturn]] void refuse(std::string_view reason) {
  throw InputError(
      fmt::format("P is not positive semidefinite, so the program is not convex: {}", reason));
}

}  // namespace

void require_positive_semidefinite(const SparseColumns& p) {
  std::vector<double> roots(p.columns());
  const double noise = noise_in(p);
  for (int j = 0; j < p.columns(); ++j) roots[j] = std::sqrt(p.at(j, j) + noise);
  bool diagonal = true;
  p.for_each([&](int i, int j, double value) {
    if (i == j && value < 0) refuse(fmt::format("P({0}, {0}) is negative", j));
    diagonal &= i == j || value == 0;
  });
  if (diagonal) return;

  SymmetricPattern pattern{{0}, {}};
  std::vector<double> values;
  for (int j = 0; j < p.columns(); ++j) {
    pattern.rows.push_back(j);
    values.push_back(1 + kRounding);
    for (Index k = p.starts[j]; k < p.starts[j + 1]; ++k) {
      const int i = p.rows[k];
      if (i == j || p.values[k] == 0) continue;
      const double value = p.values[k] / roots[i] / roots[j];
      if (std::abs(value) > kLargestCorrelation) {
        refuse(fmt::format("P({}, {}) is too large for the diagonal", i, j));
      }
      values[pattern.column_starts.back()] += kRounding * std::abs(value);
      if (i < j) continue;
      pattern.rows.push_back(i);
      values.push_back(value);
    }
    pattern.column_starts.push_back(std::ssize(values));
  }
  CholmodSession session;
  session.common().final_ll = 1;  // LDL' would accept negative pivots.
  session.analyze(pattern);
  if (!session.factorize(pattern, values)) refuse("it has a negative eigenvalue");
}

}  // namespace sonclust::detail::general
