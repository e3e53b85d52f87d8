// Serves the campaign, which would spend most of its time starting the program. A request is a line
// with a command and a certificate; the answer is a line of JSON.
//
//   verify CERTIFICATE                 what verify() makes of it, or of its last range
//   polished|published CERTIFICATE     clusters its model at its lambda, with that test
//   ranges CERTIFICATE                 the certificate of its model's whole tree

#include <algorithm>
#include <exception>
#include <iostream>
#include <optional>
#include <sstream>
#include <string>

#include <fmt/format.h>

#include <sonclust/cluster.hpp>

#include "certify/certificate_file.hpp"
#include "sonclust/api/proved_ranges.hpp"

namespace {

using namespace sonclust;

std::string to_json(const std::vector<bool>& flags) {
  std::string text;
  for (const bool flag : flags) text += fmt::format("{}{}", text.empty() ? "" : ",", flag);
  return fmt::format("[{}]", text);
}

std::string one_line(const std::ostringstream& file) {
  std::string text = file.str();
  std::ranges::replace(text, '\n', ' ');
  return text;
}

std::string answer_ranges(const Model& model) {
  std::ostringstream file;
  RangeWriter writer(file);
  const Request request{
      .on_range = [&](const Model&, const RangeProof& proof) { writer.add(model, proof); }};
  detail::path_with_ranges(model, request, {.threads = 1});
  writer.finish(model);
  return one_line(file);
}

std::string to_json(const Verdict& verdict) {
  return fmt::format(R"({{"accepted": {}, "proved": {}, "proves_nearby": {}, "reason": "{}"}})",
                     verdict.accepted, to_json(verdict.proved), verdict.proves_nearby,
                     verdict.reason);
}

std::string answer_cluster(const Certificate& given, Test test) {
  const Clustering result = cluster(given.model, given.proof.lambda,
                                    {.test = test, .threads = 1, .suggest_lambda = false});
  std::ostringstream file;
  write_certificate(file, given.model, result.proof);
  std::string first_coordinates;
  for (Index k = 0; k < result.clusters; ++k) {
    first_coordinates += fmt::format("{}{}", k > 0 ? "," : "", result.centroids(k, 0));
  }
  return fmt::format(
      R"({{"status": "{}", "certified": {}, "centroids": [{}], "centroid_error": {}, "certificate": {}}})",
      to_string(result.status), to_json(result.certified), first_coordinates,
      result.centroid_error ? fmt::format("{}", *result.centroid_error) : "null", one_line(file));
}

std::string answer(const std::string& command, const std::string& text) {
  try {
    std::optional<Verdict> of_range;
    const Certificate given = detail::checker::parse_certificate(
        text,
        [&](const Model& model, const RangeProof& proof) { of_range = verify(model, proof); });
    if (command == "verify")
      return to_json(of_range ? *of_range : verify(given.model, given.proof));
    if (command == "ranges") return answer_ranges(given.model);
    return answer_cluster(given, command == "published" ? Test::published : Test::polished);
  } catch (const std::exception& error) {
    std::string message = error.what();
    std::ranges::replace(message, '"', '\'');
    return fmt::format(R"({{"error": "{}"}})", message);
  }
}

}  // namespace

int main() {
  std::ios::sync_with_stdio(false);
  for (std::string command, text; std::cin >> command && std::getline(std::cin, text);) {
    std::cout << answer(command, text) << '\n' << std::flush;
  }
}
