#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <sonclust/certificate.hpp>
#include <sonclust/model.hpp>
#include <sonclust/notice.hpp>
#include <sonclust/step_rule.hpp>

namespace sonclust {

/// The solver. One that is named runs in place of all others; minimum cuts follow it only if it
/// finds no proof for a model of one feature.
enum class Method {
  mty,         ///< Mizuno-Todd-Ye predictor-corrector in a wide neighbourhood.
  mty_narrow,  ///< The textbook method in the 2-norm neighbourhoods: slow, closest to the theory.
  mehrotra,    ///< Mehrotra's predictor-corrector.
  admm,        ///< The ADMM of Chi and Lange.
  /// Whatever is quickest: minimum cuts for one feature, and otherwise MTY, with help from ADMM.
  automatic,
};

enum class Test {
  polished,   ///< For any weights.
  published,  ///< The test of Jiang and Vavasis, for multiplicative models alone.
};

/// How the published test finds its candidate clusters.
enum class Candidates {
  both,       ///< Balls, and shrinkage if those fail.
  balls,      ///< Greedy balls of radius gap^0.75.
  shrinkage,  ///< Components of the edges that ADMM's shrinkage step would close.
};

enum class Precision {
  automatic,    ///< Double, and extended when that gives out.
  double_only,  ///< The interior-point method never leaves double.
  extended,     ///< Double-double from the start. Not for ADMM.
};

enum class Status { certified, inconclusive, iteration_limit, time_limit, interrupted };

/// The enumerator's own name, such as "time_limit".
std::string_view to_string(Status status);

/// What an audit makes of the proposed labels: proved right, proved wrong, or neither.
enum class AuditVerdict { confirmed, refuted, undecided };

std::string_view to_string(AuditVerdict verdict);

/// The ways to the clusters at one lambda. The manual says which are tried, and in what order.
enum class Route {
  none,            ///< The run was stopped before any began.
  exact_cuts,      ///< One feature, solved in exact arithmetic by minimum cuts.
  coarse_to_fine,  ///< The solver runs on a contracted problem, which is refined until it is right.
  whole_program,   ///< The solver runs on the whole cone program.
  partial_proof,   ///< Clusters are proved one by one, from the best guess of the routes before.
  given_point,     ///< The caller's own solution is polished; see prove_solution().
};

std::string_view to_string(Route route);

/// A route that was tried, and gave no proof of every cluster.
struct FailedRoute {
  Route route = Route::none;
  /// "limit", "stalled", "breakdown", "overloaded" or "refused". The text lives for ever.
  std::string_view reason;
};

/// How far a run has come.
struct Progress {
  double lambda = 0;
  int iterations = 0;  ///< At this lambda.
  double gap = 0;      ///< The latest duality gap; NaN before the first iterate.
  int levels = 0;      ///< Values of lambda finished so far, in a path or a search.
  double seconds = 0;
  std::string_view stage = {};  ///< What is being done; see StageReport. The text lives for ever.
};

/// What one stage of the search has done. The stages are "prepare", "forecast", "solve", "polish",
/// "route", "split" and "check".
struct StageReport {
  std::string name;
  double seconds = 0;  ///< Without the stages that it called.
  int runs = 0;
  Index points = 0;  ///< Summed over its runs. A contracted problem has few.
};

/// One iterate, and what each test makes of it. NaN marks what does not apply: ADMM has no mu, step
/// or centrality, and only multiplicative models have the published test's margins.
struct TraceRow {
  int iteration = 0;
  bool extended_precision = false;
  double gap = 0;         ///< The duality gap of (x, delta), in the units of the objective.
  double mu = 0;          ///< The mean complementarity of the scaled cone program.
  double step = 0;        ///< The length of the step that led here.
  double centrality = 0;  ///< The smallest eigenvalue of any cone, over mu.
  double seconds = 0;
  int candidates = 0;                    ///< Candidate clusters, as found for the chosen test.
  double cgr_margin = 0;                 ///< 1 - max |q_ij| / lambda; fusion needs it non-negative.
  double separation_margin = 0;          ///< min D / (2 gap) - 1; separation needs it positive.
  std::optional<bool> published_passed;  ///< Empty where the test does not apply.
  bool polished_passed = false;
  /// With ClusterOptions::trace_points: x and delta, in the model's units and order.
  std::optional<PrimalDual> point = {};
};

struct ClusterOptions {
  Method method = Method::automatic;
  Test test = Test::polished;
  Candidates candidates = Candidates::both;
  Precision precision = Precision::automatic;
  /// Runs the method on the whole program, with no early contraction.
  bool plain = false;
  /// For each solver at each lambda. Unset, it is 50,000 for Method::admm and otherwise 2,000.
  std::optional<int> max_iterations = {};
  /// In seconds, for the whole call.
  double time_limit = std::numeric_limits<double>::infinity();
  int threads = 0;  ///< 0 means one for each core.
  /// Fixes the penalty of ADMM and turns off over-relaxation, which gives Chi and Lange's method as
  /// published. Other methods use it only to find candidates by shrinkage.
  std::optional<double> nu = {};
  /// After an inconclusive run, looks for a nearby lambda that certifies.
  bool suggest_lambda = true;
  /// Called often, on the calling thread. Returning false ends the run as Status::interrupted.
  std::function<bool(const Progress&)> progress = {};
  /// Called with every iterate. It implies `plain`, and evaluates both tests each time.
  std::function<void(const TraceRow&)> trace = {};
  /// Only clusters of at least this many rows count towards a number that is sought or chosen.
  /// Smaller ones keep their labels and proofs, and are marked in Clustering::outliers.
  std::optional<int> min_size = {};
  /// Measures that size in point weight, for weights that stand for repeated rows.
  bool size_by_weight = false;
  /// Fills Clustering::groups, where a number of clusters is sought or chosen.
  bool assign = false;
  /// Gives each row of the trace its iterate.
  bool trace_points = false;
  /// A rule of your own for the interior-point method, in place of the one that `method` names.
  StepFunction custom_step = {};
};

/// How choose_clusters() came to its level. This is a judgement, and none of it is proved.
struct CountChoice {
  struct Count {
    int clusters = 1;
    double score = 0;  ///< A few points for each clear cluster. One cluster scores 0.
  };

