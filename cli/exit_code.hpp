#pragma once

#include <sonclust/cluster.hpp>

namespace sonclust::cli {

constexpr int exit_success = 0;
constexpr int exit_rejected = 1;
constexpr int exit_bad_input = 2;
constexpr int exit_inconclusive = 3;

inline int exit_code(Status status) {
  return status == Status::certified ? exit_success : exit_inconclusive;
}

}  // namespace sonclust::cli
