#include "solver/general/units.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <utility>

namespace sonclust::detail::general {
namespace {

constexpr double kLargestExponent = 300;
constexpr double kModestExponent = 4;  // Numbers this near 1 need no fit.
constexpr int kLeastStretch = 4;       // Less may be the noise of the fit.
constexpr double kSlight = 0.05;  // The weight of what is to decide only where nothing else does.
constexpr double kRoundedZero = 1e-14;  // Times the largest entries of its row and its column.
constexpr double kFitTolerance = 1e-6;
constexpr Index kMostFitIterations = 100;

int rounded(double exponent) {
  return static_cast<int>(std::lround(std::clamp(exponent, -kLargestExponent, kLargestExponent)));
}

/// A least-squares fit of exponents: one for each stretch, each variable, the objective, and each
/// row or curved cone. Every number of the program asks to be 1 in those units.
class UnitFit {
 public:
  UnitFit(const ProgramData& data, const std::vector<Range>& cones, double weight_of_offsets)
      : first_variable_(static_cast<int>(cones.size())),
        objective_(first_variable_ + data.variables()),
        rows_(data.rows()) {
    int row = 0;
    for (const auto [kind, size] : data.cones) {
      const bool curved = kind == ConeKind::second_order || kind == ConeKind::rotated;
      for (int k = 0; k < size; ++k, ++row) {
        // An inequality that the origin satisfies may never bind.
        const bool loose = kind == ConeKind::nonnegative && data.b[row] > 0;
        rows_[row] = {objective_ + 1 + row - (curved ? k : 0), loose ? kSlight : weight_of_offsets};
      }
    }
    for (int k = 0; k < first_variable_; ++k) {
      rows_[cones[k].first].stretch = {k, 1};
      rows_[cones[k].first + 1].stretch = {k, -1};
    }
    data.a.for_each([&](int i, int, double value) {
      rows_[i].largest = std::max(rows_[i].largest, std::abs(value));
    });
    for (int j = 0; j < data.variables(); ++j) add_column(data, j, weight_of_offsets);
    for (int i = 0; i < data.rows(); ++i) {
      add(data.b[i], {{rows_[i].unit, 1}, rows_[i].stretch}, rows_[i].weight_of_offset);
    }
  }

  bool is_modest() const { return largest_ <= kModestExponent; }
  void ask_for_stretch(int cone, int exponent) { add(std::ldexp(1, exponent), {{cone, 1}}, 1); }
  void ask_for_size(int row, double size) { add(size, {{rows_[row].unit, 1}}, 1); }

  Units solve() const {
    const auto targets = Eigen::VectorXd::Map(targets_.data(), std::ssize(targets_));
    Eigen::SparseMatrix<double> matrix(targets.size(), objective_ + 1 + std::ssize(rows_));
    matrix.setFromTriplets(terms_.begin(), terms_.end());
    Eigen::LeastSquaresConjugateGradient<Eigen::SparseMatrix<double>> fit(matrix);
    fit.setTolerance(kFitTolerance).setMaxIterations(kMostFitIterations);
    const Eigen::VectorXd exponents = fit.solve(targets);

    Units units{.stretches = {}, .objective = rounded(exponents[objective_])};
    for (int k = 0; k < objective_; ++k) {
      (k < first_variable_ ? units.stretches : units.variables).push_back(rounded(exponents[k]));
    }
    for (const Row& row : rows_) units.slacks.push_back(rounded(exponents[row.unit]));
    return units;
  }

 private:
  using Term = std::pair<int, int>;  // An exponent, and its multiple.
  struct Row {
    int unit = 0;
    double weight_of_offset = 0;
    Term stretch = {};
    double largest = 0;
  };

  void add(double number, std::initializer_list<Term> terms, double weight) {
    if (!std::isnormal(number)) return;
    for (const auto& [exponent, multiple] : terms) {
      if (multiple != 0) terms_.emplace_back(std::ssize(targets_), exponent, weight * multiple);
    }
    const double logarithm = std::log2(std::abs(number));
    targets_.push_back(weight * logarithm);
    largest_ = std::max(largest_, std::abs(logarithm));
  }

