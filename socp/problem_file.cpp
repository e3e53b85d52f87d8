#include <cmath>
#include <utility>

#include <sonclust/cbf.hpp>
#include <sonclust/problem_file.hpp>

#include "socp/mps_syntax.hpp"
#include "socp/text_lines.hpp"

namespace sonclust {
namespace {

using detail::MpsContents;
using Triplets = std::vector<Eigen::Triplet<double>>;

enum class Format { cbf, mps, lp };

Format format_of_text(std::string_view text) {
  detail::TextLines lines(text);
  for (std::string_view line; lines.next(line);) {
    line = detail::trimmed(line);
    if (line.empty()) continue;
    if (line[0] == '*') return Format::mps;
    if (line[0] == '\\' || line.starts_with("/*")) return Format::lp;
    const std::string word = detail::as_keyword(detail::next_word(line));
    if (word == "NAME" || word == "ROWS" || word == "OBJSENSE" || word == "OBJNAME")
      return Format::mps;
    if (word.starts_with("MIN") || word.starts_with("MAX")) return Format::lp;
    if (word[0] == '#' || word == "VER") return Format::cbf;
    break;
  }
  lines.fail("a CBF file must begin with VER, and an MPS file with NAME or ROWS");
}

Format format_of(const std::filesystem::path& path, std::string_view text) {
  const auto extension = [](const std::filesystem::path& name) {
    return detail::as_keyword(name.extension().string());
  };
  const std::string found = extension(extension(path) == ".GZ" ? path.stem() : path);
  if (found == ".CBF") return Format::cbf;
  if (found == ".LP") return Format::lp;
  return found == ".MPS" || found == ".QPS" ? Format::mps : format_of_text(text);
}

Eigen::SparseMatrix<double> to_matrix(const Triplets& entries, Index rows, Index columns) {
  Eigen::SparseMatrix<double> matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

ProblemFile from_cbf(CbfProblem cbf) {
  Triplets signs;
  for (int i = 0; i < cbf.row_signs.size(); ++i) signs.emplace_back(i, i, cbf.row_signs[i]);
  ProblemFile problem;
  problem.maximize = cbf.maximize;
  problem.multipliers = to_matrix(signs, cbf.row_signs.size(), cbf.program.b.size());
  problem.program = std::move(cbf.program);
  return problem;
}

/// The file's rows and then its variables are items, each with an interval. The program has a row
/// for each item whose interval is a point, and then one for each finite end of the others.
ProblemFile from_mps(MpsContents file) {
  const int m = static_cast<int>(file.row_names.size());
  const int n = static_cast<int>(file.column_names.size());
  std::vector<MpsContents::Interval>& intervals = file.row_bounds;
  intervals.insert(intervals.end(), file.column_bounds.begin(), file.column_bounds.end());
  for (int j = 0; j < n; ++j) file.a.emplace_back(m + j, j, 1);

  Triplets signs;
  std::vector<double> b;
  const auto add_row = [&](int item, double sign, double bound) {
    if (std::isinf(bound)) return;
    signs.emplace_back(static_cast<int>(b.size()), item, sign);
    b.push_back(sign * bound);
  };
  for (int item = 0; item < m + n; ++item) {
    if (intervals[item].lower == intervals[item].upper) add_row(item, 1, intervals[item].upper);
  }
  const Index equalities = std::ssize(b);
  for (int item = 0; item < m + n; ++item) {
    if (intervals[item].lower == intervals[item].upper) continue;
    add_row(item, -1, intervals[item].lower);
    add_row(item, 1, intervals[item].upper);
  }
  const Eigen::SparseMatrix<double> choice = to_matrix(signs, std::ssize(b), m + n);
  const double sense = file.maximize ? -1 : 1;
  for (double& cost : file.c) cost *= sense;
  return {.program = {.P = sense * to_matrix(file.q, n, n),
                      .c = Eigen::VectorXd::Map(file.c.data(), n),
                      .A = choice * to_matrix(file.a, m + n, n),
                      .b = Eigen::VectorXd::Map(b.data(), std::ssize(b)),
                      .cones = {{ConeKind::zero, equalities},
                                {ConeKind::nonnegative, std::ssize(b) - equalities}},
                      .constant = sense * file.constant},
          .maximize = file.maximize,
          .multipliers = -sense * choice.leftCols(m).transpose(),
          .variable_names = {file.column_names.begin(), file.column_names.end()},
          .constraint_names = {file.row_names.begin(), file.row_names.end()},
          .warnings = std::move(file.warnings)};
}

ProblemFile parse_as(Format format, std::string_view text) {
  if (format == Format::lp) {
    throw InputError("LP files are not supported; have your program write an MPS file instead");
  }
  return format == Format::cbf ? from_cbf(parse_cbf(text))
                               : from_mps(detail::parse_mps_contents(text));
}

}  // namespace

ProblemFile read_problem(const std::filesystem::path& path) {
  return detail::parse_file(
      path, [&](std::string_view text) { return parse_as(format_of(path, text), text); });
}

ProblemFile parse_problem(std::string_view text) { return parse_as(format_of_text(text), text); }

}  // namespace sonclust
