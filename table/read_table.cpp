#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "sonclust/model/impute.hpp"
#include "table/categories.hpp"
#include "table/feature_warnings.hpp"
#include "table/readers.hpp"
#include "table/text.hpp"

namespace sonclust {
namespace detail {
namespace {

constexpr std::string_view kCategorical = "categorical";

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
    if (options_.impute) fill_gaps();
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
    for (const std::string& name : options_.categorical) {
      const int j = sheet_.find(name);
      if (!reasons_[j].empty()) {
        sheet_.origin.fail(fmt::format("{} cannot be categorical, since it is already taken ({})",
                                       sheet_.mention(j), reasons_[j]));
      }
      reasons_[j] = kCategorical;
      categorical_.emplace_back(sheet_, j);
    }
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
      // A last column with no name is only a delimiter at the end of each line.
      const bool is_padding =
          sheet_.columns[column].name.empty() && column + 1 == std::ssize(reasons_);
      if (options_.impute && !is_padding) fail_for_want_of_values(column);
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
      if (reasons_[j].empty() || reasons_[j] == kCategorical) continue;
      table_.left_out.push_back(fmt::format("{} ({})", sheet_.title(j), reasons_[j]));
    }
    if (features_.empty() && categorical_.empty()) fail_for_want_of_features();
  }

  [[noreturn]] void fail_for_want_of_values(int column) const {
    sheet_.origin.fail(fmt::format("{} has no values{}; --ignore leaves it out",
                                   sheet_.mention(column),
                                   options_.impute ? " to impute from" : ""));
  }

  [[noreturn]] void fail_for_want_of_features() const {
    if (read_.size() == (weights_ ? 1 : 0)) sheet_.origin.fail("no column is left to be a feature");
    sheet_.origin.fail(
        fmt::format("it has no column of numbers (if the cells were split wrongly, give "
                    "--delimiter; for columns of text, --categorical); {}",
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

  /// A cell that a row needs and lacks, and what --impute could do about it.
  struct Gap {
    int column = 0;
    enum class Cure { none, impute, nothing_to_go_by } cure = Cure::none;
  };

  /// The first that cannot be filled, or else the first.
  std::optional<Gap> first_gap(Index row) const {
    std::optional<Gap> gap;
    bool has_value = false;
    for (const Index slot : slots_) {
      if (std::isfinite(value(row, slot))) {
        has_value = true;
      } else if (!numbers_.missing[row * read_.size() + slot]) {
        return Gap{read_[slot]};
      } else if (!gap) {
        gap = {read_[slot], Gap::Cure::impute};
      }
    }
    if (weights_ && !std::isfinite(value(row, weight_slot()))) return Gap{*weights_};
    for (const CategoryColumn& column : categorical_) {
      has_value = has_value || column.has_value(row);
      if (!column.has_value(row) && !gap) gap = {column.column(), Gap::Cure::impute};
    }
    if (gap && !has_value) gap->cure = Gap::Cure::nothing_to_go_by;
    return gap;
  }

  static std::string_view remedies(const Gap& gap) {
    switch (gap.cure) {
      case Gap::Cure::impute:
        return "; --impute fills such cells, --drop-incomplete leaves out such rows, and --ignore "
               "a column";
      case Gap::Cure::nothing_to_go_by:
        return "; the row has no value for --impute to go by, and --drop-incomplete leaves out "
               "such rows";
      case Gap::Cure::none:
        break;
    }
    return "; --drop-incomplete leaves out such rows, and --ignore a column";
  }

  void choose_rows() {
    std::string first_flaw;
    table_.rows.reserve(numbers_.rows);
    for (int row = 0; row < numbers_.rows; ++row) {
      std::optional<Gap> gap = first_gap(row);
      if (gap && options_.impute && gap->cure == Gap::Cure::impute) gap.reset();
      (gap ? table_.dropped_rows : table_.rows).push_back(row);
      if (!gap || !first_flaw.empty()) continue;
      first_flaw = sheet_.flaw(row, gap->column);
      if (!options_.drop_incomplete) sheet_.origin.fail(first_flaw + std::string(remedies(*gap)));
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

  void name_indicators() {
    for (const CategoryColumn& column : categorical_) {
      const auto& [name, values] = table_.categories.emplace_back(
          Categories{sheet_.title(column.column()), column.values(table_.rows)});
      if (values.empty()) fail_for_want_of_values(column.column());
      if (values.size() > 2 && 2 * values.size() > table_.rows.size()) {
        sheet_.origin.warn(fmt::format(
            "{} has {} different values in {} rows, so it may hold names, and not categories",
            sheet_.mention(column.column()), values.size(), table_.rows.size()));
      }
      for (const std::string& value : values)
        table_.features.push_back(fmt::format("{}={}", name, value));
    }
    require_room(std::ssize(table_.rows), std::ssize(table_.features), sheet_.origin);
  }

  void fill_gaps() {
    for (Index j = 0; j < std::ssize(features_); ++j) {
      const auto has_it = [&](int row) { return std::isfinite(value(row, slots_[j])); };
      if (std::ranges::none_of(table_.rows, has_it)) fail_for_want_of_values(features_[j]);
    }
    std::vector<Index> widths;
    widths.reserve(table_.categories.size());
    for (const Categories& column : table_.categories) widths.push_back(std::ssize(column.values));
    table_.imputed = impute(table_.points, widths);
  }

  void fill_table() {
    name_indicators();
    std::vector<std::string> names = names_ ? sheet_.texts(*names_) : std::vector<std::string>();
    table_.points = Matrix(std::ssize(table_.rows), std::ssize(table_.features));
    for (Index k = 0, first = std::ssize(slots_); k < std::ssize(categorical_); ++k) {
      categorical_[k].write(table_.rows, table_.categories[k].values, table_.points, first);
      first += std::ssize(table_.categories[k].values);
    }
    for (Index i = 0; i < table_.points.rows(); ++i) {
      const Index row = table_.rows[i];
      for (Index j = 0; j < std::ssize(slots_); ++j) table_.points(i, j) = value(row, slots_[j]);
      if (names_) table_.names.push_back(std::move(names[row]));
      const double of_row = numbers_.row_weights.empty() ? 1 : numbers_.row_weights[row];
      if (!weights_ && !numbers_.row_weights.empty()) table_.weights.push_back(of_row);
      if (!weights_) continue;
      const double weight = value(row, weight_slot());
      table_.weights.push_back(weight * of_row);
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
  std::vector<CategoryColumn> categorical_;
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
