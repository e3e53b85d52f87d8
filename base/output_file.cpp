#include <sonclust/output_file.hpp>

#include <unistd.h>

#define ZLIB_CONST
#include <zlib.h>

#include <cerrno>
#include <new>
#include <ostream>
#include <streambuf>
#include <string>
#include <string_view>
#include <system_error>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "base/destination.hpp"

namespace sonclust {
namespace {

constexpr std::size_t block_size = 1 << 16;

/// Passes blocks to a destination, through gzip if asked, and remembers the first failure.
class BlockWriter : public std::streambuf {
 public:
  BlockWriter(detail::Destination& destination, bool compress)
      : destination_(destination), compress_(compress) {
    // The digits of doubles compress little better at the slower levels.
    if (compress_ && deflateInit2(&gzip_, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + 16, 8,
                                  Z_DEFAULT_STRATEGY) != Z_OK) {
      throw std::bad_alloc();
    }
    setp(block_.data(), block_.data() + block_.size());
  }
  BlockWriter(const BlockWriter&) = delete;
  BlockWriter& operator=(const BlockWriter&) = delete;
  ~BlockWriter() override {
    if (compress_) deflateEnd(&gzip_);
  }

  /// Writes the last block. Throws std::system_error if this or any earlier write failed.
  void finish() {
    if (!drain(Z_FINISH)) throw std::system_error(failure_);
  }

 private:
  int_type overflow(int_type next) override {
    if (!drain(Z_NO_FLUSH)) return traits_type::eof();
    return next == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(next));
  }

  int sync() override { return drain(Z_NO_FLUSH) ? 0 : -1; }

  bool drain(int flush) {
    if (failure_) return false;
    const std::string_view bytes(pbase(), pptr());
    setp(pbase(), epptr());
    try {
      compress_ ? write_compressed(bytes, flush) : write(bytes);
    } catch (const std::system_error& error) {
      failure_ = error.code();
    }
    return !failure_;
  }

  void write_compressed(std::string_view bytes, int flush) {
    std::string packed(block_size, '\0');
    gzip_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    gzip_.avail_in = static_cast<uInt>(bytes.size());
    do {
      gzip_.next_out = reinterpret_cast<Bytef*>(packed.data());
      gzip_.avail_out = block_size;
      deflate(&gzip_, flush);
      write({packed.data(), block_size - gzip_.avail_out});
    } while (gzip_.avail_out == 0);
  }

  void write(std::string_view bytes) {
    while (!bytes.empty()) {
      const ssize_t count = ::write(destination_.descriptor(), bytes.data(), bytes.size());
      if (count < 0 && errno != EINTR) throw std::system_error(errno, std::generic_category());
      if (count > 0) bytes.remove_prefix(count);
    }
  }

  detail::Destination& destination_;
  bool compress_;
  z_stream gzip_{};
  std::string block_ = std::string(block_size, '\0');
  std::error_code failure_;
};

template <class Action>
void naming_the_file(const std::filesystem::path& path, Action action) {
  try {
    action();
  } catch (const std::system_error& error) {
    throw InputError(fmt::format("cannot write {}: {}", path.string(), error.code().message()));
  }
}

}  // namespace

struct OutputFile::State {
  explicit State(const std::filesystem::path& name)
      : path(name), destination(name), writer(destination, name.extension() == ".gz") {}

  std::filesystem::path path;
  detail::Destination destination;
  BlockWriter writer;
  std::ostream stream{&writer};
  bool finished = false;
  bool committed = false;
};

OutputFile::OutputFile(const std::filesystem::path& path) {
  naming_the_file(path, [&] { state_ = std::make_unique<State>(path); });
}

OutputFile::OutputFile(OutputFile&&) noexcept = default;
OutputFile& OutputFile::operator=(OutputFile&&) noexcept = default;
OutputFile::~OutputFile() = default;

std::ostream& OutputFile::stream() { return state_->stream; }

void OutputFile::finish() {
  if (state_->finished) return;
  naming_the_file(state_->path, [&] {
    state_->writer.finish();
    if (!state_->stream) throw std::system_error(EIO, std::generic_category());
    state_->destination.synchronize();
  });
  state_->stream.rdbuf(nullptr);
  state_->finished = true;
}

void OutputFile::commit() {
  if (state_->committed) return;
  finish();
  naming_the_file(state_->path, [&] { state_->destination.put_in_place(); });
  state_->committed = true;
}

}  // namespace sonclust
