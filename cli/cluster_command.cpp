#include <sonclust/error.hpp>

#include "clustering_run.hpp"
#include "csv.hpp"

namespace sonclust::cli {

int run(const ClusterCommand& command) {
  if (!command.lambda && !command.clusters) {
    throw InputError(
        "give --clusters K for the number of clusters that you want, or --lambda L for the "
        "strength "
        "of fusion; `sonclust path DATA` shows every level");
  }
  ClusteringRun job(command.problem, command.files);
  std::vector<TraceRow> trace;
  job.outputs.add("--trace", command.trace, [&](auto& out) { write_trace(out, trace); });
  job.problem = make_problem(read_data(command.problem, job.console), command.problem, job.console);

  const Model& model = job.problem.model;
  const ClusterOptions& options = job.problem.options;
  ClusterOptions traced = options;
  if (command.trace) traced.trace = [&](const TraceRow& row) { trace.push_back(row); };
  if (job.problem.stopped) {
    job.result = job.problem.no_clustering(command.lambda.value_or(0));
  } else if (command.lambda) {
    job.result = cluster(model, *command.lambda, traced);
  } else {
    job.result = cluster_into(model, *command.clusters, options);
    // A trace is of one solve, so the lambda that was found is solved again for it.
    traced.time_limit -= job.result.seconds;
    if (command.trace && traced.time_limit > 0) cluster(model, job.result.lambda, traced);
  }
  return job.finish();
}

}  // namespace sonclust::cli
