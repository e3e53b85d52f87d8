#pragma once

#include <cstddef>
#include <vector>

namespace sonclust::detail {

/// Asks for huge pages behind memory that has not been touched yet, if it is large enough for one.
/// Touching it one small page at a time costs as much as several passes over it, and so does
/// reading it at random afterwards.
void prefer_huge_pages(void* bytes, std::size_t size);

/// An empty vector with room for `count` values, on huge pages where the system has them.
template <class Value>
std::vector<Value> large_reserve(std::size_t count) {
  std::vector<Value> values;
  values.reserve(count);
  prefer_huge_pages(values.data(), count * sizeof(Value));
  return values;
}

template <class Value>
std::vector<Value> large_vector(std::size_t count, const Value& value = {}) {
  std::vector<Value> values = large_reserve<Value>(count);
  values.resize(count, value);
  return values;
}

}  // namespace sonclust::detail
