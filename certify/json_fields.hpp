#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail::checker {

/// A value of a flat JSON object: a string, or numbers or booleans inside at most two arrays.
struct JsonField {
  enum class Type { none, number, boolean, string };

  Type type = Type::none;  ///< Of every entry; none if there are no entries.
  int rank = 0;            ///< 0 for a single value, 1 for a list, 2 for a list of equal rows.
  Index rows = 0;          ///< At rank 2.
  std::vector<double> values;
  std::string text;
};

using JsonFields = std::map<std::string, JsonField, std::less<>>;

/// Reads a flat object, calling `inspect` with each field once it is complete.
/// Throws InputError on any other JSON, and on a repeated key.
JsonFields parse_json_fields(std::string_view text,
                             void (*inspect)(std::string_view, const JsonField&));

/// The start of somebody's text, in quotes and safe to print.
std::string excerpt(std::string_view text);

}  // namespace sonclust::detail::checker
