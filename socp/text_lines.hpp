#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include <sonclust/error.hpp>
#include <sonclust/matrix.hpp>

// What the readers of CBF and of MPS files share.
namespace sonclust::detail {

/// Throws InputError.
[[noreturn]] void fail_at(Index line, std::string_view message);

/// A word of the file, made safe for a message.
std::string quote(std::string_view word);

/// Without the spaces, tabs and carriage returns at its ends.
std::string_view trimmed(std::string_view text);
/// Removes the first word from a trimmed text, which stays trimmed.
std::string_view next_word(std::string_view& text);
std::string_view without_plus(std::string_view number);
/// The whole word as a number, which may be infinite but not NaN.
std::optional<double> to_number(std::string_view word);

/// The lines of a text, after any byte order mark.
class TextLines {
 public:
  explicit TextLines(std::string_view text);

  /// False at the end of the text.
  bool next(std::string_view& line);
  Index number() const { return number_ > 0 ? number_ : 1; }
  [[noreturn]] void fail(std::string_view message) const { fail_at(number(), message); }

 private:
  std::string_view rest_;
  Index number_ = 0;
};

/// The text of a file, plain or gzip, or of standard input if the path is "-". Throws InputError if
/// a program of that length might not fit in memory.
std::string read_program_text(const std::filesystem::path& path);

/// Returns parse(that text), and puts the path before the message of any InputError.
template <class Parse>
auto parse_file(const std::filesystem::path& path, const Parse& parse) {
  const std::string text = read_program_text(path);
  try {
    return parse(text);
  } catch (const InputError& error) {
    throw InputError(path.string() + ": " + error.what());
  }
}

}  // namespace sonclust::detail
