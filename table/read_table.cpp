#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "table/feature_warnings.hpp"
#include "table/readers.hpp"
#include "table/text.hpp"

namespace sonclust {
namespace detail {
namespace {

/// Picks the features of a sheet, and the rows that have them all.
class TableBuilder {
 public:
  TableBuilder(Sheet& sheet, const TableOptions& options)
      : sheet_(sheet), options_(options), reasons_(sheet.columns.size()) {}

  Table build() {
    choose_candidates();
    numbers_ = sheet_.numbers(read_);
    if (numbers_.rows == 0) sheet_.origin.fail("it has no rows of data");
    keep_columns_of_numbers();
    leave_out_totals();
    choose_rows();
    fill_table();
    warn_of_doubtful_features(table_, features_, options_, sheet_);
    table_.warnings = std::move(sheet_.origin.warnings);
    return std::move(table_);
  }

 private:
  double value(Index row, Index slot) const { return numbers_.values[row * read_.size() + slot]; }
  Index weight_slot() const { return std::ssize(read_) - 1; }

  void choose_candidates() {
    for (const std::string& name : options_.ignore) reasons_[sheet_.find(name)] = "ignored";
    if (options_.names) reasons_[*(names_ = sheet_.find(*options_.names))] = "names";
    if (options_.weights) reasons_[*(weights_ = sheet_.find(*options_.weights))] = "weights";
    std::vector<bool> chosen(reasons_.size());
    for (const std::string& name : options_.columns) {
      const int j = sheet_.find(name);
      if (chosen[j]) sheet_.origin.fail(sheet_.mention(j) + " is chosen twice");
      if (j == weights_ || j == names_) {
        sheet_.origin.fail(fmt::format("{} holds the {}, so it cannot be a feature",
                                       sheet_.mention(j), reasons_[j]));
      }
      chosen[j] = true;
      if (reasons_[j].empty()) read_.push_back(j);
    }
    for (int j = 0; j < std::ssize(reasons_); ++j) {
      if (chosen[j] || !reasons_[j].empty()) continue;
      reasons_[j] = declared_reason(sheet_.columns[j].kind);
      if (reasons_[j].empty()) read_.push_back(j);
    }
    if (weights_) read_.push_back(*weights_);
  }

  std::string_view declared_reason(Column::Kind kind) const {
    if (!options_.columns.empty()) return "not chosen";
    if (kind == Column::Kind::row_names) return "row names";
    return kind == Column::Kind::text ? "text" : "";
  }

  /// A column with as many numbers as words is one of numbers, and its words are errors.
  std::string_view reason_to_leave_out(int column, const Tally& tally) {
    if (!options_.columns.empty() || sheet_.columns[column].kind == Column::Kind::numbers)
      return "";
    if (tally.numbers > 0 && tally.numbers + tally.lookalikes >= tally.words - tally.lookalikes &&
        tally.numbers * 10 >= tally.words) {
      return "";
    }
    const std::string left_out = sheet_.mention(column) + " was left out";
    if (tally.words == 0) {
      sheet_.origin.warn(left_out + ", because it has no values");
      return "empty";
    }
    if (tally.numbers > 0) {
      sheet_.origin.warn(fmt::format("{} as text, although it has {}", left_out,
                                     counted(tally.numbers, "number")));
    } else if (2 * tally.lookalikes > tally.words) {
      sheet_.origin.warn(left_out + " as text: its cells have digits, but are not plain numbers");
    }
    return "text";
  }

  void keep_columns_of_numbers() {
    for (Index slot = 0; slot < std::ssize(read_) - (weights_ ? 1 : 0); ++slot) {
      const int j = read_[slot];
      reasons_[j] = reason_to_leave_out(j, numbers_.tallies[slot]);
      if (!reasons_[j].empty()) continue;
      features_.push_back(j);
      slots_.push_back(slot);
      table_.features.push_back(sheet_.title(j));
    }
    for (int j = 0; j < std::ssize(reasons_); ++j) {
      if (reasons_[j].empty()) continue;
      table_.left_out.push_back(fmt::format("{} ({})", sheet_.title(j), reasons_[j]));
    }
    if (features_.empty()) fail_for_want_of_features();
  }

  [[noreturn]] void fail_for_want_of_features() const {
    if (read_.size() == (weights_ ? 1 : 0)) sheet_.origin.fail("no column is left to be a feature");
    sheet_.origin.fail(
        fmt::format("it has no column of numbers (if the cells were split wrongly, give "
                    "--delimiter); {}",
                    sheet_.flaw(0, read_[0])));
  }

