#include "arguments.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <sonclust/error.hpp>
#include <sonclust/names.hpp>
#include <sonclust/version.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "exit_code.hpp"
#include "help.hpp"
#include "solve_command.hpp"

namespace sonclust::cli {
namespace {

/// CLI11's own conversion rounds a double twice, and reads 010 as eight.
template <class Number>
Number parse_number(const std::string& option, std::string_view given, int least) {
  std::string_view text = given;
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value{};
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
  if (parsed.ec != std::errc() || parsed.ptr != text.data() + text.size() ||
      !std::isfinite(value) || value < static_cast<Number>(least)) {
    throw InputError(fmt::format("{} needs a {} number of at least {}, not \"{}\"", option,
                                 std::is_integral_v<Number> ? "whole" : "finite", least, given));
  }
  return value + 0;  // Turns -0.0 into 0.
}

/// Declares the options that stand under one heading of a command's help.
class Section {
 public:
  Section(CLI::App& command, std::string heading)
      : command_(command), heading_(std::move(heading)) {}

  CLI::Option* call(const std::string& name, const std::string& value_name,
                    const std::function<void(const std::string&)>& action,
                    const std::string& help) {
    return command_.add_option_function(name, action, help)->type_name(value_name)->group(heading_);
  }

  template <class Target>
  CLI::Option* text(const std::string& name, const std::string& value_name, Target& target,
                    const std::string& help) {
    return call(
        name, value_name, [&target](const std::string& value) { target = value; }, help);
  }

  template <class Number, class Target>
  CLI::Option* number(const std::string& name, const std::string& value_name, Target& target,
                      int least, const std::string& help) {
    const auto set = [=, &target](const std::string& value) {
      target = parse_number<Number>(name, value, least);
    };
    return call(name, value_name, set, help);
  }

  template <class Value, class Target>
  CLI::Option* choice(const std::string& name, Target& target,
                      const std::vector<std::pair<std::string, Value>>& choices,
                      const std::string& help) {
    std::string words;
    for (const auto& [word, value] : choices) words += (words.empty() ? "" : "|") + word;
    const auto set = [=, &target](const std::string& given) {
      const auto found = std::find_if(choices.begin(), choices.end(),
                                      [&](const auto& one) { return one.first == given; });
      if (found == choices.end())
        throw InputError(fmt::format("{} must be one of {}, not \"{}\"", name, words, given));
      target = found->second;
    };
    return call(name, words, set, help);
  }

  /// A choice among the library's names for an enumeration.
  template <class Value, class Target>
  CLI::Option* named(const std::string& name, Target& target, const std::string& help) {
    constexpr auto kNames = names_of(Value{});
    return choice<Value>(name, target, {kNames.begin(), kNames.end()}, help);
  }

  /// Items separated by commas. The option may be repeated.
  CLI::Option* list(const std::string& name, const std::string& value_name,
                    const std::function<void(const std::string&)>& add, const std::string& help) {
    const auto add_each = [add](const std::string& items) {
      std::istringstream in(items + ',');
      for (std::string item; std::getline(in, item, ',');) add(CLI::detail::trim_copy(item));
    };
    return command_.add_option(name, help)
        ->type_name(value_name)
        ->group(heading_)
        ->take_all()
        ->each(add_each);
  }

  template <class Target>
  CLI::Option* flag(const std::string& name, Target& target, const std::string& help,
                    bool value = true) {
    return command_
        .add_flag_callback(
            name, [=, &target] { target = value; }, help)
        ->group(heading_);
  }

