#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <sonclust/certificate.hpp>
#include <sonclust/detail/messages.hpp>
#include <sonclust/error.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "exit_code.hpp"
#include "outputs.hpp"
#include "problem.hpp"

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

/// With no option for the graph, `cluster` uses knn if it is given a level, and auto if it is not.
Model model_to_expect(const Certificate& certificate, const Table& table,
                      const ProblemArguments& arguments, Console& console) {
  Model model = build_model(table, arguments, console);
  if (arguments.has_graph || model == certificate.model) return model;
  ModelOptions options = arguments.model;
  options.graph = GraphKind::automatic;
  options.weights = table.weights;
  options.threads = arguments.solving.threads;
  Model automatic = make_model(table.points, options);
  if (automatic != certificate.model) return model;
  console.say("the graph is that of --graph auto");
  return automatic;
}

std::string what_was_matched(const VerifyCommand& command) {
  constexpr std::string_view data =
      "the model is the one that the data and the options give (building it again trusts the table "
      "reader and the neighbour search, as well as the checker)\n";
  return fmt::format("{}{}", command.has_data ? data : "",
                     command.labels ? "the labels are the certificate's partition\n" : "");
}

Verdict verify_against_files(const Certificate& certificate, const VerifyCommand& command) {
  Expectations expected{.whole = command.whole};
  Table table;
  Model model;
  if (command.has_data) {
    Console console(command.problem.quiet);
    table = read_data(command.problem, console);
    model = model_to_expect(certificate, table, command.problem, console);
    expected.model = &model;
  }
  std::vector<int> labels;
  std::string mismatch;
  try {
    if (const OptionalPath& path = command.labels) {
      const auto read = [&](const auto& rows) {
        return read_labels(*path, rows, command.label_column, command.labels_format);
      };
      labels = command.has_data ? read(table) : read(certificate.model.points.rows());
      expected.labels = labels;
    }
  } catch (const MismatchError& error) {
    mismatch = error.what();
  }
  Verdict verdict = verify(certificate, expected);
  if (verdict.accepted && !mismatch.empty()) return {false, {}, mismatch};
  verdict.reason = detail::with_row_numbers(verdict.reason, table.rows);
  return verdict;
}

}  // namespace

int run(const VerifyCommand& command) {
  const Certificate certificate = read_certificate(command.certificate);
  const Verdict verdict = verify_against_files(certificate, command);
  if (!command.problem.quiet) {
    const bool claims_any = std::ranges::count(certificate.proof.claimed, true) > 0;
    print_result(verdict.accepted ? what_was_proved(certificate) + what_was_matched(command)
                                  : fmt::format("rejected: {}\n",
                                                claims_any ? verdict.reason
                                                           : "the certificate claims no cluster"));
  }
  return verdict.accepted ? exit_success : exit_rejected;
}

}  // namespace sonclust::cli
