#pragma once

#include <stdexcept>

namespace sonclust {

/// Bad data, a bad option, an unusable file or a problem too large to fit. The message names the
/// cause and, where there is one, the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sonclust
