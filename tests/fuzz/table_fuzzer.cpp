// Feeds arbitrary bytes to the readers of tables, edge lists and labels. Each must either throw
// InputError or return something that keeps the promises of <sonclust/table.hpp>.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "sonclust/model/sparse_rows.hpp"
#include "table/readers.hpp"

namespace {

using namespace sonclust;

void require(bool promise) {
  if (!promise) std::abort();
}

/// The size chooses the options, so that any table is a valid seed.
TableOptions options_for(std::size_t size) {
  TableOptions options;
  options.drop_incomplete = size % 2 == 0;
  options.impute = size % 3 == 0;
  if (size % 23 < 3) options.categorical = {"2"};
  if (size % 5 == 0) options.weights = "1";
  if (size % 7 == 0) options.names = "0";
  if (size % 11 == 0) options.format.header = size % 2 == 0;
  if (size % 13 == 0) options.format.decimal = ',';
  if (size % 17 == 0) options.format.delimiter = ' ';
  if (size % 19 == 0) options.format.skip_lines = 1;
  if (size % 29 < 3) options.missing = {"0", "x"};
  if (size % 31 < 3) options.column_weights = {{"0", 2}};
  options.keeps_original = true;
  return options;
}

void check_table(const detail::SheetFile& file) {
  const TableOptions options = options_for(file.bytes.size());
  const Table table = detail::parse_table(file, options);
  const Index rows = table.points.rows();
  const auto values = table.points.values();
  require(!values.empty() && std::ssize(table.features) == table.points.cols());
  require(std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); }));
  require(std::ssize(table.rows) == rows);
  require(table.weights.empty() ? !options.weights : std::ssize(table.weights) == rows);
  require(std::ssize(table.names) == (options.names ? rows : 0));
  require(options.drop_incomplete || table.dropped_rows.empty());

  const Original& original = table.original.value();
  Index spelled_rows = 0;
  original.for_each_row([&](std::span<const Original::Cell> cells) {
    require(cells.size() == original.header.size());
    ++spelled_rows;
  });
  // A row of totals is neither kept nor dropped.
  const Index others = spelled_rows - rows - std::ssize(table.dropped_rows);
  require(others == 0 || others == 1);
}

/// Only for fit() may a table stay sparse.
void check_sparse_table(const detail::SheetFile& file) {
  const Table table = detail::parse_table(file, {.for_fit = true});
  if (!table.sparse) return;
  detail::validate(*table.sparse);
  require(table.sparse->rows() == std::ssize(table.rows) && table.points.rows() == 0);
}

const Table& three_points() {
  static const Table table =
      detail::parse_table({"0\nNA\n2\n3\n", {"data"}}, {.drop_incomplete = true});
  return table;
}

void check_edges(const detail::SheetFile& file) {
  for (const Edge& edge : detail::parse_edges(file, three_points(), 0, {}).edges) {
    require(0 <= edge.i && edge.i < edge.j && edge.j < 3);
    require(edge.weight > 0 && std::isfinite(edge.weight));
  }
}

void check_labels(const detail::SheetFile& file) {
  require(detail::parse_labels(file, three_points(), {}, {}).size() == 3);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const detail::SheetFile file{{reinterpret_cast<const char*>(data), size}, {"fuzz"}};
  for (const auto check : {check_table, check_sparse_table, check_edges, check_labels}) {
    try {
      check(file);
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
