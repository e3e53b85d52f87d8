#include "base/destination.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <random>
#include <string>
#include <system_error>
#include <tuple>

#include <fmt/format.h>

namespace sonclust::detail {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(int code) { throw std::system_error(code, std::generic_category()); }

int checked(int result) {
  if (result < 0) fail(errno);
  return result;
}

/// The descriptor that a path such as /dev/fd/1 stands for.
std::optional<int> own_descriptor(const fs::path& path) {
  std::error_code absent;
  if (!fs::equivalent(path.parent_path(), "/proc/self/fd", absent)) return std::nullopt;
  const std::string name = path.filename();
  int number = -1;
  std::from_chars(name.data(), name.data() + name.size(), number);
  return number;
}

/// Follows links, even to a file that does not exist yet, so that the link itself survives.
fs::path follow_links(fs::path path) {
  constexpr int most_links = 40;
  for (int links = 0; fs::is_symlink(path) && !own_descriptor(path); ++links) {
    if (links == most_links) fail(ELOOP);
    path = path.parent_path() / fs::read_symlink(path);
  }
  return path;
}

fs::path draft_name_beside(const fs::path& target) {
  std::random_device random;
  return target.parent_path() / fmt::format(".sonclust-{:08x}{:08x}", random(), random());
}

/// A file with no name vanishes however the process ends. Not every system can make one, and
/// naming it later needs /proc.
Descriptor open_nameless([[maybe_unused]] const fs::path& folder) {
#ifdef O_TMPFILE
  if (::access("/proc/self/fd", X_OK) == 0) {
    return Descriptor(::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  }
#endif
  return {};
}

}  // namespace

Destination::Destination(const fs::path& path) {
  if (path.empty()) fail(ENOENT);
  target_ = follow_links(fs::absolute(path));
  if (const auto number = own_descriptor(target_)) {
    // Sharing the descriptor keeps its position, which the shell's >> relies on.
    if ((checked(::fcntl(*number, F_GETFL)) & O_ACCMODE) == O_RDONLY) fail(EBADF);
    file_ = Descriptor(checked(::fcntl(*number, F_DUPFD_CLOEXEC, 0)));
    direct_ = true;
    return;
  }
  if (struct stat status{}; ::stat(target_.c_str(), &status) == 0) {
    if (S_ISDIR(status.st_mode)) fail(EISDIR);
    checked(::access(target_.c_str(), W_OK));
    direct_ = !S_ISREG(status.st_mode);
    replaced_ = status;
  } else if (errno != ENOENT) {
    fail(errno);
  }
  if (direct_) return;
  // Only a trial: a draft with a name must not lie about while the caller computes.
  open_draft();
  discard_draft();
}

int Destination::descriptor() {
  if (file_) return file_.get();
  if (direct_) {
    file_ = Descriptor(checked(::open(target_.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY)));
  } else {
    open_draft();
  }
  return file_.get();
}

void Destination::synchronize() {
  const int file = descriptor();
  if (!direct_ && ::fdatasync(file) != 0 && errno != EINVAL) fail(errno);
}

void Destination::put_in_place() {
  if (!direct_) {
    if (draft_name_.empty()) {
      const fs::path name = draft_name_beside(target_);
      const std::string nameless = fmt::format("/proc/self/fd/{}", file_.get());
      checked(::linkat(AT_FDCWD, nameless.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW));
      draft_name_ = name;
    }
    fs::rename(draft_name_, target_);
    draft_name_.clear();
  }
  file_ = {};
}

void Destination::open_draft() {
  file_ = open_nameless(target_.parent_path());
  if (!file_) {
    const fs::path name = draft_name_beside(target_);
    file_ =
        Descriptor(checked(::open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666)));
    draft_name_ = name;
  }
  if (!replaced_) return;
  // Both may be refused, as by a file system without owners; the content matters more.
  std::ignore = ::fchown(file_.get(), replaced_->st_uid, replaced_->st_gid);
  std::ignore = ::fchmod(file_.get(), replaced_->st_mode & 0777);
}

void Destination::discard_draft() noexcept {
  file_ = {};
  if (!draft_name_.empty()) ::unlink(draft_name_.c_str());
  draft_name_.clear();
}

}  // namespace sonclust::detail
