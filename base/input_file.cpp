#include "base/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <limits>
#include <memory>
#include <new>
#include <optional>
#include <string_view>
#include <system_error>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "base/descriptor.hpp"
#include "base/memory.hpp"

namespace sonclust::detail {
namespace {

constexpr std::size_t block_size = 1 << 16;
constexpr std::string_view gzip_mark = "\x1f\x8b";

/// An open file, and the bytes read from it so far.
class Source {
 public:
  /// Without a limit, the caller takes the bytes away as they come.
  Source(const std::filesystem::path& path, std::optional<Index> byte_limit)
      : name_(path == "-" ? "standard input" : path.string()),
        stated_limit_(byte_limit.value_or(std::numeric_limits<Index>::max())),
        // A string that doubles holds three times its content while it moves.
        limit_(byte_limit ? std::min(*byte_limit, static_cast<Index>(memory_limit() / 4))
                          : stated_limit_),
        file_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (!file_) fail(std::generic_category().message(errno));
    if (struct stat status{};
        byte_limit && ::fstat(file_.get(), &status) == 0 && S_ISREG(status.st_mode)) {
      require_within_limit(status.st_size);
      bytes_.reserve(status.st_size + block_size);
    }
  }

  /// Appends a block to bytes(). False at the end of the file.
  bool read_more() {
    const std::size_t before = bytes_.size();
    bytes_.resize(before + block_size);
    ssize_t count = 0;
    while ((count = ::read(file_.get(), bytes_.data() + before, block_size)) < 0) {
      if (errno != EINTR) fail(std::generic_category().message(errno));
    }
    bytes_.resize(before + count);
    require_within_limit(std::ssize(bytes_));
    return count > 0;
  }

  std::string& bytes() { return bytes_; }

  void require_within_limit(Index size) const {
    if (size <= limit_) return;
    fail(fmt::format("its content is larger than the limit of {:.4g} MB{}",
                     static_cast<double>(limit_) / 1e6,
                     limit_ < stated_limit_ ? ", a quarter of the memory available" : ""));
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("cannot read {}: {}", name_, cause));
  }

 private:
  std::string name_;
  Index stated_limit_;
  Index limit_;
  Descriptor file_;
  std::string bytes_;
};

/// Expands a gzip file of one or more members, piece by piece.
class Expander {
 public:
  explicit Expander(const Source& source) : source_(source) {
    if (inflateInit2(&stream_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  Expander(const Expander&) = delete;
  Expander& operator=(const Expander&) = delete;
  ~Expander() { inflateEnd(&stream_); }

  /// Appends to `content` what the next `compressed` bytes hold, as long as it has fewer than
  /// `kept` bytes; the rest is only counted.
  void expand(std::string_view compressed, std::string& content, Index kept) {
    for (bool block_was_full = false; !compressed.empty() || block_was_full;) {
      if (member_ended_) {
        // Tape and some archivers pad a file with zeros.
        compressed.remove_prefix(std::min(compressed.find_first_not_of('\0'), compressed.size()));
        if (compressed.empty()) return;
        inflateReset(&stream_);
      }
      const std::string_view piece = inflate_block(compressed);
      if (size_ < kept) content += piece;
      size_ += std::ssize(piece);
      source_.require_within_limit(size_);
      block_was_full = piece.size() == block_size;
    }
  }

  Index size() const { return size_; }
  bool complete() const { return member_ended_; }

 private:
  std::string_view inflate_block(std::string_view& compressed) {
    const std::size_t offered = std::min(compressed.size(), block_size);
    stream_.next_in = reinterpret_cast<const Bytef*>(compressed.data());
    stream_.avail_in = static_cast<uInt>(offered);
    stream_.next_out = reinterpret_cast<Bytef*>(block_.data());
    stream_.avail_out = block_size;
    const int outcome = inflate(&stream_, Z_NO_FLUSH);
    if (outcome == Z_MEM_ERROR) throw std::bad_alloc();
    if (outcome != Z_OK && outcome != Z_STREAM_END && outcome != Z_BUF_ERROR) {
      source_.fail("its gzip data is damaged");
    }
    member_ended_ = outcome == Z_STREAM_END;
    compressed.remove_prefix(offered - stream_.avail_in);
    return {block_.data(), block_size - stream_.avail_out};
  }

  const Source& source_;
  z_stream stream_{};
  std::string block_ = std::string(block_size, '\0');
  Index size_ = 0;
  bool member_ended_ = false;
};

/// Large content is measured first and expanded again if it is within the limit, so that refusing a
/// file that expands without end takes little memory.
std::string read_gzip(Source& source) {
  constexpr Index kept_unmeasured = Index{64} << 20;
  std::string content;
  Expander first_pass(source);
  std::size_t done = 0;
  do {
    first_pass.expand(std::string_view(source.bytes()).substr(done), content, kept_unmeasured);
    done = source.bytes().size();
  } while (source.read_more());
  if (!first_pass.complete()) source.fail("its gzip data is cut short");
  if (std::ssize(content) == first_pass.size()) return content;

  content.clear();
  content.reserve(first_pass.size());
  Expander(source).expand(source.bytes(), content, first_pass.size());
  return content;
}

class BlockReader {
 public:
  explicit BlockReader(const std::filesystem::path& path) : source_(path, std::nullopt) {
    while (source_.bytes().size() < gzip_mark.size() && source_.read_more()) {
    }
    if (source_.bytes().starts_with(gzip_mark)) expander_.emplace(source_);
  }

  std::string_view next() {
    std::string& bytes = source_.bytes();
    for (content_.clear(); content_.empty() && (!bytes.empty() || source_.read_more());
         bytes.clear()) {
      if (expander_) {
        expander_->expand(bytes, content_, std::numeric_limits<Index>::max());
      } else {
        content_.swap(bytes);
      }
    }
    if (content_.empty() && expander_ && !expander_->complete())
      source_.fail("its gzip data is cut short");
    return content_;
  }

 private:
  Source source_;
  std::optional<Expander> expander_;
  std::string content_;
};

}  // namespace

Blocks read_in_blocks(const std::filesystem::path& path) {
  return [reader = std::make_shared<BlockReader>(path)] { return reader->next(); };
}

std::string read_whole_file(const std::filesystem::path& path, Index byte_limit) {
  Source source(path, byte_limit);
  while (source.read_more()) {
    if (source.bytes().starts_with(gzip_mark)) return read_gzip(source);
  }
  return std::move(source.bytes());
}

}  // namespace sonclust::detail
