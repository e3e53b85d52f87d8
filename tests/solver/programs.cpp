#include "tests/solver/programs.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

namespace sonclust::testing {
namespace {

using Vector = std::vector<double>;

double gaussian(std::mt19937& random) { return std::normal_distribution()(random); }

int between(int least, int most, std::mt19937& random) {
  return std::uniform_int_distribution(least, most)(random);
}

Eigen::VectorXd to_eigen(const Vector& values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
}

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Appends s and z that are complementary in this cone, or else both strictly inside it.
void add_pair(Cone cone, bool complementary, Vector& s, Vector& z, std::mt19937& random) {
  const std::size_t first = s.size();
  if (cone.kind == ConeKind::zero || cone.kind == ConeKind::nonnegative) {
    for (Index k = 0; k < cone.size; ++k) {
      const bool active = between(0, 1, random) == 0;
      const bool zero = cone.kind == ConeKind::zero;
      s.push_back(zero || (complementary && active) ? 0 : 0.1 + std::abs(gaussian(random)));
      z.push_back(zero                       ? gaussian(random)
                  : complementary && !active ? 0
                                             : 0.1 + std::abs(gaussian(random)));
    }
    return;
  }
  Vector tail(cone.size - 1);
  for (double& entry : tail) entry = gaussian(random);
  const int where = complementary ? between(0, 3, random) : -1;  // 0: s inside; 1: z inside.
  const double head = std::sqrt(dot(tail, tail)) + (where < 2 ? 1 : 0);
  const double of_s = where == 1 ? 0 : 1;
  const double of_z = where == 0 ? 0 : 0.5;
  s.push_back(of_s * head);
  z.push_back(of_z * head);
  for (const double entry : tail) {
    s.push_back(of_s * entry);
    z.push_back(-of_z * entry);
  }
  if (cone.kind != ConeKind::rotated) return;
  for (double* v : {&s[first], &z[first]}) {
    const double sum = (v[0] + v[1]) / std::sqrt(2);
    v[1] = (v[0] - v[1]) / std::sqrt(2);
    v[0] = sum;
  }
}

std::vector<Cone> random_cones(std::mt19937& random) {
  std::vector<Cone> cones;
  for (int left = between(2, 7, random); left > 0; --left) {
    const bool large = between(0, 9, random) == 0;
    const auto kind = static_cast<ConeKind>(between(cones.empty() ? 1 : 0, 3, random));
    cones.push_back({kind, large && kind != ConeKind::zero ? 70 : between(2, 6, random)});
  }
  return cones;
}

/// Some cones get rows of their own variables, which the solver treats in another way.
Rows random_matrix(const std::vector<Cone>& cones, int columns, std::vector<bool>& is_bound,
                   std::mt19937& random) {
  Rows a;
  int next_bound = 1;
  for (const Cone& cone : cones) {
    const bool bound = between(0, 2, random) == 0 && cone.kind != ConeKind::zero && !a.empty() &&
                       next_bound + cone.size <= columns;
    for (Index k = 0; k < cone.size; ++k) {
      Vector& row = a.emplace_back(columns);
      is_bound.push_back(bound);
      if (bound) row[next_bound++] = between(0, 1, random) == 0 ? -1 : 0.5;
      for (int left = bound ? 0 : 3; left > 0; --left) {
        row[between(0, columns - 1, random)] = gaussian(random);
      }
    }
  }
  return a;
}

Rows random_gram_matrix(int order, const Vector& null_vector, std::mt19937& random) {
  Rows p(order, Vector(order));
  for (int left = between(1, order, random); left > 0; --left) {
    Vector v(order);
    for (int k = 0; k < 3; ++k) v[between(0, order - 1, random)] = gaussian(random);
    if (!null_vector.empty()) v[0] -= dot(v, null_vector) / null_vector[0];
    for (int i = 0; i < order; ++i) {
      for (int j = 0; j < order && v[i] != 0; ++j) p[i][j] += v[i] * v[j];
    }
  }
  return p;
}

Vector transposed_product(const Rows& a, const Vector& z) {
  Vector product(a.front().size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < product.size(); ++j) product[j] += a[i][j] * z[i];
  }
  return product;
}

/// A sum, and the sum of the sizes of its terms.
struct Sum {
  double value = 0;
  double terms = 0;
  double largest_coefficient = 0;

