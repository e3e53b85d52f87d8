#include <utility>

#include "clustering_run.hpp"

namespace sonclust::cli {

int run(const AuditCommand& command) {
  ClusteringRun job(command.problem, command.files, command.labels);
  Table table = read_data(command.problem, job.console);
  const std::vector<int> labels =
      read_labels(command.labels, table, command.label_column, command.labels_format);
  job.problem = make_problem(std::move(table), command.problem, job.console);
  const Problem& problem = job.problem;
  job.result = problem.stopped
                   ? problem.no_clustering(command.lambda, problem.options)
                   : prove_partition(problem.model, command.lambda, labels, problem.options);
  if (problem.stopped) job.result.verdict = AuditVerdict::undecided;
  return job.finish();
}

}  // namespace sonclust::cli
