#include "certify/json_fields.hpp"

#include <cstdint>
#include <utility>

#include <nlohmann/json.hpp>

#include "certify/refuse.hpp"

namespace sonclust::detail::checker {
namespace {

using Inspect = std::function<void(std::string_view, const JsonField&)>;
using Type = JsonField::Type;

/// Receives the parser's events.
class FieldCollector {
 public:
  FieldCollector(std::size_t length, const Inspect& inspect) : length_(length), inspect_(inspect) {}

  JsonFields take() { return std::move(fields_); }

  bool start_object(std::size_t /*size*/) {
    if (field_ != nullptr) fail("holds an object");
    return true;
  }
  static bool end_object() { return true; }

  bool key(std::string& name) {
    const auto [place, is_new] = fields_.try_emplace(std::move(name));
    name_ = place->first;
    field_ = &place->second;
    if (!is_new) fail("appears twice");
    return true;
  }

  bool start_array(std::size_t /*size*/) {
    JsonField& field = current();
    if (++depth_ > 2) fail("is nested too deeply");
    if (depth_ > field.rank) {
      if (field.type != Type::none) fail("mixes rows and single values");
      field.rank = depth_;
    }
    return true;
  }

  bool end_array() {
    if (--depth_ == 0) return finish();
    const Index count = std::ssize(field_->values);
    if (++field_->rows == 1) row_length_ = count;
    if (count != field_->rows * row_length_) {
      fail(fmt::format("has {} entries in row {}, but {} in row 0",
                       count - (field_->rows - 1) * row_length_, field_->rows - 1, row_length_));
    }
    return true;
  }

  bool number_integer(std::int64_t value) { return add(Type::number, static_cast<double>(value)); }
  bool number_unsigned(std::uint64_t value) {
    return add(Type::number, static_cast<double>(value));
  }
  bool number_float(double value, const std::string& /*text*/) { return add(Type::number, value); }
  bool boolean(bool value) { return add(Type::boolean, value ? 1 : 0); }
  bool string(std::string& text) {
    current().text = std::move(text);
    return add(Type::string, 0);
  }
  bool null() { fail("holds null"); }
  bool binary(nlohmann::json::binary_t& /*bytes*/) { fail("holds bytes"); }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) const {
    constexpr int number_overflow = 406;
    if (error.id == number_overflow) refuse("the number before byte {} is too large", position);
    if (position > length_) refuse("it is cut short after {} bytes", length_);
    refuse("it is not valid JSON at byte {}", position);
  }

 private:
  JsonField& current() {
    if (field_ == nullptr) refuse("it is not a JSON object");
    return *field_;
  }

  [[noreturn]] void fail(std::string_view fault) {
    current();
    refuse("{} {}", excerpt(name_), fault);
  }

  bool add(Type type, double value) {
    JsonField& field = current();
    if (depth_ != field.rank) fail("mixes rows and single values");
    if (field.type != Type::none && field.type != type) fail("mixes values of different types");
    field.type = type;
    field.values.push_back(value);
    return depth_ > 0 || finish();
  }

  bool finish() {
    inspect_(name_, *field_);
    return true;
  }

  std::size_t length_;
  const Inspect& inspect_;
  JsonFields fields_;
  std::string_view name_;
  JsonField* field_ = nullptr;
  int depth_ = 0;
  Index row_length_ = 0;
};

}  // namespace

JsonFields parse_json_fields(std::string_view text, const Inspect& inspect) {
  // The parser would take a zero byte for the end of the text.
  if (const std::size_t zero = text.find('\0'); zero != std::string_view::npos) {
    refuse("it is not valid JSON at byte {}", zero + 1);
  }
  FieldCollector collector(text.size(), inspect);
  nlohmann::json::sax_parse(text.begin(), text.end(), &collector);
  return collector.take();
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string shown(text.substr(0, longest));
  for (char& letter : shown) {
    if (letter < ' ' || letter > '~') letter = '?';
  }
  return fmt::format("\"{}{}\"", shown, text.size() > longest ? "..." : "");
}

}  // namespace sonclust::detail::checker
