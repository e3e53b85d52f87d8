#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <zlib.h>

#include <csignal>
#include <iterator>
#include <random>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <sonclust/error.hpp>
#include <sonclust/output_file.hpp>

#include "base/descriptor.hpp"
#include "base/input_file.hpp"
#include "tests/support/scratch_folder.hpp"

namespace sonclust {
namespace {

namespace fs = std::filesystem;
using detail::Descriptor;
using detail::read_whole_file;
using doctest::Contains;
using testing::ScratchFolder;

std::string content(const fs::path& path) { return read_whole_file(path, Index{1} << 30); }

std::string raw_bytes(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(in), {}};
}

/// Compresses with zlib's own file interface, which shares no code with ours.
std::string gzipped(const std::string& text) {
  const ScratchFolder folder;
  gzFile file = gzopen((folder / "a").c_str(), "wb");
  gzwrite(file, text.data(), text.size());
  gzclose(file);
  return raw_bytes(folder / "a");
}

std::string noise(std::size_t size) {
  std::mt19937 random(1);
  std::string bytes(size, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

void save(const fs::path& path, const std::string& text) {
  OutputFile file(path);
  file.stream() << text;
  file.commit();
}

Index entries(const ScratchFolder& folder) {
  return std::distance(fs::directory_iterator(folder.path()), {});
}

TEST_CASE("plain and gzipped files of any size give back their bytes") {
  const ScratchFolder folder;
  for (const std::size_t size : {0, 1, 65535, 65536, 65537, 131072, 300000}) {
    for (const std::string& text : {noise(size), std::string(size, 'x')}) {
      CHECK((content(folder.write("plain", text)) == text));
      CHECK((content(folder.write("packed", gzipped(text))) == text));
      save(folder / "ours.gz", text);
      CHECK(raw_bytes(folder / "ours.gz").starts_with("\x1f\x8b"));
      CHECK((content(folder / "ours.gz") == text));
    }
  }
}

TEST_CASE("gzip members are joined, and padding is ignored") {
  const ScratchFolder folder;
  CHECK(content(folder.write("a", gzipped("ab") + gzipped("cd") + std::string(9, '\0'))) == "abcd");
}

TEST_CASE("a gzip file that is cut short or damaged is refused") {
  const ScratchFolder folder;
  std::string packed = gzipped("1,2\n3,4\n");
  for (std::size_t size = 2; size < packed.size(); ++size) {
    CHECK_THROWS_WITH_AS(content(folder.write("a", packed.substr(0, size))), Contains("cut short"),
                         InputError);
  }
  CHECK_THROWS_WITH_AS(content(folder.write("a", packed + "5,6\n")), Contains("damaged"),
                       InputError);
  packed[packed.size() - 6] ^= 1;
  CHECK_THROWS_WITH_AS(content(folder.write("a", packed)), Contains("damaged"), InputError);
}

TEST_CASE("the limit is on the content, however it arrives") {
  const ScratchFolder folder;
  const std::string text(1000, 'x');
  for (const auto& path : {folder.write("a", text), folder.write("b", gzipped(text))}) {
    CHECK(read_whole_file(path, 1000) == text);
    CHECK_THROWS_WITH_AS(read_whole_file(path, 999), Contains("limit"), InputError);
  }
  CHECK_THROWS_WITH_AS(read_whole_file("/dev/zero", 1 << 20), Contains("limit"), InputError);
}

TEST_CASE("a gzip file too large to keep unmeasured is read whole") {
  const ScratchFolder folder;
  const std::string member = gzipped(std::string(1 << 20, 'x'));
  std::string packed;
  for (int i = 0; i < 66; ++i) packed += member;
  const std::string text = content(folder.write("a", packed + gzipped("end")));
  CHECK(text.size() == (66 << 20) + 3);
  CHECK(text.ends_with("xend"));
}

TEST_CASE("an unreadable path is named with the cause") {
  const ScratchFolder folder;
  CHECK_THROWS_WITH_AS(content(folder / "absent"), Contains("absent: No such file"), InputError);
  CHECK_THROWS_WITH_AS(content(folder.path()), Contains("Is a directory"), InputError);
}

TEST_CASE("an output changes nothing until it is committed") {
  const ScratchFolder folder;
  const auto path = folder.write("a", "old");
  {
    OutputFile file(path);
    CHECK(entries(folder) == 1);
    file.stream() << noise(200000);
    file.finish();
  }
  CHECK(content(path) == "old");
  CHECK(entries(folder) == 1);
  save(path, "new");
  CHECK(content(path) == "new");
  CHECK(entries(folder) == 1);
}

TEST_CASE("an unwritable path is refused at once") {
  const ScratchFolder folder;
  fs::create_symlink("loop", folder / "loop");
  for (const fs::path& path : {folder / "absent/a", folder.path(), folder / "loop", fs::path(),
                               folder / "absent/", folder / std::string(300, 'n')}) {
    CHECK_THROWS_WITH_AS(OutputFile{path}, Contains("cannot write"), InputError);
  }
}

TEST_CASE("links and permissions survive") {
  const ScratchFolder folder;
  fs::create_symlink("target", folder / "link");
  save(folder / "link", "first");
  const auto owner_only = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(folder / "target", owner_only);
  save(folder / "link", "second");
  CHECK(fs::is_symlink(folder / "link"));
  CHECK(content(folder / "target") == "second");
  CHECK(fs::status(folder / "target").permissions() == owner_only);
}

TEST_CASE("a FIFO is written directly, and needs no reader until then") {
  const ScratchFolder folder;
  REQUIRE(::mkfifo((folder / "fifo").c_str(), 0600) == 0);
  OutputFile file(folder / "fifo");
  const Descriptor reader(::open((folder / "fifo").c_str(), O_RDONLY | O_NONBLOCK));
  file.stream() << "abc";
  file.commit();
  std::string received(3, '\0');
  CHECK(::read(reader.get(), received.data(), received.size()) == 3);
  CHECK(received == "abc");
  CHECK(fs::is_fifo(folder / "fifo"));
}

TEST_CASE("an open descriptor is appended to, not replaced") {
  const ScratchFolder folder;
  const Descriptor log(::open(folder.write("log", "one ").c_str(), O_WRONLY | O_APPEND));
  save(fmt::format("/dev/fd/{}", log.get()), "two");
  CHECK(content(folder / "log") == "one two");
}

TEST_CASE("a write that fails midway keeps the old file") {
  const ScratchFolder folder;
  const auto path = folder.write("a", "old");
  rlimit before{};
  ::getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{1000, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ::setrlimit(RLIMIT_FSIZE, &small);
  CHECK_THROWS_WITH_AS(save(path, noise(200000)), Contains("File too large"), InputError);
  ::setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  CHECK(content(path) == "old");
  CHECK(entries(folder) == 1);
}

}  // namespace
}  // namespace sonclust
