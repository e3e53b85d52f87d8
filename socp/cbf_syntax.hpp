#pragma once

#include <string_view>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

enum class CbfDomain { free, nonnegative, nonpositive, zero, second_order, rotated };

/// The variables or the constraints of a file, and the cones that cover them.
struct CbfCones {
  struct Block {
    CbfDomain domain;
    int size;
  };
  int total = 0;
  Index line = 0;  ///< Where the total is declared.
  std::vector<Block> blocks;
};

/// A coefficient. Those of c have row 0, and those of b have column 0.
struct CbfEntry {
  int row;
  int column;
  double value;
  Index line;
};

/// What a CBF file says, in memory proportional to its length. Entries are in range, sorted by
/// column and then row, and never repeated.
struct CbfContents {
  bool maximize = false;
  CbfCones variables;
  CbfCones constraints;
  std::vector<CbfEntry> c;
  std::vector<CbfEntry> a;
  std::vector<CbfEntry> b;
  double constant = 0;
};

/// Throws InputError with the number of the offending line.
CbfContents parse_cbf_contents(std::string_view text);

}  // namespace sonclust::detail
