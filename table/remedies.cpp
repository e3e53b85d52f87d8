#include "table/remedies.hpp"

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "table/text.hpp"

namespace sonclust::detail {
namespace {

/// Whether each row has one number more than the row before it, or each has one fewer.
bool is_triangle(const Numbers& numbers, std::span<const Index> slots) {
  const auto filled = [&](Index row) {
    return std::ranges::count_if(slots, [&](Index slot) {
      return std::isfinite(numbers.values[row * numbers.tallies.size() + slot]);
    });
  };
  if (numbers.rows < 4) return false;
  const Index step = filled(1) - filled(0);
  for (Index row = 2; row < numbers.rows; ++row) {
    if (filled(row) - filled(row - 1) != step) return false;
  }
  return std::abs(step) == 1;
}

/// Whether the flaw says that the header or the decimal mark may have been misjudged.
bool doubts_format(const Message& flaw) {
  return std::ranges::any_of(flaw.parts(), [](const Message::Part& part) {
    const auto* option = std::get_if<Option>(&part);
    return option != nullptr && (option->name == "header" || option->name == "decimal");
  });
}

/// Whether the cell is a negative number of accountants, (3) or 3-, or a bound, such as <0.01.
bool is_signed_or_bounded(std::string_view cell) {
  cell = trim(cell);
  if (cell.starts_with('(') && cell.ends_with(')'))
    return is_number(cell.substr(1, cell.size() - 2));
  if (cell.ends_with('-')) return is_number(cell.substr(0, cell.size() - 1));
  const std::size_t start = cell.find_first_not_of("<>= ");
  return cell.find_first_of("<>") == 0 && start < cell.size() && is_number(cell.substr(start));
}

}  // namespace

Message refusal_of(const Shortfall& shortfall, const Numbers& numbers, std::span<const Index> slots,
                   bool is_distances) {
  const Message& flaw = shortfall.first_flaw;
  if (is_triangle(numbers, slots)) {
    return flaw + Message(
                      "; the numbers form a triangle: if they are distances, write out the "
                      "whole square matrix for {}",
                      Option{"metric", "precomputed"});
  }
  if (is_distances || doubts_format(flaw)) return flaw;
  if (is_signed_or_bounded(shortfall.first_cell)) {
    return flaw +
           "; write negative numbers and bounds as plain numbers, since leaving out their rows "
           "would bias the table";
  }
  if (2 * shortfall.rows <= numbers.rows || shortfall.rows < 3) {
    return flaw + remedies_for(shortfall.cure);
  }
  const Message most("; {} of the {} rows are incomplete, too many to leave out", shortfall.rows,
                     numbers.rows);
  if (shortfall.cure == Cure::impute && 2 * shortfall.fillable_rows > shortfall.rows) {
    return flaw + most +
           Message("; {} fills such cells, and {} leaves out a column", Option{"impute"},
                   Option{"ignore"});
  }
  return flaw + most +
         Message(", so this may not be a plain table; if one column is at fault, {} leaves it out",
                 Option{"ignore"});
}

}  // namespace sonclust::detail
