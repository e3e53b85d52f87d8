#include <utility>

#include "exit_code.hpp"
#include "inputs.hpp"

namespace sonclust::cli {
namespace {

Verification verify_against_files(const VerifyCommand& command) {
  Console console(command.problem.quiet);
  Provenance inputs = command.has_data ? read_inputs(command.problem, console)
                                       : Provenance{{}, command.problem.request};
  Requirements required{.whole = command.whole};
  if (const OptionalPath& path = command.labels) {
    required.read_labels = [&](Index rows) {
      return command.has_data
                 ? read_labels(*path, inputs.table, command.label_column, command.labels_format)
                 : read_labels(*path, rows, command.label_column, command.labels_format);
    };
  }
  std::optional<Data> data;
  if (command.has_data) data = take_data(inputs.table);
  return verify_file(command.certificate, std::move(data), inputs.request, required);
}

}  // namespace

int run(const VerifyCommand& command) {
  const Verification verdict = verify_against_files(command);
  std::string text = verdict.accepted ? "" : "rejected: " + verdict.reason + '\n';
  for (const Message& sentence : verdict.statement) text += sentence.text() + '\n';
  if (!command.problem.quiet) print_result(text);
  return verdict.accepted ? exit_success : exit_rejected;
}

}  // namespace sonclust::cli
