#include <cmath>
#include <limits>

#include <fmt/format.h>

#include <sonclust/error.hpp>
#include <sonclust/export_program.hpp>

#include "base/memory.hpp"

namespace sonclust {
namespace {

// A triplet, the two compressed copies that Eigen makes of it, and a share of the vectors.
constexpr double kBytesPerCoefficient = 56;

/// Builds the rows of s = b - Ax, one slack at a time.
class SlackRows {
 public:
  void add(double offset, Index plus, Index minus = -1) {
    const auto row = static_cast<int>(offsets_.size());
    offsets_.push_back(offset);
    entries_.emplace_back(row, static_cast<int>(plus), -1);
    if (minus >= 0) entries_.emplace_back(row, static_cast<int>(minus), 1);
  }

  void store_in(ConeProgram& program) const {
    program.b = Eigen::Map<const Eigen::VectorXd>(offsets_.data(), std::ssize(offsets_));
    program.A.resize(program.b.size(), program.c.size());
    program.A.setFromTriplets(entries_.begin(), entries_.end());
  }

 private:
  std::vector<double> offsets_;
  std::vector<Eigen::Triplet<double>> entries_;
};

template <class Visit>
void for_each_edge(const Model& model, const Visit& visit) {
  for (const Edge& edge : model.edges) visit(edge);
  for (int i = 0; model.multiplicative && i < model.points.rows(); ++i) {
    for (int j = i + 1; j < model.points.rows(); ++j) {
      visit(Edge{i, j, model.weights[i] * model.weights[j]});
    }
  }
}

void check_request(const Model& model, double lambda) {
  validate(model);
  if (!std::isfinite(lambda) || lambda < 0) {
    throw InputError(fmt::format("lambda must be finite and not negative, but is {}", lambda));
  }
  const double coefficients = static_cast<double>(edge_count(model) + 2 * model.points.rows()) *
                              static_cast<double>(2 * model.points.cols() + 1);
  if (coefficients > std::numeric_limits<int>::max()) {
    throw InputError("the cone program would have over 2^31 coefficients; use a sparser graph");
  }
  detail::require_memory(kBytesPerCoefficient * coefficients, "the cone program",
                         "use a sparser graph");
}

}  // namespace

ConeProgram export_program(const Model& model, double lambda) {
  check_request(model, lambda);
  const Index n = model.points.rows();
  const Index d = model.points.cols();
  ConeProgram program;
  program.c.setZero(n * d + n + edge_count(model));
  SlackRows rows;

  Index t = n * d + n;
  for_each_edge(model, [&](const Edge& edge) {
    program.c[t] = lambda * edge.weight;
    program.cones.push_back({ConeKind::second_order, d + 1});
    rows.add(0, t++);
    for (Index k = 0; k < d; ++k) rows.add(0, edge.i * d + k, edge.j * d + k);
  });
  for (Index i = 0; i < n; ++i) {
    const Index s = n * d + i;
    program.c[s] = model.weights[i];
    program.constant -= model.weights[i] / 2;
    program.cones.push_back({ConeKind::second_order, d + 2});
    rows.add(0, s);
    for (Index k = 0; k < d; ++k) rows.add(-model.points(i, k), i * d + k);
    rows.add(-1, s);
  }
  for (Index i = 0; i < std::ssize(model.merged_into); ++i) {
    if (model.merged_into[i] == i) continue;
    program.cones.push_back({ConeKind::zero, d});
    for (Index k = 0; k < d; ++k) rows.add(0, i * d + k, model.merged_into[i] * d + k);
  }
  rows.store_in(program);
  return program;
}

}  // namespace sonclust
