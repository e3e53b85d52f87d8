#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "sonclust/model/clean_edges.hpp"
#include "table/readers.hpp"
#include "table/text.hpp"

namespace sonclust {
namespace detail {
namespace {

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
    if (!taken && sheet.columns[k].kind != SheetColumn::Kind::row_names) chosen.push_back(k);
  }
  const bool has_both_ends = chosen.size() >= 2;
  if (weight) chosen.push_back(*weight);
  if (!has_both_ends || chosen.size() > 3) {
    sheet.origin.fail(fmt::format("an edge list needs the columns i, j and weight, but this has {}",
                                  counted(std::ssize(sheet.columns), "column")));
  }
  return chosen;
}

/// For each row of the table's file, its point, or -1 if it was dropped.
std::vector<int> points_of_rows(const Table& table) {
  std::vector<int> points(table.rows.size() + table.dropped_rows.size(), -1);
  for (int i = 0; i < std::ssize(table.rows); ++i) points.at(table.rows[i]) = i;
  return points;
}

/// The file counts the rows from `first_row`, and so do the errors.
EdgeList cleaned(const GivenGraph& given, int first_row, Origin& origin) {
  CleanGraph clean;
  try {
    clean = clean_edges(given);
  } catch (const InputError& error) {
    std::vector<int> as_listed(given.point_of_row.size());
    std::iota(as_listed.begin(), as_listed.end(), first_row);
    Message message = error.message();
    message.renumber(as_listed);
    origin.fail(message);
  }
  for (Notice& notice : clean.notices) origin.note(std::move(notice));
  return {std::move(clean.edges), origin.warnings(), std::move(origin.notices)};
}

EdgeList edges_of_matrix(const ListedMatrix& matrix, std::span<const int> points, Origin& origin) {
  if (matrix.rows != std::ssize(points) || matrix.cols != matrix.rows) {
    origin.fail(
        fmt::format("the matrix of a graph must have the shape ({0}, {0}), for the {0} rows of the "
                    "data, not ({1}, {2})",
                    points.size(), matrix.rows, matrix.cols));
  }
  // In the order of the file, since the first of two weights that agree is the one that stands.
  std::vector<ListedMatrix::Entry> entries = matrix.entries;
  std::ranges::stable_sort(entries, {}, &ListedMatrix::Entry::line);
  std::vector<Edge> listed;
  listed.reserve(entries.size());
  for (const auto& entry : entries) listed.push_back({entry.row, entry.column, entry.value});
  const auto name = [&](Index k) { return Message("line {}", entries[k].line); };
  return cleaned({listed, points, name, /*is_matrix=*/true, /*is_file=*/true}, 1, origin);
}

class EdgeBuilder {
 public:
  EdgeBuilder(Sheet& sheet, std::span<const int> point_of_row, int first_row)
      : sheet_(sheet),
        columns_(edge_columns(sheet)),
        numbers_(sheet.numbers(columns_)),
        first_row_(first_row),
        point_of_row_(point_of_row) {}

  EdgeList build() {
    if (!numbers_.row_weights.empty()) {
      sheet_.origin.fail("the weights of edges must be a column, and not in braces");
    }
    std::vector<Edge> listed(numbers_.rows);
    for (Index row = 0; row < numbers_.rows; ++row) listed[row] = read_edge(row);
    Origin& origin = sheet_.origin;
    if (first_row_ == 0 && !listed.empty() && !mentions_zero()) {
      origin.warn("edges_from_one",
                  Message("no edge has the row 0; if the rows count from 1, give {}",
                          Option{"edges-from-one"}));
    }
    const auto name = [this](Index row) { return Message(sheet_.place(row)); };
    return cleaned({.edges = listed, .point_of_row = point_of_row_, .name = name, .is_file = true},
                   first_row_, origin);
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
    sheet_.origin.fail(Message(
        "{}: {} is not a row of the data, whose rows are {} to {}{}",
        sheet_.place(row, columns_[slot]), end, first_row_, last,
        from_one ? Message("; if they count from 1 here, give {}", Option{"edges-from-one"}) : ""));
  }

  Edge read_edge(Index row) const {
    const int i = read_end(row, 0);
    const int j = read_end(row, 1);
    const double weight = columns_.size() > 2 ? finite_value(row, 2) : 1;
    if (weight < 0) {
      sheet_.origin.fail(
          fmt::format("{}: the weight {} is negative", sheet_.place(row, columns_[2]), weight));
    }
    return {i, j, weight};
  }

  Sheet& sheet_;
  std::vector<int> columns_;
  Numbers numbers_;
  int first_row_;
  std::span<const int> point_of_row_;
};

}  // namespace

EdgeList parse_edges(SheetFile file, const Table& table, int first_row, const FileFormat& format) {
  const auto sheet = open_sheet(std::move(file), format);
  const std::vector<int> points = points_of_rows(table);
  // A dense array that is not square can only be a list of edges.
  if (const ListedMatrix* matrix = sheet->listed();
      matrix != nullptr &&
      (matrix->is_sparse || (matrix->rows == matrix->cols && matrix->rows == std::ssize(points)))) {
    return edges_of_matrix(*matrix, points, sheet->origin);
  }
  return EdgeBuilder(*sheet, points, first_row).build();
}

}  // namespace detail

EdgeList make_edges(std::span<const Edge> edges, const Table& table, bool is_matrix) {
  detail::CleanGraph clean = detail::clean_edges(
      edges, is_matrix, table.rows, std::ssize(table.rows) + std::ssize(table.dropped_rows));
  EdgeList list{std::move(clean.edges), {}, std::move(clean.notices)};
  for (const Notice& notice : list.notices) list.warnings.push_back(notice.message.text());
  return list;
}

EdgeList read_edges(const std::filesystem::path& path, const Table& table, int first_row,
                    const FileFormat& format) {
  return detail::parse_edges(detail::load_sheet_file(path, "edges-"), table, first_row, format);
}

}  // namespace sonclust
