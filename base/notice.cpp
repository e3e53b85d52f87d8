#include <sonclust/notice.hpp>

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/words.hpp"

namespace sonclust {
namespace {

struct Writer {
  const Message::Spelling& spelling;

  std::string operator()(const std::string& text) const { return text; }
  std::string operator()(Message::Row row) const { return std::to_string(row.number); }
  std::string operator()(Message::Place place) const {
    return spelling.place ? spelling.place(place.row) : fmt::format("row {}", place.row);
  }
  std::string operator()(const Message::Column& column) const {
    const bool is_position = column.name.find_first_not_of("0123456789") == std::string::npos;
    return "column " + (is_position ? column.name : detail::in_quotes(column.name));
  }
  std::string operator()(const Message::Option& option) const {
    if (spelling.option) return spelling.option(option);
    return "--" + option.name + (option.value.empty() ? "" : " ") + option.value;
  }
};

void renumber_row(Index& row, std::span<const int> numbers) {
  if (row >= 0 && row < std::ssize(numbers)) row = numbers[row];
}

}  // namespace

std::string_view Message::take_field(std::string_view& pattern) {
  const std::size_t start = pattern.find('{');
  const std::size_t end = pattern.find('}', start) + 1;
  const std::string_view field = pattern.substr(start, end - start);
  parts_.emplace_back(std::string(pattern.substr(0, start)));
  pattern.remove_prefix(end);
  return field;
}

// A double is written as one, since as a long double it would show digits that mean nothing.
void Message::append_number(std::string_view field, long double number) {
  const auto narrow = static_cast<double>(number);
  parts_.emplace_back(narrow == number ? fmt::format(fmt::runtime(field), narrow)
                                       : fmt::format(fmt::runtime(field), number));
}

std::string Message::text() const { return text({}); }

std::string Message::text(const Spelling& spelling) const {
  std::string whole;
  for (const Part& part : parts_) whole += std::visit(Writer{spelling}, part);
  return whole;
}

void Message::renumber(std::span<const int> numbers) {
  for (Part& part : parts_) {
    if (auto* row = std::get_if<Row>(&part)) renumber_row(row->number, numbers);
    if (auto* place = std::get_if<Place>(&part)) renumber_row(place->row, numbers);
  }
}

Message operator+(Message first, const Message& second) {
  first.append({}, second);
  return first;
}

Notice::Notice(std::string kind, Message sentence)
    : code(std::move(kind)), message(std::move(sentence)) {
  for (const Message::Part& part : message.parts()) {
    if (const auto* row = std::get_if<Message::Row>(&part)) rows.push_back(row->number);
    if (const auto* place = std::get_if<Message::Place>(&part)) rows.push_back(place->row);
    if (const auto* one = std::get_if<Message::Column>(&part); one && !column) column = one->name;
    if (const auto* one = std::get_if<Message::Option>(&part); one && !option) option = one->name;
  }
}

void Notice::renumber(std::span<const int> numbers) {
  message.renumber(numbers);
  for (Index& row : rows) renumber_row(row, numbers);
}

}  // namespace sonclust
