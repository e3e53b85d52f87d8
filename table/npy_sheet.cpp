#include "table/npy_sheet.hpp"

#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "table/array_sheet.hpp"
#include "table/text.hpp"

namespace sonclust::detail {
namespace {

constexpr std::string_view npy_mark = "\x93NUMPY";
constexpr std::size_t kMostAxes = 64;  // NumPy's own limit.

std::uint64_t unsigned_from(std::string_view bytes, bool big_endian) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bits = bits << 8 | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  }
  return bits;
}

double from_half_precision(std::uint64_t bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<double>(bits & 1023);
  double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  if (exponent == 31) size = fraction == 0 ? HUGE_VAL : std::numeric_limits<double>::quiet_NaN();
  return (bits >> 15) != 0 ? -size : size;
}

/// The header is a Python dictionary. This returns what follows one of its keys.
std::string_view after_key(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  return colon == std::string_view::npos ? "" : trim(header.substr(colon + 1));
}

class NpySheet : public ArraySheet {
 public:
  NpySheet(SheetFile file, bool is_image) : bytes_(std::move(file.bytes)) {
    origin = std::move(file.origin);
    const std::string_view header = split_off_header();
    read_type(after_key(header, "descr"));
    lay_out(read_shape(after_key(header, "shape")), is_image);
    const std::string_view order = after_key(header, "fortran_order");
    by_columns_ = order.starts_with("True");
    if (!by_columns_ && !order.starts_with("False")) fail_damaged();
    if (const Index needed = rows_ * std::ssize(columns) * size_; needed != std::ssize(data_)) {
      origin.fail(
          fmt::format("its shape needs {} bytes of data, but it has {}", needed, data_.size()));
    }
  }

 private:
  [[noreturn]] void fail_damaged() const { origin.fail("its .npy header is damaged or cut short"); }

  std::string_view split_off_header() {
    std::string_view rest = std::string_view(bytes_).substr(npy_mark.size());
    if (rest.size() < 6) fail_damaged();
    const int version = static_cast<unsigned char>(rest[0]);
    if (version < 1 || version > 3)
      origin.fail(fmt::format(".npy version {} is not known", version));
    const std::size_t length_bytes = version == 1 ? 2 : 4;
    const std::uint64_t length = unsigned_from(rest.substr(2, length_bytes), false);
    rest.remove_prefix(2 + length_bytes);
    if (length > rest.size()) fail_damaged();
    data_ = rest.substr(length);
    return rest.substr(0, length);
  }

  /// Such as '<f8', in its quotes.
  void read_type(std::string_view type) {
    if (type.size() < 5 || type[0] != type[4] || !is_one_of(type.substr(1, 1), {"<", ">", "|"}) ||
        std::string_view("f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8 b1 ")
                .find(std::string(type.substr(2, 2)) + ' ') == std::string_view::npos) {
      origin.fail(
          "the array is not of plain floats, integers or booleans; save it with "
          "numpy.save(path, array.astype(float))");
    }
    big_endian_ = type[1] == '>';
    kind_ = type[2];
    size_ = type[3] - '0';
  }

  /// Such as (150, 4) or (150,).
  std::vector<Index> read_shape(std::string_view text) const {
    const std::size_t close = text.find(')');
    if (!text.starts_with('(') || close == std::string_view::npos) fail_damaged();
    std::vector<Index> shape;
    for (text = trim(text.substr(1, close - 1)); !text.empty() && shape.size() < kMostAxes;) {
      const auto parsed =
          std::from_chars(text.data(), text.data() + text.size(), shape.emplace_back());
      if (parsed.ec != std::errc() || shape.back() < 0) fail_damaged();
      const std::size_t comma = text.find(',');
      text = comma == std::string_view::npos ? "" : trim(text.substr(comma + 1));
    }
    return shape;
  }

  void lay_out(const std::vector<Index>& shape, bool is_image) {
    const std::size_t row_axes = is_image ? 2 : 1;
    const Option grid{"graph", "grid"};
    if (shape.size() < row_axes || shape.size() > row_axes + 1) {
      const std::string given = fmt::format("({})", fmt::join(shape, ", "));
      origin.fail(
          is_image
              ? Message("{} needs an array of H x W or H x W x C, and this has the shape {}{}",
                        grid, given,
                        shape.size() == 1
                            ? Message("; for a signal, use {}", Option{"graph", "chain"})
                            : "")
              : Message("the array must have one or two dimensions, and has the shape {}{}", given,
                        shape.size() == 3 ? Message("; {} reads it as an image", grid) : ""));
    }
    rows_ = height_ = shape[0];
    if (is_image) {
      require_room(shape[1], 1, origin);
      require_room(shape[0], shape[1], origin);
      grid_width = static_cast<int>(shape[1]);
      rows_ *= grid_width;
    }
    const Index width = shape.size() > row_axes ? shape.back() : 1;
    make_columns(width);
    require_room(rows_, width, origin);
  }

  double value(Index row, Index column) const override {
    if (by_columns_ && grid_width > 0) row = row % grid_width * height_ + row / grid_width;
    const Index entry = by_columns_ ? column * rows_ + row : row * std::ssize(columns) + column;
    const std::uint64_t bits = unsigned_from(data_.substr(entry * size_, size_), big_endian_);
    if (kind_ == 'i') {
      const int unused_bits = 64 - 8 * size_;
      return static_cast<double>(static_cast<std::int64_t>(bits << unused_bits) >> unused_bits);
    }
    if (kind_ != 'f') return static_cast<double>(bits);
    if (size_ == 8) return std::bit_cast<double>(bits);
    if (size_ == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    return from_half_precision(bits);
  }

  std::string bytes_;
  std::string_view data_;
  Index height_ = 0;  // Of an image.
  char kind_ = 'f';
  int size_ = 8;
  bool big_endian_ = false;
  bool by_columns_ = false;
};

}  // namespace

bool is_npy(std::string_view bytes) { return bytes.starts_with(npy_mark); }

std::unique_ptr<Sheet> open_npy_sheet(SheetFile file, bool is_image) {
  return std::make_unique<NpySheet>(std::move(file), is_image);
}

}  // namespace sonclust::detail
