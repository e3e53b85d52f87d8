#pragma once

#include <numeric>
#include <span>
#include <vector>

#include <sonclust/matrix.hpp>

#include "base/large_vector.hpp"

namespace sonclust::detail {

/// A list of items for each key.
template <class Item>
class Lists {
 public:
  /// Calls `each(add)` twice; both times it must call add(key, item) for every item, in order.
  template <class Each>
  Lists(int keys, const Each& each) : starts_(keys + 2) {
    each([&](int key, const Item&) { ++starts_[key + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    items_ = large_vector<Item>(starts_.back());
    // Filling moves each list's cursor to the start of the next list, which is where it belongs.
    each([&](int key, const Item& item) { items_[starts_[key + 1]++] = item; });
    starts_.pop_back();
  }
  Lists() = default;

  int keys() const { return static_cast<int>(starts_.size()) - 1; }
  Index items() const { return starts_.back(); }
  std::span<const Item> operator[](Index key) const {
    return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
  }

 private:
  std::vector<Index> starts_ = {0};
  std::vector<Item> items_;
};

}  // namespace sonclust::detail
