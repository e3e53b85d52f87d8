#include "sonclust/api/breakdowns.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "base/words.hpp"

namespace sonclust::detail {
namespace {

using Breakdown = Description::Breakdown;

constexpr std::size_t kCategoriesTold = 3;
/// A column of whole numbers holds codes, such as classes, if it has no more values than this, or
/// than twice the clusters.
constexpr Index kFewValues = 12;

/// Turns the cells into numbers of categories, and returns those, if they look like codes.
std::vector<std::string> as_categories(std::span<double> cells, int clusters) {
  const Index most = std::min(std::max(kFewValues, 2 * Index{clusters}), std::ssize(cells) / 2);
  std::map<double, double> places;
  for (const double cell : cells) {
    if (std::isnan(cell)) continue;
    places.emplace(cell + 0.0, 0);
    if (cell != std::floor(cell) || std::ssize(places) > most) return {};
  }
  std::vector<std::string> categories;
  for (auto& [code, place] : places) {
    place = static_cast<double>(categories.size());
    categories.push_back(fmt::format("{}", code));
  }
  for (double& cell : cells) cell = std::isnan(cell) ? cell : places[cell];
  return categories;
}

/// What is explained is Goodman and Kruskal's tau, which is the share of the indicators' variance.
Breakdown count_categories(std::span<const double> cells, std::span<const std::string> categories,
                           const Membership& members) {
  Breakdown found;
  std::vector<long double> overall(categories.size());
  long double whole = 0;
  long double within = 0;
  for (int k = 0; k < members.clusters(); ++k) {
    std::map<Index, long double> weights;
    long double weight = 0;
    for (const Index row : members.rows[k]) {
      if (std::isnan(cells[row])) continue;
      weights[static_cast<Index>(cells[row])] += members.weights[row];
      weight += members.weights[row];
    }
    whole += weight;
    std::vector<Breakdown::Share>& commonest = found.commonest.emplace_back();
    for (const auto& [category, part] : weights) {
      overall[category] += part;
      within += part * (1 - part / weight);
      const double share = share_of(part, weight);
      commonest.insert(
          std::ranges::upper_bound(commonest, share, std::greater{}, &Breakdown::Share::share),
          {categories[category], share});
      if (commonest.size() > kCategoriesTold) commonest.pop_back();
    }
  }
  long double total = 0;
  for (const long double part : overall) total += part * (1 - part / whole);
  found.explained = share_of(total - within, total);
  return found;
}

std::optional<Breakdown> break_down(const OtherColumn& column, std::span<const int> rows,
                                    const Membership& members) {
  Matrix cells(std::ssize(rows), 1);
  Index values = 0;
  for (Index i = 0; i < cells.rows(); ++i) {
    const double cell = column.cells[rows[i]];
    cells(i, 0) = std::isfinite(cell) ? cell : std::nan("");
    values += std::isfinite(cell) ? 1 : 0;
  }
  if (values == 0) return std::nullopt;
  if (!column.categories.empty()) {
    if (std::ssize(column.categories) > std::max<Index>(values / 2, 1)) return std::nullopt;
    return count_categories(cells.values(), column.categories, members);
  }
  if (const auto codes = as_categories(cells.values(), members.clusters()); !codes.empty()) {
    return count_categories(cells.values(), codes, members);
  }
  const Moments moments = analyse_variance(cells, members).moments;
  const std::span<const double> means = moments.means.values();
  return Breakdown{{}, moments.explained[0], {means.begin(), means.end()}};
}

}  // namespace

std::vector<Breakdown> break_down(std::span<const OtherColumn> columns, std::span<const int> rows,
                                  const Membership& members) {
  std::vector<Breakdown> found;
  for (const OtherColumn& column : columns) {
    if (std::optional<Breakdown> one = break_down(column, rows, members)) {
      found.emplace_back(std::move(*one)).column = column.name;
    }
  }
  std::ranges::stable_sort(found, std::greater{}, &Breakdown::explained);
  return found;
}

void validate(std::span<const OtherColumn> columns, Index rows) {
  for (const auto& [name, cells, categories] : columns) {
    if (std::ssize(cells) != rows) {
      throw InputError(Message("{} has {} for {}", Message::Column{name},
                               counted(std::ssize(cells), "cell"), counted(rows, "row")));
    }
    const auto count = static_cast<double>(categories.size());
    for (const double cell : cells) {
      if (count == 0 || std::isnan(cell) || (cell >= 0 && cell < count && cell == std::floor(cell)))
        continue;
      throw InputError(Message("{} holds {}, but its categories are numbered 0 to {}",
                               Message::Column{name}, cell, categories.size() - 1));
    }
  }
}

}  // namespace sonclust::detail