 private:
  CLI::App& command_;
  std::string heading_;
};

char parse_delimiter(const std::string& text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() == 1) return text[0];
  throw InputError(fmt::format("a delimiter is one character, tab or space, not \"{}\"", text));
}

/// An empty heading keeps the options out of the help.
void add_format(CLI::App& command, const std::string& heading, const std::string& prefix,
                FileFormat& format) {
  Section section(command, heading);
  section.call(
      prefix + "delimiter", "C",
      [&](const std::string& text) { format.delimiter = parse_delimiter(text); },
      "One character, tab or space");
  section.choice<char>(prefix + "decimal", format.decimal, {{"point", '.'}, {"comma", ','}},
                       "The decimal mark");
  section.flag(prefix + "header", format.header, "The first line holds the names")
      ->excludes(
          section.flag(prefix + "no-header", format.header, "The first line is a row", false));
  section.number<int>(prefix + "skip-lines", "N", format.skip_lines, 0,
                      "Pass over the first N lines");
  section.text(prefix + "encoding", "NAME", format.encoding, "Such as cp1251 or shift_jis");
}

std::pair<std::string, double> parse_column_weight(const std::string& item) {
  const std::size_t sign = item.rfind('=');
  if (sign == std::string::npos) {
    throw InputError(fmt::format("--column-weights needs COLUMN=WEIGHT, not \"{}\"", item));
  }
  return {
      item.substr(0, sign),
      parse_number<double>("--column-weights", CLI::detail::trim_copy(item.substr(sign + 1)), 0)};
}

void add_columns(CLI::App& command, TableOptions& table) {
  Section section(command, "Columns, by name or by position from 0");
  section.list(
      "--columns", "A,B", [&](const std::string& name) { table.columns.push_back(name); },
      "The features (default: every column of numbers)");
  section.list(
      "--ignore", "A,B", [&](const std::string& name) { table.ignore.push_back(name); },
      "Columns that are not features");
  section.text("--weights", "COLUMN", table.weights,
               "The weight r of each row (default: 1); 0 leaves the row out");
  section.text("--names", "COLUMN", table.names, "Row names to carry into the outputs");
  section.list(
      "--categorical", "A,B", [&](const std::string& name) { table.categorical.push_back(name); },
      "Columns of categories; each value becomes a feature of zeros and ones");
  section.list(
      "--column-weights", "A=2,B=0.5",
      [&](const std::string& item) { table.column_weights.push_back(parse_column_weight(item)); },
      "Factors on these columns, after any standardising");
  section.list(
      "--missing", "A,B", [&](const std::string& cell) { table.missing.push_back(cell); },
      "The cells that are gaps, such as -999. Among categories, no others are but empty ones");
  section.flag("--impute", table.impute, "Fill missing cells from the nearest rows");
  section.flag("--drop-incomplete", table.drop_incomplete, "Leave out rows that lack a number");
}

void add_model(CLI::App& command, ProblemArguments& problem) {
  Section section(command, "Model");
  Request& model = problem.request;
  auto* graph = section.named<GraphKind>(
      "--graph", model.graph,
      "Which pairs of rows get an edge. Auto suits few dimensions, diffusion suits many, and best "
      "picks one of the two. Chain is for a signal, and grid for an image in a .npy file. The "
      "default is best if the number of clusters is chosen, else knn");
  auto* knn = section.number<int>("--knn", "K", model.neighbors, 1,
                                  "Join each row to its K nearest (default: 10)");
  auto* phi = section.number<double>("--phi", "P", model.phi, 0,
                                     "Use the Gaussian edge weights w_ij = r_i r_j exp(-P dist^2)");
  auto* edges =
      section
          .text("--edges", "FILE", problem.edges,
                "Use your own graph, from a CSV file of i,j,weight or a Matrix Market file")
          ->excludes(graph, knn, phi);
  section
      .flag("--edges-from-one", problem.edges_from_one, "In that file the rows count from 1, not 0")
      ->needs(edges);
  section
      .text("--neighbor-lists", "FILE", problem.neighbor_lists,
            "Use your own search: for each row, a line with the numbers of its nearest rows")
      ->excludes(edges);
  section.named<Metric>(
      "--metric", model.metric,
      "Cosine scales each row to length 1. Precomputed reads DATA as a square matrix of distances");
  section.flag("--standardize", model.standardize, "Give each feature unit variance");
  section.flag("--density-weights", model.density_weights,
               "Multiply each row's weight by the density of the rows around it");
}

void add_reweighting(Section& section, Request& request) {
  section
      .flag("--reweight", request.reweight,
            "Reach K in stages, which weaken each edge by the jump that a finer level left across "
            "it (default for chain and grid)")
      ->excludes(
          section.flag("--no-reweight", request.reweight, "Keep the graph's own weights", false));
}

void add_stability(Section& section, Request& request) {
  auto* refits = section.number<int>(
      "--stability", "N", request.stability, 1,
      "Add the column stability: the share of N refits, on random halves of the rows, in which a "
      "row stays with its cluster. Try 20");
  section
      .number<std::uint64_t>("--seed", "S", request.seed, 0, "It fixes those halves (default: 0)")
      ->needs(refits);
}

void add_limits(Section& section, std::optional<int>& max_iterations, double& time_limit,
                int& threads, bool& quiet) {
  section.number<int>("--max-iterations", "N", max_iterations, 0,
                      "The most iterations of a solver on one problem");
  section.number<double>("--time-limit", "SECONDS", time_limit, 0,
                         "Stop, and write the best result so far");
  section.number<int>("--threads", "N", threads, 0,
                      "The number of threads (default, or 0: one for each core)");
  section.flag("-q,--quiet", quiet, "Print no progress and no summary, only warnings");
}

void add_solving(CLI::App& command, ClusterOptions& solving, bool& quiet) {
  Section section(command, "Solving (the first choice is the default)");
  section.named<Method>("--solver", solving.method,
                        "Three interior-point methods, and the ADMM of Chi and Lange. Auto takes "
                        "the quickest for the model; the report says which ran");
  section.named<Test>("--test", solving.test,
                      "The test that proves the clusters. Published is Jiang and Vavasis's, and "
                      "needs --graph complete");
  section.named<Candidates>(
      "--candidates", solving.candidates,
      "How the published test guesses the clusters that it then tries to prove");
  section.named<Precision>(
      "--precision", solving.precision,
      "Auto solves in double, and goes on in double-double if that gives no proof");
  section.flag("--plain", solving.plain,
               "Run the solver on all rows, and not on groups of them. It is slower");
  section.number<double>("--nu", "NU", solving.nu, 0,
                         "Fix the penalty parameter of ADMM, and do not over-relax");
  section.flag("--no-suggest", solving.suggest_lambda,
               "After an inconclusive run, do not look for a nearby lambda that gives a proof",
               false);
  add_limits(section, solving.max_iterations, solving.time_limit, solving.threads, quiet);
}

void add_formats(CLI::App& command, ProblemArguments& problem) {
  add_format(command,
             "File format, if it is not detected (for the edge list: --edges-delimiter and so on)",
             "--", problem.table.format);
  add_format(command, "", "--edges-", problem.edges_format);
  add_format(command, "", "--neighbor-lists-", problem.lists_format);
}

void add_problem(CLI::App& command, ProblemArguments& problem) {
  Section(command, "Options")
      .text("DATA", "", problem.data,
            "CSV, ARFF, Matrix Market or .npy, plain or gzipped; - is standard input")
      ->required();
  add_columns(command, problem.table);
  add_model(command, problem);
  add_solving(command, problem.request.solving, problem.quiet);
  add_formats(command, problem);
}

constexpr const char* outputs_heading =
    "Outputs (- is standard output; a name ending in .gz is gzipped)";

void add_clustering_files(CLI::App& command, ClusteringFiles& files, TableOptions& table) {
  Section section(command, outputs_heading);
  section.text("-o,--output", "FILE", files.labels, "CSV row,cluster,certified (default: -)");
  section.call(
      "--annotate", "FILE",
      [&](const std::string& path) {
        files.annotated = path;
        table.keeps_original = true;
      },
      "CSV: the rows and columns of DATA, and then those of the output");
  section.text("--describe", "FILE", files.description,
               "CSV: each cluster's size, means, spreads and typical rows, in the units of DATA");
  section.text("--html", "FILE", files.page, "One page about the result, for anybody to read");
  section.text("--report", "FILE", files.report, "JSON: status, objective, counts and times");
  section.text("--certificate", "FILE", files.certificate,
               "JSON: the proof, for `sonclust verify`");
  section.text("--centroids", "FILE", files.centroids,
               "CSV: each cluster's centroid, which is shrunk; --describe has the means");
  section.text("--save-edges", "FILE", files.edges, "CSV: the graph that was used");
  section.text("--plot", "FILE", files.plot, "SVG: the points, coloured by cluster");
}

void declare(CLI::App& app, ClusterCommand& command) {
  Section section(app, "Options");
  section
      .number<int>("--clusters", "K", command.problem.request.clusters, 1,
                   "Search for a lambda that gives K clusters (default: K is chosen)")
      ->excludes(
          section.number<double>("--lambda", "L", command.problem.request.lambda, 0,
                                 "The weight of the penalty: a larger one gives fewer clusters"));
  section.number<int>("--min-size", "N", command.problem.request.solving.min_size, 1,
                      "Smaller clusters are outliers, and do not count towards K");
  section.flag("--size-by-weight", command.problem.request.solving.size_by_weight,
               "Measure that size in weight, for weights that stand for repeated rows");
  section.flag("--assign", command.problem.request.solving.assign,
               "Add the column group: exactly K unions of clusters, which are not proved");
  add_reweighting(section, command.problem.request);
  section.flag("--ranges", command.problem.request.ranges,
               "Prove the clusters for the whole interval of lambda that has them");
  add_stability(section, command.problem.request);
  add_clustering_files(app, command.files, command.problem.table);
  Section(app, outputs_heading)
      .text("--trace", "FILE", command.files.trace,
            "CSV: one row for each iteration; implies --plain");
  add_problem(app, command.problem);
}

void declare(CLI::App& app, AuditCommand& command) {
  Section section(app, "Options");
  section
      .number<double>("--lambda", "L", command.problem.request.lambda, 0,
                      "The weight of the penalty: a larger one gives fewer clusters")
      ->required();
  section.text("--labels", "FILE", command.labels, "A label, a number or text, for each row")
      ->required();
  section.text("--label-column", "COLUMN", command.label_column,
               "The column of the labels, if their file has several");
  add_stability(section, command.problem.request);
  add_clustering_files(app, command.files, command.problem.table);
  add_problem(app, command.problem);
  add_format(app, "", "--labels-", command.labels_format);
}

void declare(CLI::App& app, PathCommand& command) {
  const auto add_lambda = [&](const std::string& text) {
    std::optional<std::vector<double>>& values = command.problem.request.lambdas;
    (values ? *values : values.emplace()).push_back(parse_number<double>("--lambdas", text, 0));
  };
  Section levels(app, "Options");
  auto* lambdas =
      levels.list("--lambdas", "L1,L2", add_lambda,
                  "The values of lambda (default: from the first fusion of clusters to the last)");
  levels
      .number<int>("--max-clusters", "N", command.problem.request.max_clusters, 1,
                   "Only the top of the tree, from about N clusters down")
      ->excludes(lambdas);
  levels.flag("--ranges", command.problem.request.ranges,
              "Prove each partition for the whole interval of lambda that has it");
  Section section(app, outputs_heading);
  section.text("-o,--output", "FILE", command.labels,
               "CSV: one column of labels for each lambda (default: -)");
  section.text("--report", "FILE", command.report,
               "JSON: the result at each lambda, and where clusters fuse or split");
  section.text("--certificate", "FILE", command.certificate,
               "JSON: the proof of the tree, for `sonclust verify`; implies --ranges");
  section.text("--linkage", "FILE", command.linkage, "CSV: SciPy's linkage matrix");
  section.text("--scaled-linkage", "FILE", command.scaled_linkage,
               "CSV: the same with heights from 0 to 1, which suit SciPy's and seaborn's plots");
  section.text("--newick", "FILE", command.newick, "The tree in Newick format");
  section.text("--save-edges", "FILE", command.edges, "CSV: the graph that was used");
  section.text("--plot", "FILE", command.plot, "SVG: the centroid paths and the dendrogram");
  add_problem(app, command.problem);
}

void declare(CLI::App& app, VerifyCommand& command) {
  Section section(app, "Options");
  section.text("CERTIFICATE", "", command.certificate, "A file from --certificate")->required();
  section.flag("-q,--quiet", command.problem.quiet, "Answer by the exit code alone");
  section.flag("--whole", command.whole, "Reject it unless it claims every cluster");
  Request& request = command.problem.request;
  section.number<double>("--lambda", "L", request.lambda, 0,
                         "Reject it unless it covers this lambda");
  auto* clusters = section.number<int>("--clusters", "K", request.clusters, 1,
                                       "Reject it unless it proves exactly K clusters");
  section
      .number<int>("--min-size", "N", request.solving.min_size, 1,
                   "Count only the clusters of at least N rows")
      ->needs(clusters);
  section.flag("--size-by-weight", request.solving.size_by_weight, "Measure that size in weight");
  const auto set_data = [&command](const std::string& path) {
    command.has_data = true;
    command.problem.data = path;
  };
  auto* data = section.call("--data", "DATA", set_data,
                            "Reject it unless its model is that of DATA and the options below");
  auto* labels = section.text("--labels", "FILE", command.labels,
                              "Reject it unless its partition is this one, under any names");
  section
      .text("--label-column", "COLUMN", command.label_column,
            "The column of the labels, if their file has several")
      ->needs(labels);
  add_format(app, "", "--labels-", command.labels_format);
  section.number<int>("--threads", "N", command.problem.request.solving.threads, 0,
                      "The threads that build the graph of DATA");

  const Index earlier = std::ssize(app.get_options());
  add_columns(app, command.problem.table);
  add_model(app, command.problem);
  Section model(app, "Model");
  add_reweighting(model, request);
  add_formats(app, command.problem);
  const std::vector<CLI::Option*> options = app.get_options();
  for (CLI::Option* option : std::span(options).subspan(earlier)) option->needs(data);
}

void declare(CLI::App& app, SolveCommand& command) {
  Section(app, "Options")
      .text("PROBLEM", "", command.problem,
            "A CBF, MPS or QPS file, plain or gzipped; - is standard input")
      ->required();
  Section outputs(app, outputs_heading);
  outputs.text("--report", "FILE", command.report, "JSON: status, objective, counts and times");
  outputs.text("--solution", "FILE", command.solution, "JSON: the variables and the multipliers");
  ConeSettings& settings = command.settings;
  Section section(app, "Solving (the first choice is the default)");
  section.choice<StepRule>("--solver", settings.step_rule,
                           {{"mehrotra", StepRule::mehrotra},
                            {"mty", StepRule::mty},
                            {"mty-narrow", StepRule::mty_narrow}},
                           "The step rule");
  section.choice<NewtonForm>("--form", settings.form,
                             {{"auto", NewtonForm::automatic},
                              {"quasi-definite", NewtonForm::quasi_definite},
                              {"positive-definite", NewtonForm::positive_definite}},
                             "How the Newton systems are factored");
  section.number<double>("--tolerance", "T", command.tolerance, 0,
                         "For the residuals and the gap (default: 1e-8)");
  add_limits(section, settings.max_iterations, settings.time_limit, command.threads, command.quiet);
}

void declare(CLI::App& app, GenerateCommand& command) {
  using Shape = GenerateCommand::Shape;
  Section section(app, "Options");
  section
      .choice<Shape>("SHAPE", command.shape,
                     {{"moons", Shape::moons}, {"gaussians", Shape::gaussians}},
                     "Two half moons, or two Gaussians")
      ->required();
  section.number<Index>("--points", "N", command.points, 1, "Default: 500");
  section.number<std::uint64_t>("--seed", "S", command.seed, 0, "Default: 0");
  section.text("-o,--output", "FILE", command.output, "CSV x1,x2,weight,class (default: -)");
}

/// Sorts the options that were given into ProblemArguments::model_words and goal_words.
void keep_words(const CLI::App& command, ProblemArguments& problem) {
  const CLI::App& verify = *command.get_parent()->get_subcommand("verify");
  for (const CLI::Option* option : command.get_options()) {
    const std::string name = option->get_lnames().empty() ? "" : "--" + option->get_lnames()[0];
    if (option->count() == 0 || name.empty() || option->get_group() == outputs_heading) continue;
    if (name == "--stability" || name == "--seed") continue;
    const CLI::Option* same = verify.get_option_no_throw(name);
    const bool is_of_model = same != nullptr && !same->get_needs().empty() &&
                             (*same->get_needs().begin())->check_lname("data");
    std::vector<std::string>& words = is_of_model ? problem.model_words : problem.goal_words;
    for (const std::string& value : option->results()) {
      words.push_back(name);
      if (option->get_expected_max() > 0) words.push_back(value);
    }
  }
}

/// If the command line names this command, parsing sets `work` to run it.
template <class Command>
void add_command(CLI::App& program, std::function<int()>& work, const char* name,
                 const char* summary, const char* examples) {
  const auto command = std::make_shared<Command>();
  CLI::App& app = *program.add_subcommand(name, summary)->group("Commands")->footer(examples);
  declare(app, *command);
  app.callback([&, command] {
    if constexpr (requires { command->files.page; }) keep_words(app, command->problem);
    work = [command] { return run(*command); };
  });
}

/// Shows an option's value, without the rules on which options go together.
class HelpFormatter : public CLI::Formatter {
 public:
  HelpFormatter() { label("SUBCOMMAND", "COMMAND"); }
  std::string make_option_opts(const CLI::Option* option) const override {
    if (option->get_expected_max() == 0) return "";
    return fmt::format(" {}{}", option->get_type_name(),
                       option->get_required() ? " (required)" : "");
  }
  // From version 2.5, CLI11 would set the footer's examples as a paragraph.
  std::string make_footer(const CLI::App* /*app*/) const override { return ""; }
  std::string make_help(const CLI::App* app, std::string name,
                        CLI::AppFormatMode mode) const override {
    const std::string help = Formatter::make_help(app, std::move(name), mode);
    return fmt::format("{}\n\n{}\n", help.substr(0, help.find_last_not_of('\n') + 1),
                       app->get_footer());
  }
};

[[noreturn]] void fail_usage(const CLI::App& program, const std::string& cause) {
  const auto chosen = program.get_subcommands();
  throw InputError(fmt::format("{}; see `sonclust {}--help`", cause,
                               chosen.empty() ? "" : chosen[0]->get_name() + " "));
}

std::function<int()> printing(const std::string& text) {
  return [text] {
    print_result(text);
    return exit_success;
  };
}

}  // namespace

