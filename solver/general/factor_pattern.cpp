#include "solver/general/factor_pattern.hpp"

#include <algorithm>
#include <utility>

#include "solver/general/lanes.hpp"
#include "solver/general/ordering.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kNone = -1;
constexpr Index kFewProducts = 64;  // In a block that is small.
// The zeros that a supernode may store for the sake of its width: a share, and a few more.
constexpr double kShareOfZeros = 0.15;
constexpr double kFewZeros = 4;

/// For each row of the complement, the columns from which its entries in the factor spread up the
/// elimination tree. A panel joins all its rows to each other, which is as good as to the first.
Lists<int> seeds_of_rows(const SparseColumns& lower, const Elimination& plan) {
  const int first = plan.in_panels();
  return {static_cast<int>(plan.order.size()), [&](const auto& add) {
            lower.for_each([&](int i, int j, double) {
              const auto [column, row] = std::minmax(plan.position[i], plan.position[j]);
              if (column >= first) add(row, column);
            });
            for (const Panel& panel : plan.panels) {
              const std::span<const int> rows = plan.rows_of(panel);
              for (int k = 1; k < panel.height; ++k) add(rows[k], rows[0]);
            }
          }};
}

/// The supernode that begins at this column.
Block supernode_from(int first, const Tree& tree) {
  int width = 1;
  int height = tree.heights[first];
  double entries = height;
  for (; width < kWidestSupernode && tree.parents[first + width - 1] == first + width; ++width) {
    const int taller = width + tree.heights[first + width];
    const double stored = (width + 1) * (taller - width / 2.0);
    entries += tree.heights[first + width];
    if (stored - entries > kShareOfZeros * stored + kFewZeros) break;
    height = taller;
  }
  return {.columns = {first, width}, .height = height, .own_rows = width};
}

void add_blocks(const Elimination& plan, const Tree& tree, FactorPattern& pattern) {
  Index rows = 0;
  const auto add = [&](Block block) {
    block.first_row = std::exchange(rows, rows + block.height);
    if (block.height > kSliceRows) pattern.values += kLanes;
    block.first_value = pattern.values;
    const Index below = block.height - block.own_rows;
    block.is_small = below > 0 && below <= kMostRowsIfSmall &&
                     block.columns.size * below * (below + 1) / 2 <= kFewProducts;
    pattern.values += Index{block.height} * block.columns.size;
    pattern.blocks.push_back(block);
    return block.columns.end();
  };
  pattern.blocks.reserve(plan.panels.size() + plan.order.size() - plan.in_panels());
  for (const Panel& panel : plan.panels) add({panel.members, panel.height});
  for (int column = plan.in_panels(); column < std::ssize(plan.order);) {
    column = add(supernode_from(column, tree));
  }
  pattern.values += kLanes;
  pattern.rows.reserve(rows);
  pattern.rows = plan.panel_rows;
  pattern.rows.resize(rows);
}

/// Rows are taken in turn, so each supernode's come out sorted.
void fill_rows(const Lists<int>& seeds, const Tree& tree, std::span<const int> block_of, int first,
               FactorPattern& pattern) {
  std::vector<Index> next(pattern.blocks.size());
  std::vector<int> last_row(pattern.blocks.size(), kNone);
  for (std::size_t k = 0; k < next.size(); ++k) next[k] = pattern.blocks[k].first_row;
  for (int row = first; row < seeds.keys(); ++row) {
    const auto add_row_to = [&](int block) {
      last_row[block] = row;
      pattern.rows[next[block]++] = row;
    };
    add_row_to(block_of[row]);
    for (const int column : seeds[row]) {
      for (int block = block_of[column]; last_row[block] != row;) {
        add_row_to(block);
        block = block_of[tree.parents[pattern.blocks[block].columns.end() - 1]];
      }
    }
  }
}

Lists<Update> list_updates(const FactorPattern& pattern, std::span<const int> block_of) {
  const int count = static_cast<int>(pattern.blocks.size());
  return {count, [&](const auto& add) {
            for (int source = 0; source < count; ++source) {
              const Block& block = pattern.blocks[source];
              if (block.is_small) continue;
              const int* rows = pattern.rows.data() + block.first_row;
              for (int first = block.own_rows, end = first; first < block.height; first = end) {
                const int target = block_of[rows[first]];
                while (end < block.height && block_of[rows[end]] == target) ++end;
                add(target, Update{source, {first, end - first}});
              }
            }
          }};
}

/// The place of an entry of the factor among its values.
Index place_of(int row, int column, const Block& block, const FactorPattern& pattern) {
  const int* rows = pattern.rows.data() + block.first_row;
  // Where the rows are consecutive, as in a dense block, there is nothing to search for.
  Index place = row - rows[0];
  if (place >= block.height || rows[place] != row) {
    place = std::lower_bound(rows, rows + block.height, row) - rows;
  }
  return block.first_value + Index{column - block.columns.first} * block.height + place;
}

void place_entries(const SparseColumns& lower, const Elimination& plan,
                   std::span<const int> block_of, FactorPattern& pattern) {
  pattern.destinations.resize(lower.entries());
  Index* destination = pattern.destinations.data();
  lower.for_each([&](int i, int j, double) {
    const auto [column, row] = std::minmax(plan.position[i], plan.position[j]);
    *destination++ = place_of(row, column, pattern.blocks[block_of[column]], pattern);
  });
}

void place_small_products(std::span<const int> block_of, FactorPattern& pattern) {
  std::vector<Index>& places = pattern.small_products;
  places.reserve(2 * pattern.rows.size());
  for (const Block& block : pattern.blocks) {
    const int* rows = pattern.rows.data() + block.first_row;
    for (int j = block.own_rows; j < block.height && block.is_small; ++j) {
      const Block& target = pattern.blocks[block_of[rows[j]]];
      const bool follows = j > block.own_rows && rows[j - 1] >= target.columns.first;
      for (int i = j; i < block.height; ++i) {
        // In the same supernode, the entry lies in the same row as the one to its left.
        places.push_back(follows ? places.end()[j - block.height] +
                                       Index{rows[j] - rows[j - 1]} * target.height
                                 : place_of(rows[i], rows[j], target, pattern));
      }
    }
  }
}

}  // namespace

FactorPattern find_factor_pattern(const SparseColumns& lower, Elimination plan) {
  const Lists<int> seeds = seeds_of_rows(lower, plan);
  const Tree tree = elimination_tree(seeds, plan.in_panels());
  FactorPattern pattern;
  add_blocks(plan, tree, pattern);
  std::vector<int> block_of(plan.order.size());
  for (int k = 0; k < std::ssize(pattern.blocks); ++k) {
    const Range columns = pattern.blocks[k].columns;
    std::fill_n(block_of.begin() + columns.first, columns.size, k);
  }
  fill_rows(seeds, tree, block_of, plan.in_panels(), pattern);
  pattern.updates = list_updates(pattern, block_of);
  place_entries(lower, plan, block_of, pattern);
  place_small_products(block_of, pattern);
  pattern.order = std::move(plan.order);
  return pattern;
}

}  // namespace sonclust::detail::general
