#include "solver/general/convexity.hpp"

#include <algorithm>
#include <cmath>

#include <sonclust/error.hpp>

#include "socp/program_data.hpp"

namespace sonclust::detail::general {
namespace {

// Each entry may be off by this share of itself, as when it is rounded to six digits. That moves
// the matrix by no more than adding the share of each row's sum to the diagonal does.
constexpr double kRounding = 5e-6;
constexpr double kLargestCorrelation = 2;  // Keeps the factorisation finite.

[[noreturn]] void refuse(const Message& reason) {
  throw InputError(
      Message("P is not positive semidefinite, so the program is not convex: {}", reason));
}

}  // namespace

void ConvexityTest::scale_to_unit_diagonal(const SparseColumns& p) {
  const double noise = noise_in(p);
  inverse_roots_.resize(p.columns());
  for (int j = 0; j < p.columns(); ++j) {
    const double entry = p.at(j, j);
    if (entry < 0) refuse(Message("P({}, {}) is negative", Message::Row{j}, Message::Row{j}));
    inverse_roots_[j] = 1 / std::sqrt(entry + noise);
  }
  diagonal_.assign(p.columns(), 1 + kRounding);
  lower_.clear(p.entries() / 2);
  for (int j = 0; j < p.columns(); ++j) {
    for (Index k = p.starts[j]; k < p.starts[j + 1]; ++k) {
      const int i = p.rows[k];
      if (i <= j) continue;
      const double value =
          p.values[k] == 0 ? 0 : p.values[k] * inverse_roots_[i] * inverse_roots_[j];
      if (std::abs(value) > kLargestCorrelation) {
        refuse(
            Message("P({}, {}) is too large for the diagonal", Message::Row{i}, Message::Row{j}));
      }
      for (const int node : {i, j}) diagonal_[node] += kRounding * std::abs(value);
      lower_.append(i, value);
    }
    lower_.end_column();
  }
}

void ConvexityTest::require_convex(const SparseColumns& p) {
  scale_to_unit_diagonal(p);
  if (lower_.entries() == 0) return;
  if (!factor_ || !same_pattern(analysed_, lower_)) {
    factor_.reset();
    floors_.assign(p.columns(), 0);
    analysed_ = {lower_.starts, lower_.rows, {}};
    factor_.emplace(lower_, std::vector(p.columns(), 1.0),
                    plan_without_panels(lower_, p.columns()));
  }
  Workers alone(1);
  if (!factor_->factorize(lower_.values, diagonal_, floors_, 0, alone) ||
      factor_->met_wrong_sign()) {
    refuse("it has a negative eigenvalue");
  }
}

}  // namespace sonclust::detail::general
