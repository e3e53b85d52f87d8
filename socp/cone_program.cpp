#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include <sonclust/cone_program.hpp>
#include <sonclust/error.hpp>

#include "socp/program_data.hpp"

namespace sonclust {
namespace detail {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

// The solver numbers variables, rows and two more unknowns for each large cone with an int.
constexpr Index kMostUnknowns = std::numeric_limits<int>::max() / 2;
// A product such as B'B may round its two triangles differently, and in single precision.
constexpr double kAsymmetryAllowed = 1e-6;
// An entry of P may be noise up to this size, which is CVXPY's allowance for the matrix P / 2; but
// always up to the first share of the largest diagonal entry, and never beyond the second.
constexpr double kUsualNoise = 2.5e-10;
constexpr double kLeastShareOfNoise = 1e-12;
constexpr double kMostShareOfNoise = 5e-6;

void check_shape(const Sparse& matrix, char name, Index rows, Index columns, bool may_be_empty) {
  if (matrix.rows() == rows && matrix.cols() == columns) return;
  if (may_be_empty && matrix.rows() == 0 && matrix.cols() == 0) return;
  throw InputError(fmt::format("{} is {} x {}, but the lengths of b and c call for {} x {}", name,
                               matrix.rows(), matrix.cols(), rows, columns));
}

void check_cones(const std::vector<Cone>& cones, Index rows) {
  Index covered = 0;
  for (std::size_t k = 0; k < cones.size(); ++k) {
    const auto [kind, size] = cones[k];
    if (kind < ConeKind::zero || kind > ConeKind::rotated) {
      throw InputError(fmt::format("cone {} is of no known kind", k));
    }
    if (size < 0) throw InputError(fmt::format("cone {} has the negative size {}", k, size));
    if (kind == ConeKind::rotated && size == 1) {
      throw InputError(fmt::format("cone {} is rotated, so it needs at least 2 rows, not 1", k));
    }
    if (size > rows - covered) {
      throw InputError(fmt::format("cone {} runs past the {} rows of b", k, rows));
    }
    covered += size;
  }
  if (covered != rows) {
    throw InputError(fmt::format("the cones cover {} rows, but b has {}", covered, rows));
  }
}

void check_vectors(const ConeProgram& program) {
  if (!std::isfinite(program.constant)) throw InputError("the objective's constant is not finite");
  for (Index j = 0; j < program.c.size(); ++j) {
    if (!std::isfinite(program.c[j])) {
      throw InputError(fmt::format("c[{}] is {}, but must be finite", j, program.c[j]));
    }
  }
  Index row = 0;
  for (const Cone& cone : program.cones) {
    for (const Index end = row + cone.size; row < end; ++row) {
      const double offset = program.b[row];
      if (std::isfinite(offset) || (offset > 0 && cone.kind == ConeKind::nonnegative)) continue;
      throw InputError(fmt::format(
          "b[{}] is {}, but must be finite, or +infinity in a non-negative row", row, offset));
    }
  }
}

SparseColumns copy_matrix(const Sparse& matrix, char name, Index columns) {
  SparseColumns copy;
  copy.starts.reserve(columns + 1);
  copy.rows.reserve(matrix.nonZeros());
  copy.values.reserve(matrix.nonZeros());
  for (Index j = 0; j < matrix.cols(); ++j) {
    const Index first = matrix.outerIndexPtr()[j];
    const Index end = first + matrix.col(j).nonZeros();
    const int* rows = matrix.innerIndexPtr();
    for (Index k = first; k < end; ++k) {
      if (rows[k] >= 0 && rows[k] < matrix.rows()) continue;
      throw InputError(fmt::format("{}({}, {}) lies outside the matrix: its row index is not valid",
                                   name, rows[k], j));
    }
    copy.rows.insert(copy.rows.end(), rows + first, rows + end);
    copy.values.insert(copy.values.end(), matrix.valuePtr() + first, matrix.valuePtr() + end);
    copy.end_column();
  }
  copy.starts.resize(columns + 1, copy.entries());
  copy.for_each([&](int i, int j, double value) {
    if (std::isfinite(value)) return;
    throw InputError(fmt::format("{}({}, {}) is {}, but must be finite", name, i, j, value));
  });
  return copy;
}

/// weight * a + other_weight * b off the diagonal, and a on it.
SparseColumns combine(const SparseColumns& a, double weight, const SparseColumns& b,
                      double other_weight) {
  SparseColumns sum;
  sum.rows.reserve(a.entries() + b.entries());
  sum.values.reserve(a.entries() + b.entries());
  const int past = a.columns();
  for (int j = 0; j < a.columns(); ++j) {
    for (Index k = a.starts[j], l = b.starts[j]; k < a.starts[j + 1] || l < b.starts[j + 1];) {
      const int of_a = k < a.starts[j + 1] ? a.rows[k] : past;
      const int of_b = l < b.starts[j + 1] ? b.rows[l] : past;
      const double first = of_a <= of_b ? a.values[k++] : 0;
      const double second = of_b <= of_a ? b.values[l++] : 0;
      const int i = std::min(of_a, of_b);
      sum.append(i, i == j ? first : weight * first + other_weight * second);
    }
    sum.starts.push_back(sum.entries());
  }
  return sum;
}

/// The square roots of the diagonal's entries, with 0 for a negative one.
std::vector<double> roots_of_diagonal(const SparseColumns& p) {
  std::vector<double> roots(p.columns());
  for (int j = 0; j < p.columns(); ++j) roots[j] = std::sqrt(std::max(p.at(j, j), 0.0));
  return roots;
}

SparseColumns both_triangles(SparseColumns p) {
  const SparseColumns mirror = transposed(p, p.columns());
  if (mirror == p) return p;
  bool upper = false;
  bool lower = false;
  p.for_each([&](int i, int j, double value) {
    upper |= i < j && value != 0;
    lower |= i > j && value != 0;
  });
  if (!upper || !lower) return combine(p, 1, mirror, 1);
  const std::vector<double> roots = roots_of_diagonal(p);
  const double noise = noise_in(p);
  combine(p, 1, mirror, -1).for_each([&](int i, int j, double difference) {
    if (i == j || std::abs(difference) <= kAsymmetryAllowed * roots[i] * roots[j] + noise) return;
    throw InputError(fmt::format(
        "P({0}, {1}) differs from P({1}, {0}); give a symmetric matrix or one triangle", i, j));
  });
  return combine(p, 0.5, mirror, 0.5);
}

/// Sets to 0 each entry that no semidefinite matrix could have, if it is as small as noise. Such
/// entries are left by a difference like E[xx'] - mm' where x does not vary.
SparseColumns without_noise(SparseColumns p) {
  const std::vector<double> roots = roots_of_diagonal(p);
  const double noise = noise_in(p);
  for (int j = 0; j < p.columns(); ++j) {
    for (Index k = p.starts[j]; k < p.starts[j + 1]; ++k) {
      const double size = std::abs(p.values[k]);
      if (size <= noise && size > 2 * roots[p.rows[k]] * roots[j]) p.values[k] = 0;
    }
  }
  return p;
}

}  // namespace

double noise_in(const SparseColumns& p) {
  double largest = 0;
  for (int j = 0; j < p.columns(); ++j) largest = std::max(largest, p.at(j, j));
  return std::clamp(kUsualNoise, kLeastShareOfNoise * largest, kMostShareOfNoise * largest);
}

ProgramData checked_copy(const ConeProgram& program) {
  const Index n = program.c.size();
  const Index m = program.b.size();
  if (n + m > kMostUnknowns) {
    throw InputError(fmt::format("a program may have {} variables and rows in all", kMostUnknowns));
  }
  check_shape(program.P, 'P', n, n, true);
  check_shape(program.A, 'A', m, n, m == 0 || n == 0);
  check_cones(program.cones, m);
  check_vectors(program);
  return {.p = without_noise(both_triangles(copy_matrix(program.P, 'P', n))),
          .c = {program.c.data(), program.c.data() + n},
          .a = copy_matrix(program.A, 'A', n),
          .b = {program.b.data(), program.b.data() + m},
          .cones = program.cones,
          .constant = program.constant};
}

}  // namespace detail

void validate(const ConeProgram& program) { detail::checked_copy(program); }

}  // namespace sonclust
