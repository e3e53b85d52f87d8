#pragma once

#include <concepts>
#include <memory>
#include <stdexcept>

#include <sonclust/notice.hpp>

namespace sonclust {

/// Bad data, a bad option, an unusable file or a problem too large to fit. The message names the
/// cause and, where there is one, the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  /// A template, so that plain text still goes to the constructors above.
  template <std::same_as<Message> Sentence>
  explicit InputError(const Sentence& sentence)
      : runtime_error(sentence.text()), message_(std::make_shared<Message>(sentence)) {}

  /// What what() says, with its rows, columns and options as data.
  Message message() const { return message_ ? *message_ : Message(what()); }

 private:
  std::shared_ptr<const Message> message_;  // Shared, because copying an exception must not throw.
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
