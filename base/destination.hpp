#pragma once

#include <sys/stat.h>

#include <filesystem>
#include <optional>

#include "base/descriptor.hpp"

namespace sonclust::detail {

/// Where an output goes. A regular file is written as a draft beside it and then renamed; a pipe, a
/// device or an open descriptor such as /dev/stdout is written directly.
/// Every call throws std::system_error on failure.
class Destination {
 public:
  /// Checks that the path can be written, and changes nothing.
  explicit Destination(const std::filesystem::path& path);
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;
  ~Destination() { discard_draft(); }

  /// Opens on first use, because opening a FIFO waits for its reader.
  int descriptor();
  /// Reports the failures that a file system keeps back until the data reaches the disk.
  void synchronize();
  void put_in_place();

 private:
  void open_draft();
  void discard_draft() noexcept;

  std::filesystem::path target_;
  bool direct_ = false;
  std::optional<struct stat> replaced_;
  Descriptor file_;
  std::filesystem::path draft_name_;  ///< Empty while the draft has no name.
};

}  // namespace sonclust::detail
