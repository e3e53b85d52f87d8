#pragma once

// docs/certificate.md describes the file.

#include <string_view>

#include <sonclust/certificate.hpp>

namespace sonclust::detail::checker {

inline constexpr int certificate_version = 1;

/// read_certificate(), for text that is already in memory.
Certificate parse_certificate(std::string_view text);

}  // namespace sonclust::detail::checker
