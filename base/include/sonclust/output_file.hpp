#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>

namespace sonclust {

/// A file that is written whole or not at all, and compressed if its name ends in ".gz".
/// Whatever was at the path stays untouched until commit(). A symbolic link is followed, and a
/// file that is replaced keeps its permissions. A pipe or a device is written directly.
class OutputFile {
 public:
  /// Throws InputError at once if the path cannot be written.
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(OutputFile&&) noexcept;
  OutputFile& operator=(OutputFile&&) noexcept;
  /// Discards what was written, unless it was committed.
  ~OutputFile();

  std::ostream& stream();
  /// Ends the writing. Throws InputError, naming the cause, if any write failed. Finish each of
  /// several files before committing any, and a full disk changes none of them.
  void finish();
  /// Finishes the file and puts it in place.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sonclust
