#pragma once

// docs/certificate.md describes the file.

#include <bit>
#include <string_view>

#include <sonclust/certificate.hpp>

namespace sonclust::detail::checker {

static_assert(std::endian::native == std::endian::little, "a packed table is little-endian");

/// Version 2 adds the test on a line. Version 3 adds ranges, and the claim of a nearby table.
inline constexpr int latest_certificate_version = 3;

inline int earliest_version_for(const Proof& proof) {
  return proof.nearby_shift ? 3 : std::holds_alternative<LineWitness>(proof.witness) ? 2 : 1;
}

/// read_certificate(), for text that is already in memory.
Certificate parse_certificate(std::string_view text, const RangeSink& sink = {});

}  // namespace sonclust::detail::checker
