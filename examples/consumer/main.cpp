// Prints a certified cluster label for each row of a table, or of two half moons if none is given.
//
//     consumer [TABLE [CLUSTERS [COLUMN...]]]

#include <algorithm>
#include <exception>
#include <iostream>
#include <string>

#include <sonclust/sonclust.hpp>

int main(int argc, char** argv) try {
  const sonclust::TableOptions table{.columns = {argv + std::min(argc, 3), argv + argc}};
  const auto model = sonclust::make_model(argc > 1 ? sonclust::read_table(argv[1], table).points
                                                   : sonclust::generate_moons(200, 1).points);
  const auto result = sonclust::cluster_into(model, argc > 2 ? std::stoi(argv[2]) : 2);

  for (const int label : result.labels) std::cout << label << '\n';
  std::cerr << result.clusters << " clusters, " << to_string(result.status) << '\n';
  return result.status == sonclust::Status::certified ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << "consumer: " << error.what() << '\n';
  return 2;
}
