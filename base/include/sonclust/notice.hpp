#pragma once

#include <concepts>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust {

/// A sentence in which the rows, columns and options stay data, so that each front end can write
/// them in its own way.
class Message {
 public:
  /// The number of a row, written as a bare number.
  struct Row {
    Index number = 0;
  };
  /// A row as the place of a cell, written "row 7". A reader of files may add the line.
  struct Place {
    Index row = 0;
  };
  /// A column by its name, or by its position in digits. It is written `column "x"` or `column 2`.
  struct Column {
    std::string name;
  };
  /// An option by the program's name for it, such as "drop-incomplete", and perhaps a value.
  struct Option {
    std::string name;
    std::string value = {};
  };
  using Part = std::variant<std::string, Row, Place, Column, Option>;

  /// How a front end writes options and places. What is unset is written as "--graph knn" and
  /// "row 7".
  struct Spelling {
    std::function<std::string(const Option&)> option = {};
    std::function<std::string(Index row)> place = {};
  };

  Message() = default;
  Message(std::string text) : parts_{std::move(text)} {}
  Message(const char* text) : Message(std::string(text)) {}
  /// Puts a value in place of each "{}" of the pattern. A number may have a format, as in "{:.3g}".
  template <class First, class... Rest>
  Message(std::string_view pattern, const First& first, const Rest&... rest) {
    append(take_field(pattern), first);
    (append(take_field(pattern), rest), ...);
    parts_.emplace_back(std::string(pattern));
  }

  std::span<const Part> parts() const { return parts_; }
  std::string text() const;
  std::string text(const Spelling& spelling) const;
  /// Replaces each row r by numbers[r]. Rows that the list does not reach stay as they are.
  void renumber(std::span<const int> numbers);

  friend Message operator+(Message first, const Message& second);

 private:
  /// Keeps the text up to the next field, and returns that field.
  std::string_view take_field(std::string_view& pattern);
  void append_number(std::string_view field, long double number);

  template <class Value>
  void append(std::string_view field, const Value& value) {
    if constexpr (std::integral<Value>) {
      parts_.emplace_back(std::to_string(value));
    } else if constexpr (std::floating_point<Value>) {
      append_number(field, value);
    } else if constexpr (std::same_as<Value, Message>) {
      parts_.insert(parts_.end(), value.parts_.begin(), value.parts_.end());
    } else if constexpr (std::convertible_to<Value, std::string_view>) {
      parts_.emplace_back(std::in_place_type<std::string>, value);
    } else {
      parts_.emplace_back(value);
    }
  }

  std::vector<Part> parts_;
};

/// Something that the user should know about their input or its result.
struct Notice {
  /// Takes the rows from the message, with the first column and the first option that it names.
  Notice(std::string kind, Message sentence);

  /// Replaces each row r by numbers[r], here and in the message.
  void renumber(std::span<const int> numbers);

  std::string code;  ///< Its kind, such as "disconnected_graph". The manual lists them.
  Message message;
  std::vector<Index> rows;
  std::optional<std::string> column;
  std::optional<std::string> option;  ///< The option that bears on it, by the program's name.
  /// False for a remark, which records something that the user asked for, or that loses nothing
  /// but rounding.
  bool is_warning = true;
};

}  // namespace sonclust
