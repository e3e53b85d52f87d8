#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sonclust::detail {

/// The double nearest to the number in a cell, or NaN if the cell holds anything else. Digits may
/// be grouped in threes by spaces, apostrophes or the mark that is not `decimal`.
double parse_number(std::string_view cell, char decimal);

/// Whether the cell is a number with either decimal mark.
bool is_number(std::string_view cell);

/// Whether the cell is empty, or says that there is no value: NA, ?, #DIV/0! and the like.
bool is_missing(std::string_view cell);

/// Whether the cell is one of a spreadsheet's errors, all of which start with '#'.
bool is_spreadsheet_error(std::string_view cell);

/// Whether the cell is a number, damaged or dressed up or not: 1.5, 1.5.2, 12%, $3, (4) or 5 kg.
bool resembles_number(std::string_view cell);

/// One text for all ways to write a label: 1, 1.0 and 1.000e+00 are one. Numbers too long for a
/// double stay as they are.
std::string label_key(const std::string& text);

/// A category is text, so 01 is not 1. But 2.0 is 2, since a gap makes pandas write whole numbers
/// so.
std::string category_key(const std::string& text);

/// The shortest text that reads back as this number; empty for NaN.
std::string spelled(double number);

/// The cells that the user calls gaps.
class NamedGaps {
 public:
  NamedGaps() = default;
  explicit NamedGaps(std::span<const std::string> names);

  bool is_given() const { return !texts_.empty(); }
  bool has(std::string_view text) const;
  bool has(double number) const;

 private:
  std::vector<std::string> texts_;
  std::vector<double> numbers_;
};

}  // namespace sonclust::detail
