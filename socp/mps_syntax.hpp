#pragma once

#include <Eigen/SparseCore>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace sonclust::detail {

/// What an MPS or QPS file says. The names are views of its text.
struct MpsContents {
  /// A bound that is absent, or 1e20 or more in size, is infinite.
  struct Interval {
    double lower = 0;
    double upper = std::numeric_limits<double>::infinity();
  };

  bool maximize = false;
  std::vector<std::string_view> row_names;  ///< Without those of type N.
  std::vector<Interval> row_bounds;
  std::vector<std::string_view> column_names;
  std::vector<Interval> column_bounds;
  std::vector<Eigen::Triplet<double>> a;
  std::vector<Eigen::Triplet<double>> q;  ///< Both triangles; repeated entries are to be summed.
  std::vector<double> c;
  double constant = 0;
  std::vector<std::string> warnings;
};

/// Reads free format, or else fixed. Throws InputError with the number of the offending line.
MpsContents parse_mps_contents(std::string_view text);

/// The start of a word, with its ASCII letters in upper case.
std::string as_keyword(std::string_view word);

}  // namespace sonclust::detail