  void add(double term) {
    value += term;
    terms += std::abs(term);
  }
};

void add_product(const Eigen::SparseMatrix<double>& a, bool transpose, const Eigen::VectorXd& v,
                 std::vector<Sum>& sums) {
  for (Index j = 0; j < a.cols(); ++j) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(a, j); entry; ++entry) {
      Sum& sum = sums[transpose ? j : entry.row()];
      sum.add(entry.value() * v[transpose ? entry.row() : j]);
      sum.largest_coefficient = std::max(sum.largest_coefficient, std::abs(entry.value()));
    }
  }
}

/// The largest sum, each over 1 plus this share of its terms; a row of huge coefficients gets some
/// allowance for them too. Infinite bounds are left out.
double largest(const std::vector<Sum>& sums, double share) {
  double result = 0;
  for (const Sum& sum : sums) {
    const double size =
        std::abs(sum.value) / (1 + share * sum.terms + 1e-4 * sum.largest_coefficient);
    if (sum.terms != kInfinity && !(size <= result)) result = std::isnan(size) ? kInfinity : size;
  }
  return result;
}

bool lies_in(Cone cone, const double* v, bool dual) {
  const double* end = v + cone.size;
  if (cone.kind == ConeKind::zero) return dual || std::all_of(v, end, std::logical_not());
  if (cone.kind == ConeKind::nonnegative || cone.size == 0) {
    return std::all_of(v, end, [](double entry) { return entry >= 0; });
  }
  const bool rotated = cone.kind == ConeKind::rotated;
  const double head = rotated ? (v[0] + v[1]) / std::sqrt(2) : v[0];
  const double* rest = v + (rotated ? 2 : 1);
  const double first = rotated ? (v[0] - v[1]) * (v[0] - v[1]) / 2 : 0;
  return std::sqrt(std::inner_product(rest, end, rest, first)) <= head * (1 + 1e-12);
}

bool lies_in(const std::vector<Cone>& cones, const Eigen::VectorXd& v, bool dual) {
  const double* next = v.data();
  for (const Cone& cone : cones) {
    if (!lies_in(cone, next, dual)) return false;
    next += cone.size;
  }
  return true;
}

Sum finite_dot(const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
  Sum sum;
  for (Index k = 0; k < a.size(); ++k) sum.add(a[k] == kInfinity && b[k] == 0 ? 0 : a[k] * b[k]);
  return sum;
}

bool is_minus_one(Sum sum) { return std::abs(sum.value + 1) < 1e-12 * (1 + sum.terms); }

}  // namespace

Eigen::SparseMatrix<double> sparse(const Rows& rows, Index columns) {
  Eigen::SparseMatrix<double> matrix(std::ssize(rows), columns);
  for (Index j = 0; j < columns; ++j) {
    matrix.startVec(j);
    for (Index i = 0; i < std::ssize(rows); ++i) {
      if (rows[i][j] != 0) matrix.insertBack(i, j) = rows[i][j];
    }
  }
  matrix.finalize();
  return matrix;
}

ConeProgram linear_objective(const Vector& c, const Rows& a, const Vector& b,
                             const std::vector<Cone>& cones) {
  return {.c = to_eigen(c), .A = sparse(a, std::ssize(c)), .b = to_eigen(b), .cones = cones};
}

Planted plant(ConeStatus status, bool quadratic, std::mt19937& random) {
  const std::vector<Cone> cones = random_cones(random);
  const int n = between(0, 4, random) == 0 ? 90 : between(3, 25, random);
  std::vector<bool> is_bound;
  Rows a = random_matrix(cones, n, is_bound, random);
  const auto m = a.size();
  Vector s;
  Vector z;
  for (const Cone& cone : cones) add_pair(cone, status == ConeStatus::optimal, s, z, random);
  Vector x(n, 1);
  for (int j = 1; j < n; ++j) x[j] = gaussian(random);
  for (std::size_t i = 0; i < m; ++i) {
    for (int j = 0; j < n && is_bound[i]; ++j) x[j] = a[i][j] != 0 ? -s[i] / a[i][j] : x[j];
  }

  // Row 0 and column 0 are never those of a bound, and can be bent to make z or x a proof.
  if (status == ConeStatus::primal_infeasible) {
    a[0].assign(n, 0);
    const Vector excess = transposed_product(a, z);
    for (int j = 0; j < n; ++j) a[0][j] -= excess[j] / z[0];
  }
  for (std::size_t i = 0; i < m && status == ConeStatus::dual_infeasible; ++i) {
    a[i][0] = 0;
    if (!is_bound[i]) a[i][0] = -dot(a[i], x) - s[i];
  }
  const bool ray = status == ConeStatus::dual_infeasible;
  const Rows p = quadratic ? random_gram_matrix(n, ray ? x : Vector(), random) : Rows(n, Vector(n));
  Vector b(m);
  for (std::size_t i = 0; i < m; ++i) b[i] = is_bound[i] ? 0 : ray ? s[i] : dot(a[i], x) + s[i];
  const Vector p_x = transposed_product(p, x);
  Vector c = transposed_product(a, z);
  for (int j = 0; j < n; ++j) c[j] = -c[j] - p_x[j];
  if (status == ConeStatus::primal_infeasible) {
    b[0] -= (dot(b, z) + 1) / z[0];
    c = a[0];  // With z added often enough, any multipliers are feasible.
  }
  if (ray) c[0] -= dot(c, x) + 1;

  Planted planted{linear_objective(c, a, b, cones), status, dot(c, x) + dot(x, p_x) / 2};
  planted.program.P = sparse(p, n);
  return planted;
}

