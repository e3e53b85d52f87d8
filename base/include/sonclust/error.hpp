#pragma once

#include <stdexcept>

namespace sonclust {

/// Bad data, a bad option, an unusable file or a problem too large to fit. The message names the
/// cause and, where there is one, the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file of labels is sound in itself, but is not about the rows of the table.
class MismatchError : public InputError {
 public:
  using InputError::InputError;
};

/// The caller's progress callback stopped work that has no partial result to return.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("the work was stopped before it had a result") {}
};

}  // namespace sonclust
