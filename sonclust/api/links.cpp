#include "sonclust/api/links.hpp"

#include <sonclust/make_model.hpp>

namespace sonclust::detail {

std::vector<Edge> neighbour_links(const Model& model, int threads) {
  if (model.multiplicative)
    return neighbour_links(make_model(model.points, {.threads = threads}), threads);
  std::vector<Edge> links = model.edges;
  for (int row = 0; row < std::ssize(model.merged_into); ++row) {
    if (model.merged_into[row] != row) links.push_back({model.merged_into[row], row, 0});
  }
  return links;
}

}  // namespace sonclust::detail
