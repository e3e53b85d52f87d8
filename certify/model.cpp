#include <sonclust/model.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "certify/float_environment.hpp"
#include "certify/graph.hpp"
#include "certify/refuse.hpp"

namespace sonclust {
namespace {

namespace checker = detail::checker;

using checker::refuse;
using detail::Row;

bool is_weight(double value) { return value > 0 && std::isfinite(value); }

void validate_rows(const Model& model) {
  const Index rows = model.points.rows();
  if (rows == 0) refuse("the model has no points");
  if (rows > std::numeric_limits<int>::max()) refuse("{} rows are too many to number", rows);
  if (model.points.cols() == 0) refuse("the points have no coordinates");
  if (model.points.cols() > std::numeric_limits<int>::max())
    refuse("the points have too many coordinates");
  if (std::ssize(model.weights) != rows) {
    refuse("there are {} point weights for {} rows", model.weights.size(), rows);
  }
  for (Index i = 0; i < rows; ++i) {
    for (const double value : model.points.row(i)) {
      if (!std::isfinite(value))
        refuse("row {} has the coordinate {}; it must be finite", Row{i}, value);
    }
    if (!is_weight(model.weights[i])) {
      refuse("row {} has the weight {}; it must be positive and finite", Row{i}, model.weights[i]);
    }
  }
}

void validate_groups(const Model& model) {
  if (model.merged_into.empty()) return;
  if (model.multiplicative) refuse("a multiplicative model cannot have merged rows");
  if (std::ssize(model.merged_into) != model.points.rows()) {
    refuse("merged_into has {} entries for {} rows", model.merged_into.size(), model.points.rows());
  }
  for (int i = 0; i < model.points.rows(); ++i) {
    const int first = model.merged_into[i];
    if (first < 0 || first > i || model.merged_into[first] != first) {
      refuse("row {} is merged into row {}, which is not the first row of a group", Row{i},
             Row{first});
    }
    if (!std::ranges::equal(model.points.row(i), model.points.row(first))) {
      refuse("row {} is merged into row {}, but their coordinates differ", Row{i}, Row{first});
    }
  }
}

void validate_edges(const Model& model) {
  if (model.multiplicative && !model.edges.empty()) {
    refuse("a multiplicative model cannot have a list of edges");
  }
  std::pair previous(-1, -1);
  for (const auto& [i, j, weight] : model.edges) {
    if (i < 0 || i >= j || j >= model.points.rows()) {
      refuse("edge ({}, {}) must have 0 <= i < j < {}", i, j, model.points.rows());
    }
    if (std::pair(i, j) <= previous) refuse("edge ({}, {}) is repeated or out of order", i, j);
    if (!is_weight(weight)) {
      refuse("edge ({}, {}) has the weight {}; it must be positive and finite", i, j, weight);
    }
    if (checker::first_row(model, i) != i || checker::first_row(model, j) != j) {
      refuse("edge ({}, {}) ends at a row that is merged into another", i, j);
    }
    previous = {i, j};
  }
}

}  // namespace

void validate(const Model& model) {
  const checker::StandardArithmetic arithmetic;  // Or subnormal numbers might all compare equal.
  validate_rows(model);
  validate_groups(model);
  validate_edges(model);
}

Index edge_count(const Model& model) {
  const Index rows = model.points.rows();
  return model.multiplicative ? rows * (rows - 1) / 2 : std::ssize(model.edges);
}

}  // namespace sonclust
