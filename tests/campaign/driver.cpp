// Serves the campaign, which would spend most of its time starting the program. A request is a line
// with a command and a certificate; the answer is a line of JSON.
//
//   verify CERTIFICATE                 what verify() makes of it
//   polished|published CERTIFICATE     clusters its model at its lambda, with that test

#include <algorithm>
#include <exception>
#include <iostream>
#include <sstream>
#include <string>

#include <fmt/format.h>

#include <sonclust/cluster.hpp>

#include "certify/certificate_file.hpp"

namespace {

using namespace sonclust;

std::string to_json(const std::vector<bool>& flags) {
  std::string text;
  for (const bool flag : flags) text += fmt::format("{}{}", text.empty() ? "" : ",", flag);
  return fmt::format("[{}]", text);
}

std::string answer_verify(const Certificate& given) {
  const Verdict verdict = verify(given.model, given.proof);
  return fmt::format(R"({{"accepted": {}, "proved": {}, "reason": "{}"}})", verdict.accepted,
                     to_json(verdict.proved), verdict.reason);
}

std::string answer_cluster(const Certificate& given, Test test) {
  const Clustering result = cluster(given.model, given.proof.lambda,
                                    {.test = test, .threads = 1, .suggest_lambda = false});
  std::ostringstream file;
  write_certificate(file, given.model, result.proof);
  std::string certificate = file.str();
  std::ranges::replace(certificate, '\n', ' ');
  std::string first_coordinates;
  for (Index k = 0; k < result.clusters; ++k) {
    first_coordinates += fmt::format("{}{}", k > 0 ? "," : "", result.centroids(k, 0));
  }
  return fmt::format(
      R"({{"status": "{}", "certified": {}, "centroids": [{}], "centroid_error": {}, "certificate": {}}})",
      to_string(result.status), to_json(result.certified), first_coordinates,
      result.centroid_error ? fmt::format("{}", *result.centroid_error) : "null", certificate);
}

std::string answer(const std::string& command, const std::string& text) {
  try {
    const Certificate given = detail::checker::parse_certificate(text);
    if (command == "verify") return answer_verify(given);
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
