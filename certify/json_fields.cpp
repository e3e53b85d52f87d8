// A certificate can be hundreds of megabytes of numbers in a very plain shape. A general JSON
// parser would take several times as long over it as the solver that wrote it.

#include "certify/json_fields.hpp"

#include <charconv>
#include <cmath>
#include <utility>

#include <fast_float/fast_float.h>

#include "certify/refuse.hpp"

namespace sonclust::detail::checker {
namespace {

using Type = JsonField::Type;

/// The tokens of JSON.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(text) {}

  /// The next letter after any white space.
  char peek() {
    skip_space();
    if (at_ == text_.size()) fail();
    return text_[at_];
  }

  bool accept(char letter) { return peek() == letter && take(letter); }

  void expect(std::string_view token) {
    skip_space();
    for (const char letter : token) {
      if (!take(letter)) fail();
    }
  }

  void expect_end() {
    skip_space();
    if (at_ != text_.size()) fail();
  }

  double number() {
    const char* start = text_.data() + at_;
    take('-');
    if (!take('0')) digits();
    if (take('.')) digits();
    if (take('e') || take('E')) {
      if (!take('+')) take('-');
      digits();
    }
    double value = 0;
    const auto result = fast_float::from_chars(start, text_.data() + at_, value);
    if (result.ec != std::errc() || !std::isfinite(value)) {
      refuse("the number that ends at byte {} is out of range", at_);
    }
    return value;
  }

  /// Every word of the format is plain ASCII, so any other escape may as well stay as it is
  /// written.
  std::string string() {
    expect("\"");
    std::string word;
    while (!take('"')) {
      if (at_ == text_.size()) fail();
      word += take('\\') ? escaped_letter() : text_[at_++];
    }
    return word;
  }

 private:
  bool take(char letter) {
    const bool found = at_ < text_.size() && text_[at_] == letter;
    at_ += found ? 1 : 0;
    return found;
  }

  void skip_space() {
    while (at_ < text_.size() && text_[at_] <= ' ') {
      if (!take(' ') && !take('\n') && !take('\r') && !take('\t')) return;
    }
  }

  void digits() {
    const std::size_t start = at_;
    while (at_ < text_.size() && text_[at_] >= '0' && text_[at_] <= '9') ++at_;
    if (at_ == start) fail();
  }

  char escaped_letter() {
    const std::string_view code = text_.substr(at_, 5);
    unsigned char letter = 0;
    if (code.size() < 5 || !code.starts_with("u00")) return '\\';
    if (std::from_chars(&code[3], code.data() + 5, letter, 16).ptr != code.data() + 5) fail();
    at_ += 5;
    return static_cast<char>(letter);
  }

  [[noreturn]] void fail() const {
    if (at_ == text_.size()) refuse("it is cut short after {} bytes", at_);
    refuse("it is not valid JSON at byte {}", at_ + 1);
  }

  std::string_view text_;
  std::size_t at_ = 0;
};

/// Reads the value of one key.
class FieldReader {
 public:
  FieldReader(Scanner& scanner, std::string_view key) : scanner_(scanner), key_(key) {}

  JsonField read() && {
    if (scanner_.accept('[')) {
      field_.rank = scanner_.peek() == '[' ? 2 : 1;
      rest_of_list([&] { field_.rank == 2 ? row() : single(); });
    } else {
      single();
    }
    return std::move(field_);
  }

 private:
  template <class ReadEntry>
  void rest_of_list(ReadEntry read_entry) {
    if (scanner_.accept(']')) return;
    do {
      read_entry();
    } while (scanner_.accept(','));
    scanner_.expect("]");
  }

  void row() {
    if (!scanner_.accept('[')) fail("mixes rows and single values");
    const Index before = std::ssize(field_.values);
    rest_of_list([&] { single(); });
    const Index length = std::ssize(field_.values) - before;
    if (before != field_.rows * length) {
      fail(fmt::format("has {} entries in row {}, but {} in row 0", length, field_.rows,
                       before / field_.rows));
    }
    ++field_.rows;
  }

  void single() {
    const char letter = scanner_.peek();
    if (letter == '[') fail("is nested too deeply");
    if (letter == '{' || letter == 'n') fail("holds an object or null");
    if (letter == '"') {
      field_.text = scanner_.string();
      add(Type::string, 0);
    } else if (letter == 't' || letter == 'f') {
      scanner_.expect(letter == 't' ? "true" : "false");
      add(Type::boolean, letter == 't' ? 1 : 0);
    } else {
      add(Type::number, scanner_.number());
    }
  }

  void add(Type type, double value) {
    if (field_.type != Type::none && field_.type != type) fail("mixes values of different types");
    field_.type = type;
    field_.values.push_back(value);
  }

  [[noreturn]] void fail(std::string_view fault) const { refuse("{} {}", excerpt(key_), fault); }

  Scanner& scanner_;
  std::string_view key_;
  JsonField field_;
};

}  // namespace

JsonFields parse_json_fields(std::string_view text,
                             void (*inspect)(std::string_view, const JsonField&)) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  Scanner scanner(text);
  if (text.starts_with(byte_order_mark)) scanner.expect(byte_order_mark);
  if (!scanner.accept('{')) refuse("it is not a JSON object");
  JsonFields fields;
  while (!scanner.accept('}')) {
    if (!fields.empty()) scanner.expect(",");
    const std::string key = scanner.string();
    if (fields.contains(key)) refuse("{} appears twice", excerpt(key));
    scanner.expect(":");
    inspect(key, fields[key] = FieldReader(scanner, key).read());
  }
  scanner.expect_end();
  return fields;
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
