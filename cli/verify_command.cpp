#include <algorithm>

#include <fmt/core.h>

#include <sonclust/certificate.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "exit_code.hpp"
#include "outputs.hpp"

namespace sonclust::cli {
namespace {

std::string what_was_proved(const Certificate& certificate) {
  const Proof& proof = certificate.proof;
  const Index clusters = std::count(proof.claimed.begin(), proof.claimed.end(), true);
  const std::string model = fmt::format("at lambda {}, for the {} and {} in the file", proof.lambda,
                                        counted(certificate.model.points.rows(), "point"),
                                        counted(edge_count(certificate.model), "edge"));
  if (clusters == std::ssize(proof.claimed)) {
    return fmt::format("verified: {}, the labels are exactly the {} of the minimiser\n", model,
                       counted(clusters, "cluster"));
  }
  const Index rows = std::count_if(proof.labels.begin(), proof.labels.end(),
                                   [&](int label) { return proof.claimed[label]; });
  return fmt::format(
      "verified in part: {}, {} of the {} labels, on {}, mark exact clusters of the minimiser; "
      "this "
      "partial certificate proves nothing about the rest\n",
      model, clusters, proof.claimed.size(), counted(rows, "row"));
}

std::string why_rejected(const Proof& proof, const Verdict& verdict) {
  const bool claims_any = std::count(proof.claimed.begin(), proof.claimed.end(), true) > 0;
  return fmt::format("rejected: {}\n",
                     claims_any ? verdict.reason : "the certificate claims no cluster");
}

}  // namespace

int run(const VerifyCommand& command) {
  const Certificate certificate = read_certificate(command.certificate);
  const Verdict verdict = verify(certificate.model, certificate.proof);
  if (!command.quiet) {
    print_result(verdict.accepted ? what_was_proved(certificate)
                                  : why_rejected(certificate.proof, verdict));
  }
  return verdict.accepted ? exit_success : exit_rejected;
}

}  // namespace sonclust::cli
