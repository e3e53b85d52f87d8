#pragma once

#include <span>
#include <vector>

#include <sonclust/model.hpp>

// The graphs that follow from the order of the rows, and not from their values. Every edge has the
// weight 1, and identical rows stay apart.
namespace sonclust::detail {

/// Joins each row to the next.
std::vector<Edge> chain_edges(Index rows);

/// Joins each pixel to those on its right and below it. Row k is pixel `pixels[k]` of an image of
/// this width, counted line by line; other pixels are holes. Throws InputError unless they rise.
std::vector<Edge> grid_edges(std::span<const int> pixels, int width);

/// Throws InputError unless so many pixels fill whole lines of this width.
void validate_grid(Index pixels, int width);

/// Whether each row is joined to the next and to no other, with any weights.
bool is_chain(const Model& model);

}  // namespace sonclust::detail
