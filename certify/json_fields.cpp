// A certificate can be hundreds of megabytes of numbers in a very plain shape. A general JSON
// parser would take several times as long over it as the solver that wrote it.

#include "certify/json_fields.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <utility>

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include "base/memory.hpp"
#include "certify/refuse.hpp"

namespace sonclust::detail::checker {
namespace {

using Type = JsonField::Type;

constexpr int kDeepestObject = 2;
/// A list asks for memory each time that it grows past this many numbers.
constexpr std::size_t kNumbersBetweenChecks = std::size_t{1} << 24;

/// For a container of so many bytes, which is about to double. Without a margin for what the
/// process has mapped already, the allocation could fail first, and its error would name no cause.
void require_room(std::size_t bytes) {
  if (bytes < kNumbersBetweenChecks) return;
  constexpr double kLargestMargin = 5e8;
  const double both_blocks = 3 * static_cast<double>(bytes);
  require_memory(both_blocks + std::min(both_blocks, kLargestMargin), "reading this certificate",
                 "use a machine with more memory");
}

/// The tokens of JSON. It sees the text up to some comma, so no token but a string is ever cut.
class Scanner {
 public:
  explicit Scanner(const Blocks& blocks) : blocks_(blocks) { read_on(); }

  bool starts_with(std::string_view mark) const { return text_.starts_with(mark); }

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
      refuse("the number that ends at byte {} is out of range", passed_ + at_);
    }
    return value;
  }

  /// Every word of the format is plain ASCII, so any other escape may as well stay as it is
  /// written.
  std::string string() {
    expect("\"");
    std::string word;
    while (true) {
      if (at_ == text_.size() && !read_on()) fail();
      if (take('"')) break;
      if (take('\\')) word += escaped_letter();
      const auto* plain = text_.begin() + at_;
      const auto* end =
          std::find_if(plain, text_.end(), [](char c) { return c == '"' || c == '\\'; });
      word.append(plain, end);
      at_ += end - plain;
    }
    return word;
  }

 private:
  /// Replaces the text, which has been used up. Returns false if there is no more.
  bool read_on() {
    passed_ += text_.size();
    buffer_.erase(0, text_.size());
    at_ = 0;
    for (std::string_view block; !(block = blocks_()).empty();) {
      if (buffer_.size() + block.size() > buffer_.capacity()) require_room(buffer_.size());
      buffer_ += block;
      if (const std::size_t comma = block.rfind(','); comma != std::string_view::npos) {
        text_ = std::string_view(buffer_).substr(0, buffer_.size() - block.size() + comma + 1);
        return true;
      }
    }
    text_ = buffer_;
    return !text_.empty();
  }

  bool take(char letter) {
    const bool found = at_ < text_.size() && text_[at_] == letter;
    at_ += found ? 1 : 0;
    return found;
  }

  void skip_space() {
    while ((at_ < text_.size() || read_on()) && text_[at_] <= ' ') {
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
    if (at_ == text_.size()) refuse("it is cut short after {} bytes", passed_ + at_);
    refuse("it is not valid JSON at byte {}", passed_ + at_ + 1);
  }

  const Blocks& blocks_;
  std::string buffer_;
  std::string_view text_;   // The start of the buffer.
  std::size_t passed_ = 0;  // The bytes before it.
  std::size_t at_ = 0;
};

JsonFields rest_of_object(Scanner& scanner, int depth, const JsonHooks& hooks);

/// Reads the value of one key.
class FieldReader {
 public:
  FieldReader(Scanner& scanner, std::string_view key) : scanner_(scanner), key_(key) {}

  /// The key's own object has this depth, and these fields so far.
  JsonField read(int depth, const JsonHooks& hooks, JsonFields& before) && {
    if (scanner_.accept('[')) {
      field_.rank = scanner_.peek() == '[' ? 2 : 1;
      if (scanner_.peek() == '{' && depth < kDeepestObject) field_.type = Type::object;
      rest_of_list([&] {
        if (field_.type != Type::object) return field_.rank == 2 ? row() : single();
        scanner_.expect("{");
        JsonFields object = rest_of_object(scanner_, depth + 1, hooks);
        if (depth == 0 && hooks.take(key_, object, before)) return;
        if (field_.objects.size() == field_.objects.capacity())
          require_room(sizeof(JsonFields) * field_.objects.size());
        field_.objects.push_back(std::move(object));
      });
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
    if (field_.values.size() % kNumbersBetweenChecks == 0)
      require_room(sizeof(double) * field_.values.size());
  }

  [[noreturn]] void fail(std::string_view fault) const { refuse("{} {}", excerpt(key_), fault); }

  Scanner& scanner_;
  std::string_view key_;
  JsonField field_;
};

JsonFields rest_of_object(Scanner& scanner, int depth, const JsonHooks& hooks) {
  JsonFields fields;
  // A hook may take fields away.
  for (std::set<std::string> keys; !scanner.accept('}');) {
    if (!keys.empty()) scanner.expect(",");
    const std::string key = scanner.string();
    if (!keys.insert(key).second) refuse("{} appears twice", excerpt(key));
    scanner.expect(":");
    JsonField field = FieldReader(scanner, key).read(depth, hooks, fields);
    if (depth == 0) hooks.inspect(key, field);
    fields[key] = std::move(field);
  }
  return fields;
}

}  // namespace

JsonFields parse_json_fields(const Blocks& text, const JsonHooks& hooks) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  Scanner scanner(text);
  if (scanner.starts_with(byte_order_mark)) scanner.expect(byte_order_mark);
  if (!scanner.accept('{')) refuse("it is not a JSON object");
  JsonFields fields = rest_of_object(scanner, 0, hooks);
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