  Count chosen;
  std::vector<Count> runners_up;  ///< A few, best first.
  int min_size = 1;               ///< Clusters of fewer rows were not counted.
  /// An estimate of the interval of lambda that has this count; its end is infinite for the last
  /// level. It comes from a contracted problem, so the rows may have another count near either end.
  /// The two are equal if there is no estimate.
  double lasts_from = 0;
  double lasts_to = 0;
};

/// An interval of lambda, with both ends. `to` is infinite if it has no end.
struct LambdaRange {
  double from = 0;
  double to = 0;

  bool covers(double lambda) const { return from <= lambda && lambda <= to; }
};

struct Clustering {
  Status status = Status::inconclusive;
  double lambda = 0;
  int clusters = 0;
  /// For each row; numbered from 0 by first appearance. The best guess, unless certified.
  std::vector<int> labels;
  /// For each row: is its cluster proved? All are when the status is certified.
  std::vector<bool> certified;
  Matrix centroids;      ///< A row for each cluster.
  double objective = 0;  ///< At the centroids.
  /// What verify() accepted. It claims every cluster if the status is certified, and otherwise
  /// those marked in `certified`, which may be none.
  Proof proof;
  /// The text of `notices`, joined. Often empty.
  std::string message;
  /// After an inconclusive run, a nearby lambda that certifies, if one was found.
  std::optional<double> nearby_lambda;
  int iterations = 0;
  int factorizations = 0;  ///< Of the method's own Newton systems.
  double seconds = 0;
  double factorization_seconds = 0;  ///< In Cholesky factorisations of any kind.
  double check_seconds = 0;          ///< In verify().
  std::vector<StageReport> stages = {};
  /// If certified: a proved bound on the Euclidean distance of any row of `centroids` from the
  /// minimiser's.
  std::optional<double> centroid_error = {};
  /// The limit that cut the search short, even if what it had found by then is certified.
  std::optional<Status> limit = {};
  std::optional<AuditVerdict> verdict = {};  ///< Only from prove_partition().
  /// For each row, is its cluster smaller than ClusterOptions::min_size, or than the least size of
  /// a chosen count? Empty if there is neither.
  std::vector<bool> outliers = {};
  std::optional<CountChoice> choice = {};  ///< Only from choose_clusters().
  /// Why the status is not certified, and any warnings about the result.
  std::vector<Notice> notices = {};
  Route route = Route::none;                    ///< The route that gave this result.
  std::vector<FailedRoute> failed_routes = {};  ///< Those that were tried before it.
  /// The solver that ran, whose steps `iterations` counts: "mty", "mty-narrow", "mehrotra", "admm",
  /// "custom", "cuts", or "none" if the answer needed no solver. The text lives for ever.
  std::string_view method = "none";
  /// All steps of ADMM, including those that only gave another solver its first guess.
  int admm_steps = 0;
  /// With ClusterOptions::assign: for each row, one of exactly as many groups as clusters were
  /// sought, if there are that many distinct rows. A group is a union of clusters, of this level or
  /// of a finer one, but the grouping is not proved. Empty if a limit came before any search.
  std::vector<int> groups = {};
  /// With Request::ranges: the labels are proved to be the clusters all over this interval.
  std::optional<LambdaRange> range = {};
  /// If the number of clusters that was sought seems to be skipped: a lambda at which more are
  /// proved, and one at which fewer are.
  std::optional<LambdaRange> skipped_between = {};
  /// If it is inconclusive, as at a tie: the labels are proved to be exactly the clusters of some
  /// table whose rows are each within this distance of the model's, on the same graph.
  std::optional<double> nearby_shift = {};
};

/// The number of rows in each cluster.
std::vector<int> cluster_sizes(const Clustering& clustering);

/// The labels of the clusters whose rows are marked in Clustering::outliers, in rising order.
std::vector<int> stray_clusters(const Clustering& clustering);

/// Clusters the model at this lambda, and proves the result if it can. Throws InputError on a bad
/// model or option, or if the problem would not fit in memory.
Clustering cluster(const Model& model, double lambda, const ClusterOptions& options = {});

/// Searches for a lambda, well inside its interval, that gives this many certified clusters. If the
/// count is skipped, this returns the nearest one and says so in the message. The counts of work
/// and the times are those of the whole search.
Clustering cluster_into(const Model& model, int clusters, const ClusterOptions& options = {});

/// Chooses the number of clusters among the levels of the model's graph, and then does as
/// cluster_into(). The partition is proved, but the choice is not. It is meant for GraphKind::best.
Clustering choose_clusters(const Model& model, const ClusterOptions& options = {});

/// Proves the clusters of anybody's approximate solution, without running a solver, or says in the
/// message why it could not.
Clustering prove_solution(const Model& model, double lambda, const PrimalDual& solution,
                          const ClusterOptions& options = {});

/// Audits a proposed partition, given as any integer for each row. The result holds those labels,
/// renumbered. It is certified only if they are exactly the clusters; otherwise `certified` marks
/// the rows whose proposed cluster is proved right, and `verdict` says whether they are proved
/// wrong. The proof and the objective are always those of the clusters that the search found.
Clustering prove_partition(const Model& model, double lambda, std::span<const int> labels,
                           const ClusterOptions& options = {});

}  // namespace sonclust
