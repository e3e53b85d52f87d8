#pragma once

#include <sonclust/certificate.hpp>
#include <sonclust/error.hpp>

#include "base/words.hpp"

namespace sonclust::detail::checker {

template <class... Values>
[[noreturn]] void refuse(const char* pattern, const Values&... values) {
  throw InputError(Message(pattern, values...));
}

/// The verdict on a proof that was refused before any inequality was tried.
inline Verdict rejection(const Proof& proof, const Message& objection) {
  return {.proved = std::vector<bool>(proof.claimed.size()),
          .reason = objection.text(),
          .objection = objection};
}

}  // namespace sonclust::detail::checker
