#include "table/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <clocale>
#include <cstdint>
#include <cstring>
#include <cwctype>
#include <memory>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "table/text.hpp"

namespace sonclust::detail {
namespace {

using namespace std::string_view_literals;

/// Nothing if the bytes are not valid in the encoding `from`.
std::optional<std::string> convert(std::string_view bytes, const char* from, const char* to) {
  iconv_t opened = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw InputError(fmt::format(
        "the encoding {} is not known; `iconv --list` shows those that are", in_quotes(from)));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string converted;
  std::array<char, 1 << 14> block;
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  for (bool flushed = false; !flushed;) {
    // Some encodings hold a letter back until they know that no accent follows it.
    flushed = in_left == 0;
    char* out = block.data();
    std::size_t out_left = block.size();
    const std::size_t outcome = iconv(opened, flushed ? nullptr : &in, &in_left, &out, &out_left);
    if (outcome == static_cast<std::size_t>(-1) && errno != E2BIG) return std::nullopt;
    converted.append(block.data(), out);
  }
  return converted;
}

bool is_ascii(std::string_view bytes) {
  unsigned char any = 0;
  for (const char byte : bytes) any |= static_cast<unsigned char>(byte);
  return any < 0x80;
}

/// By way of UTF-16, because iconv lets UTF-8 pass that lies beyond Unicode.
bool is_utf8(std::string_view bytes) {
  return is_ascii(bytes) || convert(bytes, "UTF-8", "UTF-16LE").has_value();
}

void refuse_known_binary(std::string_view bytes, const Origin& origin) {
  constexpr std::pair<std::string_view, std::string_view> kinds[] = {
      {"PK\x03\x04", "a zip archive, such as an .xlsx, .ods or .npz file"},
      {"\xd0\xcf\x11\xe0", "an Excel .xls file"},
      {"PAR1\x15", "a Parquet file"},
      {"\x89HDF", "an HDF5 file"},
      {"MATLAB 5.0 MAT", "a MATLAB file"},
      {"BZh91AY", "compressed with bzip2"},
      {"\xfd\x37zXZ", "compressed with xz"},
      {"\x28\xb5\x2f\xfd", "compressed with zstd"},
      {"\x1f\x8b", "gzipped twice"}};
  for (const auto& [mark, kind] : kinds) {
    if (bytes.starts_with(mark)) {
      origin.fail(fmt::format("it is {}; save it as CSV, plain or gzipped", kind));
    }
  }
}

void refuse_control_characters(std::string_view text, const Origin& origin) {
  const std::string_view start = text.substr(0, 4096);
  const Index controls = std::count_if(start.begin(), start.end(), [](char c) {
    return static_cast<unsigned char>(c) < ' ' && !is_space(c) && !is_line_end(c);
  });
  if (controls > 8 && controls > std::ssize(start) / 16) {
    origin.fail("it is not text, ARFF or a NumPy .npy file");
  }
}

/// UTF-16 or UTF-32, from a byte-order mark or from the zeros that pad ASCII; otherwise empty.
std::string wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe")) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff")) return "UTF-16BE";
  const std::size_t size = std::min<std::size_t>(bytes.size(), 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < size; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (zeros[1] > size / 4 && zeros[0] <= size / 32) return "UTF-16LE";
  if (zeros[0] > size / 4 && zeros[1] <= size / 32) return "UTF-16BE";
  return {};
}

std::string from_legacy_code_page(std::string_view bytes, Origin& origin) {
  origin.warn("guessed_encoding",
              Message("it is not UTF-8, so it was read as Windows-1252; if names look wrong, "
                      "give {}",
                      origin.option("encoding")));
  // Windows-1252 leaves five bytes undefined; Latin-1 leaves none.
  if (auto text = convert(bytes, "WINDOWS-1252", "UTF-8")) return std::move(*text);
  return convert(bytes, "ISO-8859-1", "UTF-8").value_or("");
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& encoding, Origin& origin) {
  refuse_known_binary(bytes, origin);
  if (const std::string known = encoding.empty() ? wide_encoding(bytes) : encoding;
      !known.empty()) {
    auto text = convert(bytes, known.c_str(), "UTF-8");
    if (!text || !is_utf8(*text)) {
      origin.fail(Message("it is cut short or is not valid {}; {} names another encoding", known,
                          origin.option("encoding")));
    }
    bytes = std::move(*text);
  }
  if (bytes.starts_with("\ufeff")) bytes.erase(0, 3);
  if (bytes.ends_with('\x1a')) bytes.pop_back();  // The end-of-file mark of DOS.
  refuse_control_characters(bytes, origin);
  if (is_utf8(bytes)) return bytes;
  return from_legacy_code_page(bytes, origin);
}

std::wstring folded(std::string_view text) {
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  text = trim(text);
  std::wstring wide(text.begin(), text.end());
  if (const auto bytes = is_ascii(text) ? std::nullopt : convert(text, "UTF-8", "WCHAR_T")) {
    wide.resize(bytes->size() / sizeof(wchar_t));
    std::memcpy(wide.data(), bytes->data(), bytes->size());
  }
  for (wchar_t& c : wide) {
    c = static_cast<wchar_t>(unicode != nullptr ? towlower_l(c, unicode) : std::towlower(c));
  }
  return wide;
}

}  // namespace sonclust::detail
