#pragma once

// docs/certificate.md describes the file.

#include <string_view>

#include <sonclust/certificate.hpp>

namespace sonclust::detail::checker {

/// Version 2 adds the test on a line, and nothing else.
inline constexpr int latest_certificate_version = 2;

inline int earliest_version_for(const Witness& witness) {
  return std::holds_alternative<LineWitness>(witness) ? 2 : 1;
}

/// read_certificate(), for text that is already in memory.
Certificate parse_certificate(std::string_view text);

}  // namespace sonclust::detail::checker