  /// Of a variable's entries in the tail of one cone, only the largest counts.
  void add_column(const ProgramData& data, int j, double weight_of_cost) {
    const int variable = first_variable_ + j;
    double of_column = 0;
    for (Index k = data.a.starts[j]; k < data.a.starts[j + 1]; ++k) {
      of_column = std::max(of_column, std::abs(data.a.values[k]));
    }
    double largest = 0;
    for (Index k = data.a.starts[j]; k < data.a.starts[j + 1]; ++k) {
      const Row& row = rows_[data.a.rows[k]];
      const double size = std::abs(data.a.values[k]);
      if (size > kRoundedZero * std::min(of_column, row.largest)) largest = std::max(largest, size);
      const bool more = k + 1 < data.a.starts[j + 1] && row.stretch.second == 0 &&
                        rows_[data.a.rows[k + 1]].unit == row.unit;
      if (!more) add(std::exchange(largest, 0), {{row.unit, 1}, row.stretch, {variable, -1}}, 1);
    }
    add(data.c[j], {{objective_, 1}, {variable, -1}}, weight_of_cost);
    for (Index k = data.p.starts[j]; k < data.p.starts[j + 1]; ++k) {
      if (data.p.rows[k] != j) continue;
      add(data.p.values[k], {{objective_, 1}, {variable, -2}}, weight_of_cost);
    }
  }

  int first_variable_;
  int objective_;
  std::vector<Row> rows_;
  std::vector<Eigen::Triplet<double>> terms_;
  std::vector<double> targets_;
  double largest_ = 0;
};

}  // namespace

std::vector<Range> rotated_cones_of(const ProgramData& data) {
  std::vector<Range> cones;
  int row = 0;
  for (const auto [kind, size] : data.cones) {
    if (kind == ConeKind::rotated && size > 2) cones.push_back({row, static_cast<int>(size)});
    row += static_cast<int>(size);
  }
  return cones;
}

Units units_from_data(const ProgramData& data, const std::vector<Range>& cones) {
  Units plain{Stretches(cones.size())};
  if (cones.empty()) return plain;
  const UnitFit fit(data, cones, 1);
  if (fit.is_modest()) return plain;
  Units fitted = fit.solve();
  return distance(fitted.stretches, plain.stretches) < kLeastStretch ? plain : fitted;
}

Units units_from_point(const ProgramData& data, const std::vector<Range>& cones,
                       const UserPoint& point) {
  const Stretches stretches = stretches_at(point, cones);
  UnitFit fit(data, cones, kSlight);
  for (int k = 0; k < std::ssize(cones); ++k) {
    const int row = cones[k].first;
    fit.ask_for_stretch(k, stretches[k]);
    fit.ask_for_size(row, std::sqrt(point.s[row]) * std::sqrt(point.s[row + 1]) / point.tau);
  }
  return fit.solve();
}

// On the central path s0 / s1 = z1 / z0, and the stretch is the root of both.
Stretches stretches_at(const UserPoint& point, const std::vector<Range>& cones) {
  Stretches stretches;
  for (const Range cone : cones) {
    const int row = cone.first;
    double sum = 0;
    int count = 0;
    for (const double ratio : {point.s[row] / point.s[row + 1], point.z[row + 1] / point.z[row]}) {
      if (ratio < 0 || !std::isnormal(ratio)) continue;
      sum += std::log2(ratio) / 2;
      ++count;
    }
    stretches.push_back(rounded(sum / std::max(count, 1)));
  }
  return stretches;
}

int distance(const Stretches& a, const Stretches& b) {
  int largest = 0;
  for (std::size_t k = 0; k < a.size(); ++k) largest = std::max(largest, std::abs(a[k] - b[k]));
  return largest;
}

void apply(const Units& units, StandardForm& form) {
  std::vector<double> factors(form.layout.nodes);
  for (std::size_t j = 0; j < units.variables.size(); ++j) {
    factors[form.node_of_variable[j]] = std::ldexp(1, units.variables[j]);
  }
  for (std::size_t i = 0; i < units.slacks.size(); ++i) {
    const int node = form.node_of_row[i];
    if (node == StandardForm::kDropped) continue;
    const bool y_is_slack = node < form.layout.variables;
    factors[node] = std::ldexp(1, y_is_slack ? units.slacks[i] : units.objective - units.slacks[i]);
  }
  rescale(form, factors, std::ldexp(1, units.objective));
}

}  // namespace sonclust::detail::general