void misscale(ConeProgram& program, double row_decades, double column_decades,
              std::mt19937& random) {
  const auto factor = [&](double decades) {
    return std::pow(10, decades * std::uniform_real_distribution(-1.0, 1.0)(random));
  };
  Vector rows;
  for (const auto [kind, size] : program.cones) {
    const bool linear = kind == ConeKind::zero || kind == ConeKind::nonnegative;
    for (Index k = 0; k < size; ++k) {
      rows.push_back(k == 0 || linear ? factor(row_decades) : double{rows.back()});
    }
  }
  Vector columns(program.c.size());
  for (double& entry : columns) entry = factor(column_decades);
  for (Index i = 0; i < program.b.size(); ++i) program.b[i] *= rows[i];
  for (Index j = 0; j < program.c.size(); ++j) {
    program.c[j] *= columns[j];
    for (auto* matrix : {&program.A, &program.P}) {
      for (Eigen::SparseMatrix<double>::InnerIterator entry(*matrix, j); entry; ++entry) {
        entry.valueRef() *= (matrix == &program.A ? rows : columns)[entry.row()] * columns[j];
      }
    }
  }
}

void check_evidence(const ConeProgram& program, const ConeSolution& solution) {
  const bool optimal = solution.status == ConeStatus::optimal;
  const double share = optimal ? 1 : 1e-7;  // A proof gets only an allowance for rounding.
  std::vector<Sum> primal(program.b.size());
  std::vector<Sum> dual(program.c.size());
  if (solution.status != ConeStatus::primal_infeasible) {
    CHECK(lies_in(program.cones, solution.s, false));
    add_product(program.A, false, solution.x, primal);
    add_product(program.P, false, solution.x, dual);
    for (Index i = 0; i < program.b.size(); ++i) primal[i].add(solution.s[i]);
  }
  if (solution.status != ConeStatus::dual_infeasible) {
    CHECK(lies_in(program.cones, solution.z, true));
    add_product(program.A, true, solution.z, dual);
  }
  if (optimal) {
    for (Index i = 0; i < program.b.size(); ++i) primal[i].add(-program.b[i]);
    for (Index j = 0; j < program.c.size(); ++j) dual[j].add(program.c[j]);
    const double gap = finite_dot(solution.s, solution.z).value;
    CHECK(gap <=
          1e-7 * (1 + finite_dot(program.c, solution.x).terms + std::abs(solution.objective)));
  } else if (solution.status == ConeStatus::primal_infeasible) {
    CHECK(is_minus_one(finite_dot(program.b, solution.z)));
  } else {
    CHECK(is_minus_one(finite_dot(program.c, solution.x)));
  }
  CHECK(largest(primal, share) < 1e-6);
  CHECK(largest(dual, share) < 1e-6);
}

ConeSolution check_solves(const ConeProgram& program, ConeStatus status, double objective,
                          const ConeSettings& settings) {
  ConeSolution solution = solve(program, settings);
  CHECK(std::string(to_string(solution.status)) == std::string(to_string(status)));
  if (solution.status != status) return solution;
  check_evidence(program, solution);
  if (status == ConeStatus::optimal) {
    CHECK(solution.objective == doctest::Approx(objective).epsilon(1e-6));
  }
  return solution;
}

}  // namespace sonclust::testing
