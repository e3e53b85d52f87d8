#pragma once

#include <vector>

#include "sonclust/path/sizing.hpp"
#include "sonclust/stages/forecast.hpp"

// Iteratively reweighted penalties. The sum of norms shrinks every jump alike, so a large jump is
// paid for by false small ones beside it. A *stage* solves a level roughly, contracts what has
// fused into pieces, and weakens each edge between pieces by the jump across it:
//
//     w = base / ((1 + jump / floor) (edges between the two pieces)^(3/4)).
//
// The first factor is the slope of log(floor + jump). The second makes a long border cheaper, so
// that a region of a grid can follow a thin shape.
//
// `verify` runs the stages again and demands the same doubles. So they use no library
// and no vector kernel whose rounding could differ, and the rule is fixed once released.
namespace sonclust::detail {

/// The edges of a model, reweighted for some number of clusters.
struct Reweighted {
  /// By a stage that has half as many pieces again, among whose borders the search then chooses.
  /// The borders that last until a stage has exactly so many pieces are halved once more.
  std::vector<Edge> edges;
  /// For when that search skips the number: the same, with those last borders far weaker. Empty if
  /// no stage has exactly so many pieces.
  std::vector<Edge> last_resort;
};

/// Only the pieces that `sizing` calls large count.
Reweighted reweight(const Model& model, int clusters, const Sizing& sizing, Workers& workers);

/// The model as a sketch with a node for each row, in units that keep its numbers near 1.
Sketch sketch_of_rows(const Model& model);

/// Runs the stages until no edge is left, and returns their merges in order. Those of identical
/// neighbours come first.
std::vector<Fusion> reweighted_tree(const Sketch& rows, Workers& workers);

}  // namespace sonclust::detail
