#pragma once

#include <limits>
#include <random>
#include <vector>

#include <sonclust/cone_solver.hpp>

namespace sonclust::testing {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

using Rows = std::vector<std::vector<double>>;

Eigen::SparseMatrix<double> sparse(const Rows& rows, Index columns);

/// Minimises c'x with b - Ax in the cones.
ConeProgram linear_objective(const std::vector<double>& c, const Rows& a,
                             const std::vector<double>& b, const std::vector<Cone>& cones);

struct Planted {
  ConeProgram program;
  ConeStatus status = ConeStatus::optimal;
  double objective = 0;
};

/// A random program with every kind of cone, built around a solution or a proof of infeasibility.
Planted plant(ConeStatus status, bool quadratic, std::mt19937& random);

/// Multiplies rows and columns by powers of ten, up to these, which changes no answer.
void misscale(ConeProgram& program, double row_decades, double column_decades,
              std::mt19937& random);

/// Checks, with none of the solver's code, that the vectors bear out the status. P must be whole.
void check_evidence(const ConeProgram& program, const ConeSolution& solution);

/// Solves, and checks the status, the evidence, and the objective if there is one.
ConeSolution check_solves(const ConeProgram& program, ConeStatus status, double objective = 0,
                          const ConeSettings& settings = {});

}  // namespace sonclust::testing
