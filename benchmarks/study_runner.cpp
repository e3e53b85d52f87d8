// The compiled half of study.py. It reads requests, one on each line, and answers each with a line
// of JSON. A request is a word followed by settings of the form name="value":
//
//     sample    shape points seed
//     table     path [columns weights]
//     model     rows columns [neighbors phi]; then a line for each row, which holds its
//               coordinates, its weight, its class, and 1 if it is central or else 0
//     cluster   lambda [method test precision plain cap seconds nu trace]
//     rival     lambda method test cap [tau first_proof x_alone]
//     iterates  lambda method
//     errors    lambda method last_mu; the first of these for a model also sets the limit from
//               which all measure their errors

#include <algorithm>
#include <cmath>
#include <ctime>
#include <iomanip>
#include <iostream>
#include <map>
#include <numeric>
#include <sstream>
#include <string>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sonclust/cluster.hpp>
#include <sonclust/error.hpp>
#include <sonclust/generate.hpp>
#include <sonclust/make_model.hpp>
#include <sonclust/scores.hpp>
#include <sonclust/table.hpp>

#include "benchmarks/study_rivals.hpp"
#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/methods/interior_point.hpp"

namespace {

using namespace sonclust;

class Request {
 public:
  explicit Request(const std::string& line) {
    std::istringstream words(line);
    words >> verb_;
    for (std::string name; std::getline(words >> std::ws, name, '=');) {
      words >> std::quoted(settings_[name]);
    }
  }

  const std::string& verb() const { return verb_; }
  bool has(const std::string& name) const { return settings_.contains(name); }
  const std::string& text(const std::string& name) const {
    if (!has(name)) throw InputError(fmt::format("{} needs the setting {}", verb_, name));
    return settings_.at(name);
  }
  double number(const std::string& name) const { return std::stod(text(name)); }
  int count(const std::string& name) const { return std::stoi(text(name)); }

  /// Leaves the value as it is if the setting is absent.
  template <class Value>
  void choose(const std::string& name, Value& value,
              const std::map<std::string, Value>& choices) const {
    if (!has(name)) return;
    if (!choices.contains(text(name))) throw InputError(fmt::format("no {} {}", name, text(name)));
    value = choices.at(text(name));
  }

