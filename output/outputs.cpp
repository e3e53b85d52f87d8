#include <sonclust/outputs.hpp>

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <iostream>
#include <system_error>
#include <utility>

#include <fmt/format.h>

#include <sonclust/error.hpp>

namespace sonclust {
namespace {

namespace fs = std::filesystem;

/// A text that is the same for all names of one regular file, present or still to be made. It is
/// empty for a pipe or a device, which cannot be overwritten. "-" stands for `stream`.
std::string identity_of(fs::path path, int stream) {
  if (struct stat status{};
      (path == "-" ? ::fstat(stream, &status) : ::stat(path.c_str(), &status)) == 0) {
    return S_ISREG(status.st_mode) ? fmt::format("{}:{}", status.st_dev, status.st_ino) : "";
  }
  if (errno != ENOENT || path.empty()) return "";
  while (fs::is_symlink(path)) path = path.parent_path() / fs::read_symlink(path);
  std::error_code unusable;
  return fs::weakly_canonical(fs::absolute(path), unusable);
}

void write_standard_output(const Outputs::Writer& writer) {
  if (!std::cout) return;
  writer(std::cout);
  if (std::cout.flush() || errno == EPIPE) return;
  throw InputError("cannot write standard output: " + std::generic_category().message(errno));
}

}  // namespace

Outputs::Outputs(const std::vector<std::optional<fs::path>>& inputs) {
  bool reads_standard_input = false;
  for (const auto& input : inputs) {
    if (!input) continue;
    if (*input == "-" && std::exchange(reads_standard_input, true)) {
      throw InputError("only one file can come from standard input");
    }
    claims_.push_back({identity_of(*input, STDIN_FILENO), "the input " + input->string()});
  }
}

void Outputs::add(const std::string& option, const std::optional<fs::path>& path, Writer writer) {
  if (!path) return;
  if (*path == "-" || *path == "/dev/stdout") {
    const bool is_first =
        std::ranges::all_of(pending_, [](const Pending& other) { return other.file.has_value(); });
    if (is_first) claim(identity_of("-", STDOUT_FILENO), "standard output");
    pending_.push_back({option, std::nullopt, std::move(writer)});
    return;
  }
  if (path->empty()) throw InputError(Message("{} needs a file name", Message::Option{option}));
  claim(identity_of(*path, STDOUT_FILENO), Message("{}", Message::Option{option, path->string()}));
  pending_.push_back({option, OutputFile(*path), std::move(writer)});
}

void Outputs::claim(const std::string& identity, const Message& owner) {
  for (const Claim& earlier : claims_) {
    if (!identity.empty() && identity == earlier.identity) {
      throw InputError(
          Message("{} would overwrite {}: they are the same file", owner, earlier.owner));
    }
  }
  claims_.push_back({identity, owner});
}

std::ostream& Outputs::stream(const std::string& option) {
  const auto found = std::ranges::find(pending_, option, &Pending::option);
  if (found == pending_.end())
    throw InputError(Message("{} is no output", Message::Option{option}));
  return found->file ? found->file->stream() : std::cout;
}

std::vector<std::string> Outputs::keep_only(const std::vector<std::string>& options) {
  std::vector<std::string> dropped;
  pending_.remove_if([&](const Pending& pending) {
    const bool is_dropped = std::ranges::count(options, pending.option) == 0;
    if (is_dropped) dropped.push_back(pending.option);
    return is_dropped;
  });
  return dropped;
}

void Outputs::write() {
  for (auto& [option, file, writer] : pending_) {
    if (!file) continue;
    writer(file->stream());
    file->finish();
  }
  for (const auto& [option, file, writer] : pending_) {
    if (!file) write_standard_output(writer);
  }
  for (auto& [option, file, writer] : pending_) {
    if (file) file->commit();
  }
}

}  // namespace sonclust
