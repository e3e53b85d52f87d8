#include "sonclust/graph/graph.hpp"

#include <numeric>
#include <unordered_map>

namespace sonclust::detail {

Partition components(const Graph& graph) {
  return components(graph, [](Index) { return true; });
}

Partition singletons(int nodes) {
  Partition partition{std::vector<int>(nodes), nodes};
  std::iota(partition.labels.begin(), partition.labels.end(), 0);
  return partition;
}

Partition renumbered(std::span<const int> labels) {
  Partition partition;
  partition.labels.reserve(labels.size());
  std::unordered_map<int, int> numbers;
  for (const int label : labels) {
    const auto [entry, fresh] = numbers.try_emplace(label, partition.count);
    if (fresh) ++partition.count;
    partition.labels.push_back(entry->second);
  }
  return partition;
}

Partition renumbered(Partition partition) {
  std::vector<int> numbers(partition.count, -1);
  partition.count = 0;
  for (int& label : partition.labels) {
    if (numbers[label] < 0) numbers[label] = partition.count++;
    label = numbers[label];
  }
  return partition;
}

Partition compose(const Partition& fine, const Partition& coarse) {
  Partition partition{fine.labels, coarse.count};
  for (int& label : partition.labels) label = coarse[label];
  return partition;
}

bool refines(std::span<const int> fine, std::span<const int> coarse) {
  std::vector<int> container(fine.size(), -1);
  for (std::size_t i = 0; i < fine.size(); ++i) {
    int& known = container[fine[i]];
    if (known >= 0 && known != coarse[i]) return false;
    known = coarse[i];
  }
  return true;
}

Groups::Groups(std::span<const int> keys, int count) : starts_(count + 2, 0) {
  for (const int key : keys) {
    if (key >= 0) ++starts_[key + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  items_.resize(starts_.back());
  // Filling moves each group's cursor to the start of the next group, which is where it belongs.
  for (Index item = 0; item < std::ssize(keys); ++item) {
    if (keys[item] >= 0) items_[starts_[keys[item] + 1]++] = item;
  }
}

}  // namespace sonclust::detail
