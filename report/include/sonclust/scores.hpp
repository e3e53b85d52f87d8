#pragma once

#include <span>
#include <vector>

namespace sonclust {

// Each score compares two partitions of the same rows, given as any integer for each row. It is 1
// if there are no pairs of rows. Lengths that differ are an InputError.

/// The share of the pairs of rows that are together in both partitions or apart in both.
double rand_index(std::span<const int> labels, std::span<const int> truth);

/// The Rand index as modified by Jiang and Vavasis: a pair scores only if both rows are certified.
double modified_rand_index(std::span<const int> labels, std::span<const int> truth,
                           const std::vector<bool>& certified);

/// The Rand index adjusted for chance: 1 for equal partitions, and about 0 for unrelated ones.
double adjusted_rand_index(std::span<const int> labels, std::span<const int> truth);

}  // namespace sonclust
