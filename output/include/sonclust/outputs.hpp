#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <list>
#include <optional>
#include <string>
#include <vector>

#include <sonclust/notice.hpp>
#include <sonclust/output_file.hpp>

namespace sonclust {

/// All the outputs of one command. Each is declared and checked before the work starts, and they
/// are written together after it, so that a failure changes none of the files.
class Outputs {
 public:
  using Writer = std::function<void(std::ostream&)>;

  /// No output may overwrite one of these.
  explicit Outputs(const std::vector<std::optional<std::filesystem::path>>& inputs);

  /// The option is named as in a Message, and the path "-" is standard output. Does nothing without
  /// a path. Throws InputError if it cannot be written, or is that of an input or of another
  /// output.
  void add(const std::string& option, const std::optional<std::filesystem::path>& path,
           Writer writer);

  /// The stream of an output that has been added, for one that is too large to wait for write().
  /// Its writer then only ends it. A file is still put in place with the others.
  std::ostream& stream(const std::string& option);

  /// Forgets the outputs of all other options, and returns those options.
  std::vector<std::string> keep_only(const std::vector<std::string>& options);

  /// Calls the writers. A reader that closes standard output early is no error.
  void write();

 private:
  struct Claim {
    std::string identity;
    Message owner;
  };
  struct Pending {
    std::string option;
    std::optional<OutputFile> file;  // Or else standard output.
    Writer writer;
  };

  void claim(const std::string& identity, const Message& owner);

  std::vector<Claim> claims_;
  std::list<Pending> pending_;
};

}  // namespace sonclust
