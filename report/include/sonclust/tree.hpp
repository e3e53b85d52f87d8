#pragma once

#include <iosfwd>
#include <span>
#include <string>
#include <vector>

#include <sonclust/path.hpp>

namespace sonclust {

/// The hierarchy of a path.
struct Tree {
  /// SciPy's linkage matrix. For n rows of data it has n - 1 rows, by rising height: row k joins
  /// the nodes in columns 0 and 1 into node n + k, at the height in column 2, and column 3 counts
  /// its leaves. A many-way fusion is a run of rows of equal height.
  Matrix linkage;
  /// Where the tree says less or more than the path does. Often empty.
  std::string warning;
  /// The same rows with heights from 0 to 1, as plot_dendrogram() places them, for other tools'
  /// plots. A join across bridges is just above the others, however large its lambda.
  Matrix scaled_linkage = {};
  /// For each of those rows: whether it joins parts that have no edge between them but bridges.
  std::vector<bool> bridged = {};
};

/// The tree of the certified levels. Two rows join at the lambda of the first level from which they
/// stay together, so after a split their last fusion counts; identical rows that the model merged
/// join at 0. What is still apart at the last level is joined at twice its lambda, with a warning.
Tree make_tree(const Model& model, const Path& path);

/// Writes the tree in Newick format, with branch lengths in lambda and a many-way fusion as one
/// node. `names` is empty, for row numbers, or names each row.
void write_newick(std::ostream& out, const Tree& tree, std::span<const std::string> names = {});

}  // namespace sonclust
