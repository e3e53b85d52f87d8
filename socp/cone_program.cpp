#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include <sonclust/cone_program.hpp>
#include <sonclust/error.hpp>

#include "socp/program_data.hpp"

namespace sonclust {
namespace detail {
namespace {

using Sparse = Eigen::SparseMatrix<double>;
using At = Message::Row;  // A position stays data, since R counts from 1.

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
  for (Index k = 0; k < std::ssize(cones); ++k) {
    const auto [kind, size] = cones[k];
    if (kind < ConeKind::zero || kind > ConeKind::rotated) {
      throw InputError(fmt::format("cone {} is of no known kind", k));
    }
    if (size < 0) throw InputError(Message("cone {} has the negative size {}", At{k}, size));
    if (kind == ConeKind::rotated && size == 1) {
      throw InputError(Message("cone {} is rotated, so it needs at least 2 rows, not 1", At{k}));
    }
    if (size > rows - covered) {
      throw InputError(Message("cone {} runs past the {} rows of b", At{k}, rows));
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
      throw InputError(Message("c[{}] is {}, but must be finite", At{j}, program.c[j]));
    }
  }
  Index row = 0;
  for (const Cone& cone : program.cones) {
    for (const Index end = row + cone.size; row < end; ++row) {
      const double offset = program.b[row];
      if (std::isfinite(offset) || (offset > 0 && cone.kind == ConeKind::nonnegative)) continue;
      throw InputError(Message(
          "b[{}] is {}, but must be finite, or +infinity in a non-negative row", At{row}, offset));
    }
  }
}

bool is_copy_of(const SparseColumns& copy, const Sparse& matrix, Index columns) {
  if (copy.columns() != columns || copy.entries() != matrix.nonZeros()) return false;
  return copy.entries() == 0 ||
         (matrix.isCompressed() && matrix.rows() == columns &&
          std::equal(copy.starts.begin(), copy.starts.end(), matrix.outerIndexPtr()) &&
          std::equal(copy.rows.begin(), copy.rows.end(), matrix.innerIndexPtr()) &&
          std::memcmp(copy.values.data(), matrix.valuePtr(), copy.values.size() * sizeof(double)) ==
              0);
}

void copy_matrix(const Sparse& matrix, char name, Index columns, SparseColumns& copy) {
  copy.clear(matrix.nonZeros());
  copy.starts.reserve(columns + 1);
  const int* rows = matrix.innerIndexPtr();
  for (Index j = 0; j < matrix.cols(); ++j) {
    const Index first = matrix.outerIndexPtr()[j];
    const Index end = first + matrix.col(j).nonZeros();
    copy.rows.insert(copy.rows.end(), rows + first, rows + end);
    copy.values.insert(copy.values.end(), matrix.valuePtr() + first, matrix.valuePtr() + end);
    copy.end_column();
    const std::span<const int> sorted = copy.rows_of(static_cast<int>(j));
    if (sorted.empty() || (sorted.front() >= 0 && sorted.back() < matrix.rows())) continue;
    throw InputError(fmt::format("{}({}, {}) lies outside the matrix: its row index is not valid",
                                 name, sorted.front() < 0 ? sorted.front() : sorted.back(), j));
  }
  copy.starts.resize(columns + 1, copy.entries());
  if (Eigen::VectorXd::Map(copy.values.data(), copy.entries()).allFinite()) return;
  copy.for_each([&](int i, int j, double value) {
    if (std::isfinite(value)) return;
    throw InputError(
        Message("{}({}, {}) is {}, but must be finite", std::string(1, name), At{i}, At{j}, value));
  });
}

}  // namespace

/// Off the diagonal, a matrix that is one triangle is added to its mirror image. One that has both
/// is averaged with it.
void ProgramChecker::make_p_whole() {
  const SparseColumns& p = given_p_;
  transpose(p, p.columns(), mirror_);
  data_.p.clear(2 * p.entries());
  if (mirror_ == p) {
    data_.p = p;
    return;
  }
  bool upper = false;
  bool lower = false;
  p.for_each([&](int i, int j, double value) {
    upper |= i < j && value != 0;
    lower |= i > j && value != 0;
  });
  const double noise = noise_in(p);
  const int past = p.columns();
  for (int j = 0; j < p.columns(); ++j) {
    for (Index k = p.starts[j], l = mirror_.starts[j];
         k < p.starts[j + 1] || l < mirror_.starts[j + 1];) {
      const int of_p = k < p.starts[j + 1] ? p.rows[k] : past;
      const int of_mirror = l < mirror_.starts[j + 1] ? mirror_.rows[l] : past;
      const double first = of_p <= of_mirror ? p.values[k++] : 0;
      const double second = of_mirror <= of_p ? mirror_.values[l++] : 0;
      const int i = std::min(of_p, of_mirror);
      const bool averages = i == j || (upper && lower);
      if (averages &&
          std::abs(first - second) > kAsymmetryAllowed * roots_[i] * roots_[j] + noise) {
        throw InputError(
            Message("P({}, {}) differs from P({}, {}); give a symmetric matrix or one triangle",
                    At{i}, At{j}, At{j}, At{i}));
      }
      data_.p.append(i, averages ? first / 2 + second / 2 : first + second);
    }
    data_.p.starts.push_back(data_.p.entries());
  }
}

/// Sets to 0 each entry that no semidefinite matrix could have, if it is as small as noise. Such
/// entries are left by a difference like E[xx'] - mm' where x does not vary.
void ProgramChecker::clear_noise_of_p() {
  SparseColumns& p = data_.p;
  const double noise = noise_in(p);
  for (int j = 0; j < p.columns(); ++j) {
    if (roots_[j] * roots_[j] > noise) continue;
    for (Index k = p.starts[j]; k < p.starts[j + 1]; ++k) {
      const int i = p.rows[k];
      const double size = std::abs(p.values[k]);
      if (size <= noise && size > 2 * roots_[i] * roots_[j])
        p.values[k] = p.values[p.find(j, i)] = 0;
    }
  }
}

double noise_in(const SparseColumns& p) {
  double largest = 0;
  for (int j = 0; j < p.columns(); ++j) largest = std::max(largest, p.at(j, j));
  return std::clamp(kUsualNoise, kLeastShareOfNoise * largest, kMostShareOfNoise * largest);
}

const ProgramData& ProgramChecker::check(const ConeProgram& program) {
  const Index n = program.c.size();
  const Index m = program.b.size();
  if (n + m > kMostUnknowns) {
    throw InputError(fmt::format("a program may have {} variables and rows in all", kMostUnknowns));
  }
  check_shape(program.P, 'P', n, n, true);
  check_shape(program.A, 'A', m, n, m == 0 || n == 0);
  check_cones(program.cones, m);
  check_vectors(program);
  if (!has_p_ || !is_copy_of(given_p_, program.P, n)) {
    has_p_ = false;
    copy_matrix(program.P, 'P', n, given_p_);
    roots_.resize(n);
    for (int j = 0; j < n; ++j) roots_[j] = std::sqrt(std::max(given_p_.at(j, j), 0.0));
    make_p_whole();
    clear_noise_of_p();
    has_p_ = true;
  }
  copy_matrix(program.A, 'A', n, data_.a);
  data_.c.assign(program.c.data(), program.c.data() + n);
  data_.b.assign(program.b.data(), program.b.data() + m);
  data_.cones = program.cones;
  data_.constant = program.constant;
  return data_;
}

ProgramData checked_copy(const ConeProgram& program) { return ProgramChecker().check(program); }

}  // namespace detail

void validate(const ConeProgram& program) { detail::checked_copy(program); }

}  // namespace sonclust
