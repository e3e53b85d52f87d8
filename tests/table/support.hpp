#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <doctest/doctest.h>

#include "table/readers.hpp"

namespace sonclust::testing {

using Strings = std::vector<std::string>;

inline Table table_from(const std::string& bytes, const TableOptions& options = {}) {
  return detail::parse_table({bytes, {"data"}}, options);
}

inline bool mentions(const Strings& warnings, std::string_view words) {
  return std::any_of(warnings.begin(), warnings.end(), [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  });
}

/// The message of the InputError that the call throws.
template <class Call>
doctest::String refusal_of(Call call) {
  try {
    call();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(no error)";
}

inline doctest::String refusal(const std::string& bytes, const TableOptions& options = {}) {
  return refusal_of([&] { table_from(bytes, options); });
}

}  // namespace sonclust::testing
