// The compiled half of study.py. It reads requests, one on each line, and answers each with a line
// of JSON. A request is a word followed by settings of the form name=value:
//
//     sample    shape points seed
//     model     rows columns [neighbors phi]; then a line for each row, which holds its
//               coordinates, its weight, its class, and 1 if it is central or else 0
//     cluster   lambda [method test precision plain cap nu trace]
//     iterates  lambda method [precision multipliers last_mu]

#include <algorithm>
#include <ctime>
#include <iostream>
#include <map>
#include <sstream>
#include <string>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sonclust/cluster.hpp>
#include <sonclust/error.hpp>
#include <sonclust/generate.hpp>
#include <sonclust/make_model.hpp>
#include <sonclust/scores.hpp>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/methods/interior_point.hpp"

namespace {

using namespace sonclust;

class Request {
 public:
  explicit Request(const std::string& line) {
    std::istringstream words(line);
    words >> verb_;
    for (std::string word; words >> word;) {
      const std::size_t sign = word.find('=');
      settings_[word.substr(0, sign)] = word.substr(sign + 1);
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

ClusterOptions options_of(const Request& request) {
  ClusterOptions options{.plain = request.has("plain"), .threads = 1, .suggest_lambda = false};
  request.choose("method", options.method,
                 {{"mty", Method::mty},
                  {"mty-narrow", Method::mty_narrow},
                  {"mehrotra", Method::mehrotra},
                  {"admm", Method::admm}});
  request.choose("test", options.test,
                 {{"polished", Test::polished}, {"published", Test::published}});
  request.choose("precision", options.precision,
                 {{"automatic", Precision::automatic},
                  {"double", Precision::double_only},
                  {"extended", Precision::extended}});
  if (request.has("cap")) options.max_iterations = request.count("cap");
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
  const std::clock_t start = std::clock();
  const Clustering result = cluster(subject.model, request.number("lambda"), options);
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  return fmt::format(
      R"({{"status":"{}","clusters":{},"iterations":{},"seconds":{},"objective":{},)"
      R"("share_certified":{},"modified_rand":{},"central_rand":{},"first_pass":{},"labels":{}}})",
      to_string(result.status), result.clusters, result.iterations, seconds, result.objective,
      static_cast<double>(std::ranges::count(result.certified, true)) / result.certified.size(),
      modified_rand_index(result.labels, subject.classes, result.certified),
      central_rand_index(subject, result.labels), first_pass, list(result.labels));
}

/// Every iterate of an interior-point method that no test stops, until its precision gives out
/// or it reaches the last mu.
std::string run_to_the_end(const Subject& subject, const Request& request) {
  detail::Run run(options_of(request));
  detail::ScaledModel scaled(subject.model);
  scaled.set_lambda(request.number("lambda"));
  const detail::Problem& problem = scaled.problem();
  std::vector<std::string> rows;
  const detail::StopTest record = [&](const detail::Iterate& iterate) {
    const detail::Solution solution = iterate.solution();
    PrimalDual point = scaled.to_model(solution);
    if (!request.has("multipliers")) point.delta = point.delta_low = {};
    rows.push_back(
        fmt::format(R"({{"mu":{},"relative_gap":{},"x":[{},{}],"delta":[{},{}]}})", iterate.mu,
                    duality_gap(problem, solution) /
                        objective(problem, {detail::singletons(problem.nodes()), solution.x}),
                    list(point.x.values()), list(point.x_low.values()), list(point.delta.values()),
                    list(point.delta_low.values())));
    return request.has("last_mu") && iterate.mu <= request.number("last_mu");
  };
  if (run.options.precision == Precision::extended) {
    detail::run_interior_point<detail::Extended>(problem, run, record);
  } else {
    detail::run_interior_point<double>(problem, run, record);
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
    } else if (request.verb() == "cluster") {
      std::cout << run_cluster(subject, request) << '\n';
    } else if (request.verb() == "iterates") {
      std::cout << run_to_the_end(subject, request) << '\n';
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
