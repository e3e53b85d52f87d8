#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "table/readers.hpp"
#include "table/text.hpp"

namespace sonclust {
namespace detail {
namespace {

/// An edge as it was listed, between rows of the data file.
struct Listed {
  int low = 0;
  int high = 0;
  Index row = 0;  ///< Of the edge list.
  bool reversed = false;
  double weight = 0;
};

/// The columns of the two ends and, if there is one, of the weight: by name, or else by order.
std::vector<int> edge_columns(const Sheet& sheet) {
  const auto i = sheet.find_any({"i", "source", "from"});
  const auto j = sheet.find_any({"j", "target", "to"});
  const auto weight = sheet.find_any({"weight", "w", "weights"});
  if (i && j && weight) return {*i, *j, *weight};
  std::vector<int> chosen;
  if (i && j) chosen = {*i, *j};
  for (int k = 0; k < std::ssize(sheet.columns); ++k) {
    const bool taken = k == weight || (i && j && (k == i || k == j));
    if (!taken && sheet.columns[k].kind != Column::Kind::row_names) chosen.push_back(k);
  }
  const bool has_both_ends = chosen.size() >= 2;
  if (weight) chosen.push_back(*weight);
  if (!has_both_ends || chosen.size() > 3) {
    sheet.origin.fail(fmt::format("an edge list needs the columns i, j and weight, but this has {}",
                                  counted(std::ssize(sheet.columns), "column")));
  }
  return chosen;
}

class EdgeBuilder {
 public:
  EdgeBuilder(Sheet& sheet, const Table& table, int first_row)
      : sheet_(sheet),
        columns_(edge_columns(sheet)),
        numbers_(sheet.numbers(columns_)),
        first_row_(first_row),
        point_of_row_(table.rows.size() + table.dropped_rows.size(), -1) {
    for (int i = 0; i < std::ssize(table.rows); ++i) point_of_row_.at(table.rows[i]) = i;
  }

  EdgeList build() {
    if (!numbers_.row_weights.empty()) {
      sheet_.origin.fail("the weights of edges must be a column, and not in braces");
    }
    std::vector<Listed> listed(numbers_.rows);
    for (Index row = 0; row < numbers_.rows; ++row) listed[row] = read_edge(row);
    if (first_row_ == 0 && !listed.empty() && !mentions_zero()) {
      sheet_.origin.warn("no edge has the row 0; if the rows count from 1, give --edges-from-one");
    }
    std::sort(listed.begin(), listed.end(), [](const Listed& a, const Listed& b) {
      return std::tie(a.low, a.high, a.row) < std::tie(b.low, b.high, b.row);
    });
    std::vector<Edge> edges = distinct_edges(listed);
    return {std::move(edges), std::move(sheet_.origin.warnings)};
  }

 private:
  double value(Index row, int slot) const { return numbers_.values[row * columns_.size() + slot]; }

  double finite_value(Index row, int slot) const {
    if (!std::isfinite(value(row, slot))) sheet_.origin.fail(sheet_.flaw(row, columns_[slot]));
    return value(row, slot);
  }

  bool mentions_zero() const {
    for (Index row = 0; row < numbers_.rows; ++row) {
      if (value(row, 0) == 0 || value(row, 1) == 0) return true;
    }
    return false;
  }

  int read_end(Index row, int slot) const {
    const double end = finite_value(row, slot);
    const double last = static_cast<double>(point_of_row_.size()) + first_row_ - 1;
    if (end >= first_row_ && end <= last && end == std::floor(end))
      return static_cast<int>(end - first_row_);
    const bool from_one = first_row_ == 0 && end == last + 1 && !mentions_zero();
    sheet_.origin.fail(
        fmt::format("{}: {} is not a row of the data, whose rows are {} to {}{}",
                    sheet_.place(row, columns_[slot]), end, first_row_, last,
                    from_one ? "; if they count from 1 here, give --edges-from-one" : ""));
  }

  Listed read_edge(Index row) const {
    const int i = read_end(row, 0);
    const int j = read_end(row, 1);
    const double weight = columns_.size() > 2 ? finite_value(row, 2) : 1;
    if (weight < 0) {
      sheet_.origin.fail(
          fmt::format("{}: the weight {} is negative", sheet_.place(row, columns_[2]), weight));
    }
    return {std::min(i, j), std::max(i, j), row, i > j, weight};
  }

  /// Whether listed[k] is the mirror image of the edge before it. Fails on any other repeat.
  bool is_mirror(const std::vector<Listed>& listed, Index k) const {
    const Listed& edge = listed[k];
    const auto repeats = [&](Index other) {
      return other >= 0 && listed[other].low == edge.low && listed[other].high == edge.high;
    };
    if (!repeats(k - 1)) return false;
    const Listed& earlier = listed[k - 1];
    const bool agree =
        std::abs(earlier.weight - edge.weight) <= 1e-6 * edge.weight;  // To rounding.
    if (agree && earlier.reversed != edge.reversed && !repeats(k - 2)) return true;
    sheet_.origin.fail(
        fmt::format("{} repeats the edge between {} and {} of {}; list a pair once, or both ways "
                    "with one weight",
                    sheet_.place(edge.row), edge.low + first_row_, edge.high + first_row_,
                    sheet_.place(earlier.row)));
  }

  std::vector<Edge> distinct_edges(const std::vector<Listed>& listed) {
    std::vector<Edge> edges;
    std::vector<Index> loops, mirrors, zeros, dangling;
    for (Index k = 0; k < std::ssize(listed); ++k) {
      const Listed& edge = listed[k];
      if (edge.low == edge.high) {
        loops.push_back(edge.row);
      } else if (is_mirror(listed, k)) {
        mirrors.push_back(edge.row);
      } else if (edge.weight == 0) {
        zeros.push_back(edge.row);
      } else if (point_of_row_[edge.low] < 0 || point_of_row_[edge.high] < 0) {
        dangling.push_back(edge.row);
      } else {
        edges.push_back({point_of_row_[edge.low], point_of_row_[edge.high], edge.weight});
      }
    }
    warn_of(loops, "self-loop", "left out, having no effect");
    warn_of(mirrors, "edge", "listed both ways and counted once");
    warn_of(zeros, "edge", "of zero weight left out");
    warn_of(dangling, "edge", "to dropped rows left out");
    return edges;
  }

  void warn_of(const std::vector<Index>& rows, std::string_view noun, std::string_view fate) {
    if (rows.empty()) return;
    sheet_.origin.warn(fmt::format("{} {}, first on {}", counted(std::ssize(rows), noun), fate,
                                   sheet_.place(*std::min_element(rows.begin(), rows.end()))));
  }

  Sheet& sheet_;
  std::vector<int> columns_;
  Numbers numbers_;
  int first_row_;
  std::vector<int> point_of_row_;  ///< -1 for a dropped row.
};

}  // namespace

EdgeList parse_edges(SheetFile file, const Table& table, int first_row, const FileFormat& format) {
  const auto sheet = open_sheet(std::move(file), format);
  return EdgeBuilder(*sheet, table, first_row).build();
}

}  // namespace detail

EdgeList read_edges(const std::filesystem::path& path, const Table& table, int first_row,
                    const FileFormat& format) {
  return detail::parse_edges(detail::load_sheet_file(path, "--edges-"), table, first_row, format);
}

}  // namespace sonclust
