// Certified clustering in three lines.

#include <iostream>

#include <sonclust/sonclust.hpp>

int main() {
  const auto model = sonclust::make_model(sonclust::generate_moons(500, 1).points);
  const auto result = sonclust::cluster_into(model, 2);
  std::cout << result.clusters << " clusters, " << to_string(result.status) << '\n';
  return result.status == sonclust::Status::certified ? 0 : 1;
}
