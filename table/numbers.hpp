#pragma once

#include <string>
#include <string_view>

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

}  // namespace sonclust::detail
