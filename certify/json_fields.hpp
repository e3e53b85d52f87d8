#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/input_file.hpp"

namespace sonclust::detail::checker {

struct JsonField;
using JsonFields = std::map<std::string, JsonField, std::less<>>;

/// A value of a JSON object: a string; numbers or booleans inside at most two arrays; or a list of
/// such objects.
struct JsonField {
  enum class Type { none, number, boolean, string, object };

  Type type = Type::none;  ///< Of every entry; none if there are no entries.
  int rank = 0;            ///< 0 for a single value, 1 for a list, 2 for a list of equal rows.
  Index rows = 0;          ///< At rank 2.
  std::vector<double> values;
  std::string text;
  std::vector<JsonFields> objects;
};

struct JsonHooks {
  /// It sees each field of the outer object once that is complete.
  std::function<void(std::string_view key, const JsonField&)> inspect;
  /// It is offered each object in a list of the outer object, with the fields before that list. If
  /// it returns true, the list does not keep the object.
  std::function<bool(std::string_view key, JsonFields& object, JsonFields& before)> take;
};

/// Reads an object, within which others are nested at most twice. Throws InputError on any other
/// JSON, and on a repeated key.
JsonFields parse_json_fields(const Blocks& text, const JsonHooks& hooks);

/// The start of somebody's text, in quotes and safe to print.
std::string excerpt(std::string_view text);

}  // namespace sonclust::detail::checker
