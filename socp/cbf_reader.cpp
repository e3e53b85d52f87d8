#include <fmt/format.h>

#include <limits>

#include <sonclust/cbf.hpp>
#include <sonclust/error.hpp>

#include "socp/cbf_syntax.hpp"
#include "socp/text_lines.hpp"

namespace sonclust {
namespace {

using detail::CbfCones;
using detail::CbfContents;
using detail::CbfDomain;
using detail::CbfEntry;

// A variable or constraint with no coefficient costs memory that no line of the file pays for.
constexpr Index kUnbackedAllowed = Index{1} << 20;

void require_backing(const CbfCones& cones, std::string_view what, Index coefficients) {
  if (cones.total <= coefficients + kUnbackedAllowed) return;
  throw InputError(fmt::format("line {}: {} {} are declared, but only {} coefficients back them",
                               cones.line, cones.total, what, coefficients));
}

ConeKind kind_of(CbfDomain domain) {
  switch (domain) {
    case CbfDomain::zero:
      return ConeKind::zero;
    case CbfDomain::second_order:
      return ConeKind::second_order;
    case CbfDomain::rotated:
      return ConeKind::rotated;
    default:
      return ConeKind::nonnegative;
  }
}

double sign_of(CbfDomain domain) { return domain == CbfDomain::nonpositive ? -1 : 1; }

/// A free constraint keeps its place, as an inequality with an infinite bound.
void add_constraints(const CbfContents& file, CbfProblem& problem) {
  Eigen::VectorXd& b = problem.program.b;
  problem.row_signs.resize(file.constraints.total);
  for (const CbfEntry& entry : file.b) b[entry.row] = entry.value;
  Index row = 0;
  for (const auto [domain, size] : file.constraints.blocks) {
    problem.program.cones.push_back({kind_of(domain), size});
    for (const Index end = row + size; row < end; ++row) {
      problem.row_signs[row] = sign_of(domain);
      b[row] = domain == CbfDomain::free ? std::numeric_limits<double>::infinity()
                                         : sign_of(domain) * b[row];
    }
  }
}

/// The file's Ax + b is our s = b - Ax, so every coefficient changes sign.
void add_columns(const CbfContents& file, CbfProblem& problem) {
  Eigen::SparseMatrix<double>& a = problem.program.A;
  auto entry = file.a.begin();
  Index column = 0;
  Index next_row = file.constraints.total;
  for (const auto [domain, size] : file.variables.blocks) {
    if (domain != CbfDomain::free) problem.program.cones.push_back({kind_of(domain), size});
    for (const Index end = column + size; column < end; ++column) {
      a.startVec(column);
      for (; entry != file.a.end() && entry->column == column; ++entry) {
        a.insertBack(entry->row, column) = -problem.row_signs[entry->row] * entry->value;
      }
      if (domain != CbfDomain::free) a.insertBack(next_row++, column) = -sign_of(domain);
    }
  }
  a.finalize();
}

}  // namespace

CbfProblem parse_cbf(std::string_view text) {
  const CbfContents file = detail::parse_cbf_contents(text);
  require_backing(file.variables, "variables", std::ssize(file.a) + std::ssize(file.c));
  require_backing(file.constraints, "constraints", std::ssize(file.a) + std::ssize(file.b));
  Index bounded = 0;
  for (const auto [domain, size] : file.variables.blocks) {
    if (domain != CbfDomain::free) bounded += size;
  }
  const Index rows = file.constraints.total + bounded;
  if (rows + std::ssize(file.a) > std::numeric_limits<int>::max()) {
    throw InputError("the problem has too many coefficients for a sparse matrix");
  }

  CbfProblem problem;
  problem.maximize = file.maximize;
  ConeProgram& program = problem.program;
  const double sense = file.maximize ? -1 : 1;
  program.constant = sense * file.constant;
  program.c.setZero(file.variables.total);
  for (const CbfEntry& entry : file.c) program.c[entry.column] = sense * entry.value;
  program.b.setZero(rows);
  program.A.resize(rows, file.variables.total);
  program.A.reserve(std::ssize(file.a) + bounded);
  add_constraints(file, problem);
  add_columns(file, problem);
  return problem;
}

CbfProblem read_cbf(const std::filesystem::path& path) {
  return detail::parse_file(path, parse_cbf);
}

}  // namespace sonclust
