#include <algorithm>
#include <utility>

#include <sonclust/error.hpp>

#include "exit_code.hpp"
#include "inputs.hpp"

namespace sonclust::cli {
namespace {

Verification verify_against_files(const Certificate& certificate, const VerifyCommand& command) {
  Console console(command.problem.quiet);
  Provenance inputs = command.has_data ? read_inputs(command.problem, console)
                                       : Provenance{{}, command.problem.request};
  Requirements required{.whole = command.whole};
  std::vector<int> labels;
  std::string mismatch;
  try {
    if (const OptionalPath& path = command.labels) {
      const auto read = [&](const auto& rows) {
        return read_labels(*path, rows, command.label_column, command.labels_format);
      };
      labels = command.has_data ? read(inputs.table) : read(certificate.model.points.rows());
      required.labels = labels;
    }
  } catch (const MismatchError& error) {
    mismatch = error.what();
  }
  std::optional<Data> data;
  if (command.has_data) data = std::move(inputs.table.points);
  Verification verdict = verify_fit(certificate, std::move(data), inputs.request, required);
  if (verdict.accepted && !mismatch.empty()) return {{false, {}, mismatch}};
  return verdict;
}

}  // namespace

int run(const VerifyCommand& command) {
  const Certificate certificate = read_certificate(command.certificate);
  const Verification verdict = verify_against_files(certificate, command);
  const bool claims_any = std::ranges::count(certificate.proof.claimed, true) > 0;
  std::string text;
  for (const Message& sentence : verdict.statement) text += sentence.text() + '\n';
  if (!verdict.accepted) {
    text =
        "rejected: " + (claims_any ? verdict.reason : "the certificate claims no cluster") + '\n';
  }
  if (!command.problem.quiet) print_result(text);
  return verdict.accepted ? exit_success : exit_rejected;
}

}  // namespace sonclust::cli