  /// The last row goes only if it is called a total and is one, up to its rounding.
  void leave_out_totals() {
    const Index last = numbers_.rows - 1;
    if (last < 2 || !sheet_.ends_with_summary()) return;
    bool any_total = false;
    for (const Index slot : slots_) {
      if (std::isnan(value(last, slot))) continue;
      double sum = 0;
      double size = 0;
      for (Index i = 0; i < last; ++i) {
        sum += value(i, slot);
        size += std::abs(value(i, slot));
      }
      if (std::abs(sum - value(last, slot)) > 1e-3 * size) {
        sheet_.origin.warn(sheet_.place(last) +
                           " is called a total, but is not the sum of the rows, so it was kept");
        return;
      }
      any_total = true;
    }
    if (!any_total) return;
    sheet_.origin.warn(fmt::format("skipped {} as a row of totals", sheet_.place(last)));
    --numbers_.rows;
  }

  /// The first column that this row needs and lacks.
  std::optional<int> first_gap(Index row) const {
    for (const Index slot : slots_) {
      if (!std::isfinite(value(row, slot))) return read_[slot];
    }
    if (weights_ && !std::isfinite(value(row, weight_slot()))) return weights_;
    return std::nullopt;
  }

  void choose_rows() {
    std::string first_flaw;
    table_.rows.reserve(numbers_.rows);
    for (int row = 0; row < numbers_.rows; ++row) {
      const std::optional<int> gap = first_gap(row);
      (gap ? table_.dropped_rows : table_.rows).push_back(row);
      if (!gap || !first_flaw.empty()) continue;
      first_flaw = sheet_.flaw(row, *gap);
      if (!options_.drop_incomplete) {
        sheet_.origin.fail(first_flaw +
                           "; --drop-incomplete leaves out such rows, and --ignore a column");
      }
    }
    if (table_.rows.empty()) sheet_.origin.fail("no row is complete; " + first_flaw);
    if (!table_.dropped_rows.empty()) warn_of_dropped_rows(first_flaw);
  }

  void warn_of_dropped_rows(const std::string& first_flaw) {
    constexpr Index most_listed = 10;
    const Index count = std::ssize(table_.dropped_rows);
    std::string list;
    for (Index k = 0; k < std::min(count, most_listed); ++k) {
      list += fmt::format("{}{}", k > 0 ? ", " : "", table_.dropped_rows[k]);
    }
    sheet_.origin.warn(fmt::format("dropped {} ({}{}); {}", counted(count, "incomplete row"), list,
                                   count > most_listed ? ", ..." : "", first_flaw));
  }

  void fill_table() {
    std::vector<std::string> names = names_ ? sheet_.texts(*names_) : std::vector<std::string>();
    table_.points = Matrix(std::ssize(table_.rows), std::ssize(slots_));
    for (Index i = 0; i < table_.points.rows(); ++i) {
      const Index row = table_.rows[i];
      for (Index j = 0; j < table_.points.cols(); ++j) table_.points(i, j) = value(row, slots_[j]);
      if (names_) table_.names.push_back(std::move(names[row]));
      if (!weights_) continue;
      const double weight = table_.weights.emplace_back(value(row, weight_slot()));
      if (weight <= 0) {
        sheet_.origin.fail(fmt::format("{}: a weight must be positive, not {}",
                                       sheet_.place(row, *weights_), weight));
      }
    }
  }

  Sheet& sheet_;
  const TableOptions& options_;
  std::vector<std::string_view> reasons_;  ///< For each column: why it is no feature, or empty.
  std::optional<int> names_;
  std::optional<int> weights_;
  std::vector<int> read_;  ///< The columns of numbers_: possible features, then the weights.
  Numbers numbers_;
  std::vector<int> features_;
  std::vector<Index> slots_;  ///< For each feature, its place in read_.
  Table table_;
};

}  // namespace

Table parse_table(SheetFile file, const TableOptions& options) {
  const auto sheet = open_sheet(std::move(file), options.format);
  return TableBuilder(*sheet, options).build();
}

}  // namespace detail

Table read_table(const std::filesystem::path& path, const TableOptions& options) {
  return detail::parse_table(detail::load_sheet_file(path, "--"), options);
}

}  // namespace sonclust
