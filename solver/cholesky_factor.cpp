// The public face of the dense and the sparse factorisation.

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <sonclust/error.hpp>
#include <sonclust/framework.hpp>

#include "base/memory.hpp"
#include "solver/dense_cholesky.hpp"
#include "solver/general/newton_factor.hpp"
#include "solver/library_threads.hpp"

namespace sonclust {
namespace {

void require_size(std::string_view what, Index size, Index expected) {
  if (size == expected) return;
  throw InputError(Message("there are {} {}, but the factor needs {}", size, what, expected));
}

/// The entries off the diagonal, folded into the lower triangle.
detail::SparseColumns fold_pattern(Index order, std::span<const int> rows,
                                   std::span<const int> columns) {
  std::vector<std::pair<int, int>> entries;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto [column, row] = std::minmax(rows[k], columns[k]);
    if (column < 0 || row >= order) {
      throw InputError(Message("entry {} is at ({}, {}), outside a matrix of the order {}", k,
                               rows[k], columns[k], order));
    }
    if (row != column) entries.emplace_back(column, row);
  }
  std::ranges::sort(entries);
  detail::SparseColumns lower;
  auto next = entries.begin();
  for (int j = 0; j < order; ++j) {
    for (; next != entries.end() && next->first == j; ++next) lower.append(next->second, 0);
    lower.end_column();
  }
  return lower;
}

}  // namespace

struct CholeskyFactor::State {
  State(Index given_order, int given_threads) : order(given_order), threads(given_threads) {
    if (order < 1 || order > std::numeric_limits<int>::max()) {
      throw InputError(Message("the order must be from 1 to 2^31 - 1, but is {}", order));
    }
    if (threads < 0) throw InputError(Message("threads must be 0 or more, but is {}", threads));
  }

  bool factor_dense(std::span<const double> given, detail::Workers& workers) {
    require_size("values", std::ssize(given), std::ssize(values));
    std::ranges::copy(given, values.begin());
    const detail::SerialLibraries serial;
    return detail::dense_factorize(values, order, workers);
  }

  bool factor_sparse(std::span<const double> given, detail::Workers& workers) {
    require_size("values", std::ssize(given), std::ssize(places));
    std::ranges::fill(values, 0);
    for (std::size_t k = 0; k < given.size(); ++k) values[places[k]] += given[k];
    const std::span all(values);
    return supernodal->factorize(all.subspan(order), all.first(order), no_floors, 0, workers) &&
           !supernodal->met_wrong_sign();
  }

  Index order;
  int threads;
  bool is_factored = false;
  std::vector<double> values;  // The dense factor; or the diagonal, and then the lower triangle.
  std::unique_ptr<detail::general::NewtonFactor> supernodal;
  std::vector<Index> places;  // In `values`, for each of the caller's entries.
  std::vector<double> no_floors;
};

CholeskyFactor CholeskyFactor::dense(Index order, int threads) {
  auto state = std::make_unique<State>(order, threads);
  detail::require_memory(sizeof(double) * std::pow(order, 2),
                         Message("a dense factor of the order {}", order), "use a sparse one");
  state->values.resize(order * order);
  return CholeskyFactor(std::move(state));
}

CholeskyFactor CholeskyFactor::sparse(Index order, std::span<const int> rows,
                                      std::span<const int> columns, Index negatives, int threads) {
  auto state = std::make_unique<State>(order, threads);
  require_size("column indices", std::ssize(columns), std::ssize(rows));
  if (negatives < 0 || negatives > order) {
    throw InputError(Message("negatives must be from 0 to {}, but is {}", order, negatives));
  }
  const detail::SparseColumns lower = fold_pattern(order, rows, columns);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto [column, row] = std::minmax(rows[k], columns[k]);
    state->places.push_back(row == column ? row : order + lower.find(row, column));
  }
  std::vector<double> signs(order - negatives, 1);
  signs.resize(order, -1);
  state->supernodal = std::make_unique<detail::general::NewtonFactor>(
      lower, signs, detail::general::plan_without_panels(lower, static_cast<int>(order)));
  state->values.resize(order + lower.entries());
  state->no_floors.resize(order);
  return CholeskyFactor(std::move(state));
}

CholeskyFactor::CholeskyFactor(std::unique_ptr<State> state) : state_(std::move(state)) {}
CholeskyFactor::CholeskyFactor(CholeskyFactor&&) noexcept = default;
CholeskyFactor& CholeskyFactor::operator=(CholeskyFactor&&) noexcept = default;
CholeskyFactor::~CholeskyFactor() = default;

bool CholeskyFactor::factorize(std::span<const double> values) {
  detail::Workers workers(state_->threads);
  state_->is_factored = false;
  state_->is_factored = state_->supernodal ? state_->factor_sparse(values, workers)
                                           : state_->factor_dense(values, workers);
  return state_->is_factored;
}

bool CholeskyFactor::solve(std::span<double> side) {
  if (!state_->is_factored) throw InputError("solve() needs a factorize() that succeeded");
  require_size("entries in the right side", std::ssize(side), state_->order);
  if (state_->supernodal) {
    state_->supernodal->solve(side);
  } else {
    const detail::SerialLibraries serial;
    detail::dense_solve(state_->values, state_->order, side);
  }
  return std::ranges::all_of(side, [](double entry) { return std::isfinite(entry); });
}

}  // namespace sonclust
