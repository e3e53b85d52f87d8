#include "clustering_run.hpp"
#include "csv.hpp"

namespace sonclust::cli {

int run(const ClusterCommand& command) {
  ProblemArguments arguments = command.problem;
  if (!command.lambda && !command.clusters && !arguments.has_graph) {
    arguments.model.graph = GraphKind::automatic;
  }
  ClusteringRun job(arguments, command.files);
  std::vector<TraceRow> trace;
  job.outputs.add("--trace", command.trace, [&](auto& out) { write_trace(out, trace); });
  job.problem = make_problem(read_data(arguments, job.console), arguments, job.console);

  const Model& model = job.problem.model;
  const ClusterOptions& options = job.problem.options;
  ClusterOptions traced = options;
  if (command.trace) traced.trace = [&](const TraceRow& row) { trace.push_back(row); };
  if (job.problem.stopped) {
    job.result = job.problem.no_clustering(command.lambda.value_or(0), options);
  } else if (command.lambda) {
    job.result = cluster(model, *command.lambda, traced);
  } else {
    job.result = command.clusters ? cluster_into(model, *command.clusters, options)
                                  : choose_clusters(model, options);
    // A trace is of one solve, so the lambda that was found is solved again for it.
    traced.time_limit -= job.result.seconds;
    if (command.trace && traced.time_limit > 0) cluster(model, job.result.lambda, traced);
  }
  return job.finish();
}

}  // namespace sonclust::cli
