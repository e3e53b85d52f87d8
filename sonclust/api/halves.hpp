#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include <sonclust/model.hpp>

#include "base/lists.hpp"
#include "base/workers.hpp"

namespace sonclust::detail {

/// Some of a model's rows, and a stand-in among them for every row.
struct Half {
  std::vector<int> rows;  ///< In rising order.
  /// For each row of the model, the place in `rows` of itself, or of a near row if it is not there.
  std::vector<int> hosts;
};

/// Draws random halves of a model's rows. The halves 2k and 2k + 1 complement each other.
class HalfDrawer {
 public:
  HalfDrawer(const Model& model, std::uint64_t seed, Workers& workers);

  /// It depends only on the model, the seed and the number. A row's host is the nearest along the
  /// graph, with near ties broken at random, so the rows of each host are connected. A component of
  /// the graph always keeps a row.
  Half draw(int number) const;

 private:
  struct Step {
    int to = 0;
    double length = 0;
  };

  std::vector<int> find_hosts(const std::vector<int>& ranks, int parity,
                              std::mt19937_64& random) const;

  std::uint64_t seed_;
  Lists<Step> steps_;  // From each row.
};

}  // namespace sonclust::detail
