#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>

namespace sonclust {

/// A file that is written whole or not at all, and compressed if its name ends in ".gz".
/// Whatever was at the path stays untouched until commit().
class OutputFile {
 public:
  /// Throws InputError at once if the path cannot be written.
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(OutputFile&&) noexcept;
  OutputFile& operator=(OutputFile&&) noexcept;
  /// Discards what was written, unless it was committed.
  ~OutputFile();

  std::ostream& stream();
  /// Puts the file in place. Throws InputError, naming the cause, if any write failed.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sonclust
