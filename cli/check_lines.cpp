#include "check_lines.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

namespace sonclust::cli {
namespace {

/// The words, each after a space, and in quotes unless the shell would leave it alone.
std::string spelled(const std::vector<std::string>& words) {
  const auto is_plain = [](unsigned char c) {
    return (c < 0x80 && std::isalnum(c) != 0) ||
           std::string_view("+,-./:=@_").find(static_cast<char>(c)) != std::string_view::npos;
  };
  std::string line;
  for (const std::string& word : words) {
    const char* quote = !word.empty() && std::ranges::all_of(word, is_plain) ? "" : "'";
    line.append(" ").append(quote);
    for (const char c : word) c == '\'' ? line.append(R"('\'')") : line.append(1, c);
    line.append(quote);
  }
  return line;
}

bool is_file(const OptionalPath& path) {
  return path && *path != "-" && !path->string().starts_with("/dev/");
}

}  // namespace

std::string check_lines(const ProblemArguments& problem, const ClusteringFiles& files,
                        const Clustering& result) {
  const std::string data = is_file(problem.data) ? problem.data.string() : "DATA";
  const std::string stem = is_file(files.page) ? files.page->stem().string() : "page";
  std::string lines;
  OptionalPath certificate = files.certificate;
  OptionalPath labels = files.labels;
  if (!is_file(certificate)) {
    certificate = stem + ".proof.json";
    labels = stem + ".labels.csv";
    lines = fmt::format("sonclust {}{}{}{}{}\n", result.verdict ? "audit" : "cluster",
                        spelled({data}), spelled(problem.model_words), spelled(problem.goal_words),
                        spelled({"--certificate", *certificate, "-o", *labels}));
  }
  lines += fmt::format("sonclust verify{}{} --lambda {}", spelled({*certificate, "--data", data}),
                       spelled(problem.model_words), result.lambda);
  if (result.status != Status::certified) return lines;
  lines += fmt::format(" --clusters {}", result.clusters);
  return is_file(labels) ? lines + spelled({"--labels", *labels}) : lines;
}

}  // namespace sonclust::cli