 private:
  std::string verb_;
  std::map<std::string, std::string> settings_;
};

/// A model, and what its clusters are scored against.
struct Subject {
  Model model;
  std::vector<int> classes;
  std::vector<int> central_rows;
  std::optional<PrimalDual> limit;
};

template <class Range>
std::string list(const Range& values) {
  return fmt::format("[{}]", fmt::join(values, ","));
}

std::string sample(const Request& request) {
  auto* generate = &generate_moons;
  request.choose("shape", generate, {{"moons", generate_moons}, {"gaussians", generate_gaussians}});
  const Sample drawn = generate(request.count("points"), request.count("seed"));
  return fmt::format(R"({{"points":{},"weights":{},"classes":{}}})", list(drawn.points.values()),
                     list(drawn.weights), list(drawn.classes));
}

/// The complete rows of a file. The reader's notices go to standard error.
std::string table(const Request& request) {
  TableOptions options{.drop_incomplete = true, .check_scales = false};
  if (request.has("weights")) options.weights = request.text("weights");
  std::istringstream names(request.has("columns") ? request.text("columns") : "");
  for (std::string name; std::getline(names, name, ',');) options.columns.push_back(name);
  const Table read = read_table(request.text("path"), options);
  for (const Notice& notice : read.notices) std::cerr << notice.message.text() << '\n';
  return fmt::format(R"({{"points":{},"features":{},"weights":{}}})", list(read.points.values()),
                     read.points.cols(), list(read.weights));
}

Subject read_subject(const Request& request) {
  Matrix points(request.count("rows"), request.count("columns"));
  ModelOptions options{.graph = GraphKind::complete, .threads = 1};
  Subject subject;
  for (int i = 0; i < points.rows(); ++i) {
    bool central = false;
    for (double& coordinate : points.row(i)) std::cin >> coordinate;
    std::cin >> options.weights.emplace_back() >> subject.classes.emplace_back() >> central;
    if (!std::cin) throw InputError(fmt::format("row {} of the model cannot be read", i));
    if (central) subject.central_rows.push_back(i);
  }
  if (request.has("neighbors")) {
    options.graph = GraphKind::knn;
    options.neighbors = request.count("neighbors");
    options.phi = request.number("phi");
  }
  subject.model = make_model(std::move(points), options);
  return subject;
}

Test test_of(const Request& request) {
  Test test = Test::polished;
  request.choose("test", test, {{"polished", Test::polished}, {"published", Test::published}});
  return test;
}

ClusterOptions options_of(const Request& request) {
  ClusterOptions options{.plain = request.has("plain"), .threads = 1, .suggest_lambda = false};
  request.choose("method", options.method,
                 {{"mty", Method::mty},
                  {"mty-narrow", Method::mty_narrow},
                  {"mehrotra", Method::mehrotra},
                  {"admm", Method::admm}});
  options.test = test_of(request);
  request.choose("precision", options.precision,
                 {{"automatic", Precision::automatic},
                  {"double", Precision::double_only},
                  {"extended", Precision::extended}});
  if (request.has("cap")) options.max_iterations = request.count("cap");
  if (request.has("seconds")) options.time_limit = request.number("seconds");
  if (request.has("nu")) options.nu = request.number("nu");
  return options;
}

double central_rand_index(const Subject& subject, const std::vector<int>& labels) {
  std::vector<int> found;
  std::vector<int> truth;
  for (const int row : subject.central_rows) {
    found.push_back(labels[row]);
    truth.push_back(subject.classes[row]);
  }
  return rand_index(found, truth);
}

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// The fields that every method's answer has.
std::string describe(const Subject& subject, const Clustering& result, double seconds) {
  return fmt::format(
      R"("status":"{}","clusters":{},"iterations":{},"seconds":{},"objective":{},)"
      R"("share_certified":{},"modified_rand":{},"central_rand":{},"labels":{})",
      to_string(result.status), result.clusters, result.iterations, seconds, result.objective,
      static_cast<double>(std::ranges::count(result.certified, true)) / result.certified.size(),
      modified_rand_index(result.labels, subject.classes, result.certified),
      central_rand_index(subject, result.labels), list(result.labels));
}

std::string run_cluster(const Subject& subject, const Request& request) {
  ClusterOptions options = options_of(request);
  std::string first_pass = "null";
  if (request.has("trace")) {
    options.trace = [&](const TraceRow& row) {
      const bool passed = options.test == Test::polished ? row.polished_passed
                                                         : row.published_passed.value_or(false);
      if (passed) first_pass = fmt::format("[{},{}]", row.iteration, row.gap);
    };
  }
  const double start = cpu_seconds();
  Clustering result = cluster(subject.model, request.number("lambda"), options);
  // With one feature, minimum cuts follow a solver that fails. Their proof is not to its credit.
  if (request.has("method") && result.route == Route::exact_cuts) {
    result.status = Status::inconclusive;
    result.certified.assign(result.certified.size(), false);
  }
  return fmt::format(R"({{{},"first_pass":{}}})", describe(subject, result, cpu_seconds() - start),
                     first_pass);
}

double relative_gap(const detail::Problem& problem, const detail::Solution& solution) {
  return duality_gap(problem, solution) /
         objective(problem, {detail::singletons(problem.nodes()), solution.x});
}

std::unique_ptr<study::Rival> make_rival(const Model& model, const Request& request) {
  const double lambda = request.number("lambda");
  const std::string& name = request.text("method");
  if (name == "ama") return study::make_ama(model, lambda, /*accelerated=*/false);
  if (name == "fast-ama") return study::make_ama(model, lambda, /*accelerated=*/true);
  if (name == "ssnal") return study::make_ssnal(model, lambda);
  if (name == "ccmm") return study::make_ccmm(model, lambda, request.number("tau"));
  throw InputError(fmt::format("no rival {}", name));
}

/// The least 1 - |delta| / lambda inside the true clusters of a complete graph, which is 0 at an
/// optimum that is not strictly complementary.
std::string least_room(const Model& model, double lambda, const Matrix& delta) {
  const Clustering truth = cluster(model, lambda, {.threads = 1, .suggest_lambda = false});
  if (!model.multiplicative || truth.status != Status::certified) return "null";
  double longest = 0;
  for (Index i = 0, e = 0; i < model.points.rows(); ++i) {
    for (Index j = i + 1; j < model.points.rows(); ++j, ++e) {
      if (truth.labels[i] != truth.labels[j]) continue;
      const auto row = delta.row(e);
      longest = std::max(longest, std::inner_product(row.begin(), row.end(), row.begin(), 0.0));
    }
  }
  return fmt::format("{}", 1 - std::sqrt(longest) / lambda);
}

/// Runs a rival until prove_solution() certifies its point, or it has made `cap` passes over the
/// edges. A failed proof costs many passes, so the next waits until the work has grown by half.
std::string run_rival(const Subject& subject, const Request& request) {
  const ClusterOptions options{.test = test_of(request), .threads = 1};
  const int cap = request.count("cap");
  const double start = cpu_seconds();
  const auto rival = make_rival(subject.model, request);
  Clustering result;
  int iterations = 0;
  int passes = 0;
  const int first = request.has("first_proof") ? request.count("first_proof") : 8;
  double proof_seconds = 0;
  do {
    const int due = std::min(cap, std::max(first, passes + passes / 2));
    for (; passes < due; ++iterations) passes += rival->step();
    proof_seconds -= cpu_seconds();
    PrimalDual given = rival->point();
    if (request.has("x_alone")) std::ranges::fill(given.delta.values(), 0);
    result = prove_solution(subject.model, request.number("lambda"), given, options);
    proof_seconds += cpu_seconds();
  } while (result.status != Status::certified && passes < cap);
  result.iterations = iterations;
  const std::string fields = describe(subject, result, cpu_seconds() - start);
  detail::ScaledModel scaled(subject.model);
  scaled.set_lambda(request.number("lambda"));
  const PrimalDual point = rival->point();
  return fmt::format(
      R"({{{},"passes":{},"proof_seconds":{},"gap":{},"room":{},"x":{}}})", fields, passes,
      proof_seconds, relative_gap(scaled.problem(), scaled.from_model(point)),
      least_room(subject.model, scaled.lambda(), point.delta), list(point.x.values()));
}

struct Snapshot {
  double mu = 0;
  double relative_gap = 0;
  PrimalDual point;
};

/// Every iterate of an interior-point method that no test stops, until its precision gives out
/// or it reaches the last mu.
template <class Scalar>
std::vector<Snapshot> run_to_the_end(const Model& model, const Request& request) {
  detail::Run run(options_of(request));
  detail::ScaledModel scaled(model);
  scaled.set_lambda(request.number("lambda"));
  const detail::Problem& problem = scaled.problem();
  std::vector<Snapshot> snapshots;
  detail::run_interior_point<Scalar>(problem, run, [&](const detail::Iterate& iterate) {
    const detail::Solution solution = iterate.solution();
    snapshots.push_back({iterate.mu, relative_gap(problem, solution), scaled.to_model(solution)});
    return request.has("last_mu") && iterate.mu <= request.number("last_mu");
  });
  if (snapshots.empty()) throw InputError("the method took no step");
  return snapshots;
}

std::string list_iterates(const Subject& subject, const Request& request) {
  std::vector<std::string> rows;
  for (const Snapshot& one : run_to_the_end<double>(subject.model, request)) {
    rows.push_back(fmt::format(R"({{"relative_gap":{},"x":{}}})", one.relative_gap,
                               list(one.point.x.values())));
  }
  return list(rows);
}

/// Between two arrays in double-double, each given as its high and low parts.
double distance(const Matrix& high, const Matrix& low, const Matrix& to_high,
                const Matrix& to_low) {
  double squared = 0;
  for (std::size_t k = 0; k < high.values().size(); ++k) {
    squared += std::pow(
        (high.values()[k] - to_high.values()[k]) + (low.values()[k] - to_low.values()[k]), 2);
  }
  return std::sqrt(squared);
}

std::string list_errors(Subject& subject, const Request& request) {
  const auto snapshots = run_to_the_end<detail::Extended>(subject.model, request);
  const PrimalDual& own = snapshots.back().point;
  if (!subject.limit) subject.limit = own;
  const PrimalDual& limit = *subject.limit;
  std::vector<std::string> rows;
  rows.reserve(snapshots.size());
  for (const auto& [mu, gap, point] : snapshots) {
    rows.push_back(fmt::format(R"({{"mu":{},"x_error":{},"delta_error":{},"delta_own_error":{}}})",
                               mu, distance(point.x, point.x_low, limit.x, limit.x_low),
                               distance(point.delta, point.delta_low, limit.delta, limit.delta_low),
                               distance(point.delta, point.delta_low, own.delta, own.delta_low)));
  }
  return list(rows);
}

void serve() {
  Subject subject;
  for (std::string line; std::getline(std::cin >> std::ws, line);) {
    const Request request(line);
    if (request.verb() == "model") {
      subject = read_subject(request);
    } else if (request.verb() == "sample") {
      std::cout << sample(request) << '\n';
    } else if (request.verb() == "table") {
      std::cout << table(request) << '\n';
    } else if (request.verb() == "rival") {
      std::cout << run_rival(subject, request) << '\n';
    } else if (request.verb() == "errors") {
      std::cout << list_errors(subject, request) << '\n';
    } else if (request.verb() == "cluster") {
      std::cout << run_cluster(subject, request) << '\n';
    } else if (request.verb() == "iterates") {
      std::cout << list_iterates(subject, request) << '\n';
    } else {
      throw InputError(fmt::format("there is no request {}", request.verb()));
    }
  }
}

}  // namespace

int main() {
  try {
    serve();
  } catch (const std::exception& error) {
    std::cerr << "study_runner: " << error.what() << '\n';
    return 1;
  }
}
