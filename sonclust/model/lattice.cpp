#include "sonclust/model/lattice.hpp"

#include <algorithm>
#include <functional>

#include <sonclust/error.hpp>

#include "base/words.hpp"

namespace sonclust::detail {

std::vector<Edge> chain_edges(Index rows) {
  std::vector<Edge> edges;
  edges.reserve(rows);
  for (int row = 1; row < rows; ++row) edges.push_back({row - 1, row, 1});
  return edges;
}

std::vector<Edge> grid_edges(std::span<const int> pixels, int width) {
  if (pixels[0] < 0 || std::ranges::adjacent_find(pixels, std::greater_equal{}) != pixels.end()) {
    throw InputError("the row numbers of a grid name its pixels, so they must rise from 0 or more");
  }
  const auto rows = static_cast<int>(pixels.size());
  std::vector<Edge> edges;
  edges.reserve(2 * pixels.size());
  for (int row = 0, below = 0; row < rows; ++row) {
    const Index pixel = pixels[row];
    if (row + 1 < rows && pixels[row + 1] == pixel + 1 && (pixel + 1) % width != 0) {
      edges.push_back({row, row + 1, 1});
    }
    while (below < rows && pixels[below] < pixel + width) ++below;
    if (below < rows && pixels[below] == pixel + width) edges.push_back({row, below, 1});
  }
  return edges;
}

void validate_grid(Index pixels, int width) {
  if (width < 1) {
    throw InputError(
        Message("{} needs an image, and the data has no width in pixels", Option{"graph", "grid"}));
  }
  if (pixels % width == 0) return;
  throw InputError(Message("{} do not fill whole lines of an image that is {} wide",
                           counted(pixels, "row"), counted(width, "pixel")));
}

bool is_chain(const Model& model) {
  return !model.edges.empty() && std::ssize(model.edges) + 1 == model.points.rows() &&
         std::ranges::all_of(model.edges, [](const Edge& edge) { return edge.j == edge.i + 1; });
}

}  // namespace sonclust::detail
