#pragma once

#include <span>
#include <string>
#include <vector>

#include <sonclust/make_model.hpp>

// Shared by the program and the Python package. It is no part of the public interface.
namespace sonclust::detail {

/// The library's messages count the rows of the model. This rewrites each "row 3" and "rows 3 and
/// 4" with the numbers that those rows had before some others were left out.
std::string with_row_numbers(const std::string& message, std::span<const int> numbers);

/// The first of those cells of one column that dwarf the rest, as a sentinel for a gap would.
struct HugeCell {
  Index row = 0;
  Index column = 0;
  std::string warning;  ///< To follow the name of the cell.
};

std::vector<HugeCell> find_huge_cells(const Matrix& points);

/// What was decided while a model was built.
struct ModelNotes {
  int neighbors = 0;                 ///< The size of a neighbourhood, in a graph that has them.
  std::vector<Index> flat_features;  ///< Those that standardising took for constant, but are not.
};

Model make_model(Matrix points, const ModelOptions& options, ModelNotes& notes);

}  // namespace sonclust::detail