std::function<int()> parse_arguments(int argc, const char* const* argv) {
  CLI::App program("Convex (sum-of-norms) clustering that proves its clusters.", "sonclust");
  program.set_version_flag("--version", fmt::format("sonclust {}", version()));
  program.require_subcommand(0, 1)->footer(help::program);
  program.formatter(std::make_shared<HelpFormatter>());
  // An option given twice keeps its last value, so that a script's defaults can be overridden.
  program.option_defaults()->take_last();
  std::function<int()> work;
  add_command<ClusterCommand>(program, work, "cluster", "Cluster a table, and prove the result",
                              help::cluster);
  add_command<PathCommand>(program, work, "path", "Prove the clusters at many values of lambda",
                           help::path);
  add_command<AuditCommand>(program, work, "audit",
                            "Check whether another tool's labels are the exact clusters",
                            help::audit);
  add_command<VerifyCommand>(program, work, "verify", "Check a certificate, with no solver",
                             help::verify);
  add_command<SolveCommand>(program, work, "solve", "Solve a linear, quadratic or cone program",
                            help::solve);
  add_command<GenerateCommand>(program, work, "generate", "Write a random sample to try things on",
                               help::generate);
  try {
    program.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return printing(program.help());
  } catch (const CLI::CallForVersion&) {
    return printing(program.version() + "\n");
  } catch (const CLI::ParseError& error) {
    const std::vector<std::string> unknown = program.remaining(true);
    fail_usage(program,
               unknown.empty() ? error.what() : fmt::format("\"{}\" was not expected", unknown[0]));
  }
  if (!work) fail_usage(program, "give a command, as in `sonclust cluster data.csv`");
  return work;
}

}  // namespace sonclust::cli
