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

SparseColumns both_triangles(SparseColumns p) {
  const SparseColumns mirror = transposed(p, p.columns());
  if (mirror == p) return p;
  bool upper = false;
  bool lower = false;
  std::vector<double> size(p.columns());
  p.for_each([&](int i, int j, double value) {
    upper |= i < j && value != 0;
    lower |= i > j && value != 0;
    if (i == j) size[j] = std::sqrt(std::abs(value));
  });
  if (!upper || !lower) return combine(p, 1, mirror, 1);
  combine(p, 1, mirror, -1).for_each([&](int i, int j, double difference) {
    if (i == j || std::abs(difference) <= kAsymmetryAllowed * size[i] * size[j]) return;
    throw InputError(fmt::format(
        "P({0}, {1}) differs from P({1}, {0}); give a symmetric matrix or one triangle", i, j));
  });
  return combine(p, 0.5, mirror, 0.5);
}

}  // namespace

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
  return {.p = both_triangles(copy_matrix(program.P, 'P', n)),
          .c = {program.c.data(), program.c.data() + n},
          .a = copy_matrix(program.A, 'A', n),
          .b = {program.b.data(), program.b.data() + m},
          .cones = program.cones,
          .constant = program.constant};
}

}  // namespace detail

void validate(const ConeProgram& program) { detail::checked_copy(program); }

}  // namespace sonclust
