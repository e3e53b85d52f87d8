#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "sonclust/model/doubts.hpp"
#include "sonclust/model/encode.hpp"
#include "sonclust/model/given_lists.hpp"
#include "sonclust/model/impute.hpp"
#include "sonclust/model/row_choice.hpp"
#include "sonclust/model/sparse_rows.hpp"
#include "table/categories.hpp"
#include "table/frame_sheet.hpp"
#include "table/other_columns.hpp"
#include "table/readers.hpp"
#include "table/remedies.hpp"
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
    sheet_.gaps = NamedGaps(options_.missing);
    if (options_.is_distances) require_all_distances();
    stays_sparse() ? fill_sparse_table() : read_cells();
    table_.warnings = sheet_.origin.warnings();
    table_.notices = std::move(sheet_.origin.notices);
    table_.lines = std::move(numbers_.lines);
    table_.grid_width = sheet_.grid_width;
    if (options_.keeps_other_columns) keep_other_columns();
    return std::move(table_);
  }

 private:
  /// It comes last, because nothing in those columns deserves a notice.
  void keep_other_columns() {
    std::vector<int> others;
    for (int j = 0; j < std::ssize(reasons_); ++j) {
      if (!reasons_[j].empty() && reasons_[j] != kCategorical && j != names_ && j != weights_)
        others.push_back(j);
    }
    table_.other_columns = read_other_columns(sheet_, others, table_.rows);
  }

  void read_cells() {
    choose_candidates();
    numbers_ = sheet_.numbers_with_gaps(read_);
    if (numbers_.rows == 0) sheet_.origin.fail("it has no rows of data");
    keep_columns_of_numbers();
    leave_out_totals();
    choose_rows();
    fill_table();
    if (!options_.for_fit) make_features();
  }

  /// An omitted entry is 0, which would put its two rows in one place.
  void require_all_distances() const {
    const SparseMatrix* sparse = sheet_.sparse();
    if (sparse == nullptr || 2 * std::ssize(sparse->values) >= sparse->rows() * (sparse->cols - 1))
      return;
    sheet_.origin.fail(
        Message("most of its distances are missing; give the distances of each row's neighbours as "
                "{}, or a sparse graph as {}",
                Option{"neighbor-lists"}, Option{"edges"}));
  }

  /// fit() would make any other sparse matrix dense, and the options on columns need it so.
  bool stays_sparse() const {
    return options_.for_fit && sheet_.sparse() != nullptr &&
           !is_fit_to_be_dense(*sheet_.sparse()) && options_.columns.empty() &&
           options_.ignore.empty() && options_.categorical.empty() && options_.missing.empty() &&
           options_.column_weights.empty() && !options_.weights && !options_.names &&
           std::ranges::all_of(sheet_.sparse()->values, [](double x) { return std::isfinite(x); });
  }

  void fill_sparse_table() {
    table_.sparse = *sheet_.sparse();
    table_.rows.resize(table_.sparse->rows());
    std::iota(table_.rows.begin(), table_.rows.end(), 0);
    for (int j = 0; j < table_.sparse->cols; ++j) table_.features.push_back(sheet_.title(j));
  }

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
      if (const std::string& type = sheet_.columns[j].type;
          !type.empty() && options_.columns.empty()) {
        warn_of_column(
            j, Message(", because it holds {}, and not quantities; {} makes features of its values",
                       type, Option{"categorical"}));
      }
      if (reasons_[j].empty()) read_.push_back(j);
    }
    if (weights_) read_.push_back(*weights_);
  }

  std::string_view declared_reason(SheetColumn::Kind kind) const {
    if (!options_.columns.empty()) return "not chosen";
    if (kind == SheetColumn::Kind::row_names) return "row names";
    if (kind == SheetColumn::Kind::annotation) return "annotation";
    return kind == SheetColumn::Kind::text ? "text" : "";
  }

  void warn_of_column(int column, const Message& why) {
    sheet_.origin.warn("column_left_out", Message("{} was left out{}", sheet_.mention(column), why))
        .column = sheet_.title(column);
  }

  /// A column with as many numbers as words is one of numbers, and its words are errors.
  std::string_view reason_to_leave_out(int column, const Tally& tally) {
    if (!options_.columns.empty() || sheet_.columns[column].kind == SheetColumn::Kind::numbers)
      return "";
    if (tally.numbers > 0 && tally.numbers + tally.lookalikes >= tally.words - tally.lookalikes &&
        tally.numbers * 10 >= tally.words) {
      return "";
    }
    if (tally.words == 0) {
      // A last column with no name is only a delimiter at the end of each line.
      const bool is_padding =
          sheet_.columns[column].name.empty() && column + 1 == std::ssize(reasons_);
      if (options_.impute && !is_padding) fail_for_want_of_values(column);
      warn_of_column(column, ", because it has no values");
      return "empty";
    }
    if (tally.numbers > 0) {
      warn_of_column(column,
                     Message(" as text, although it has {}", counted(tally.numbers, "number")));
    } else if (2 * tally.lookalikes > tally.words) {
      warn_of_column(column, " as text: its cells have digits, but are not plain numbers");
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
      if (!sheet_.columns[j].is_class || !options_.columns.empty()) continue;
      sheet_.origin.warn("label_feature",
                         Message("{} is declared as the class, but is a feature; {} leaves it out",
                                 Message::Column{sheet_.title(j)}, Option{"ignore"}));
    }
    for (int j = 0; j < std::ssize(reasons_); ++j) {
      if (reasons_[j].empty() || reasons_[j] == kCategorical) continue;
      table_.left_out.push_back(fmt::format("{} ({})", sheet_.title(j), reasons_[j]));
    }
    if (features_.empty() && categorical_.empty()) fail_for_want_of_features();
  }

  [[noreturn]] void fail_for_want_of_values(int column) const {
    sheet_.origin.fail(Message("{} has no values{}; {} leaves it out", sheet_.mention(column),
                               options_.impute ? " to impute from" : "", Option{"ignore"}));
  }

  [[noreturn]] void fail_for_want_of_features() const {
    if (read_.size() == (weights_ ? 1 : 0)) sheet_.origin.fail("no column is left to be a feature");
    sheet_.origin.fail(
        Message("it has no column of numbers ({}for columns of text, {}); {}",
                !sheet_.is_delimited()
                    ? ""
                    : Message("if the cells were split wrongly, give {}; ", Option{"delimiter"}),
                Option{"categorical"}, sheet_.flaw(0, read_[0])));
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
        sheet_.origin
            .warn("totals",
                  sheet_.place(last) +
                      " is called a total, but is not the sum of the rows, so it was kept")
            .rows = {last};
        return;
      }
      any_total = true;
    }
    if (!any_total) return;
    sheet_.origin.warn("totals", fmt::format("skipped {} as a row of totals", sheet_.place(last)))
        .rows = {last};
    --numbers_.rows;
  }

  /// A cell that a row needs and lacks, and what --impute could do about it.
  struct Gap {
    int column = 0;
    Cure cure = Cure::none;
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
        gap = {read_[slot], Cure::impute};
      }
    }
    if (weights_ && !std::isfinite(value(row, weight_slot()))) return Gap{*weights_};
    for (const CategoryColumn& column : categorical_) {
      has_value = has_value || column.has_value(row);
      if (!column.has_value(row) && !gap) gap = {column.column(), Cure::impute};
    }
    if (gap && !has_value) gap->cure = Cure::nothing_to_go_by;
    return gap;
  }

  void choose_rows() {
    std::vector<int> incomplete;
    std::vector<int> weightless;
    Shortfall shortfall;
    int first_column = 0;
    table_.rows.reserve(numbers_.rows);
    for (int row = 0; row < numbers_.rows; ++row) {
      std::optional<Gap> gap = first_gap(row);
      if (gap && options_.impute && gap->cure == Cure::impute) gap.reset();
      const bool is_weightless = options_.for_fit && weights_ && value(row, weight_slot()) == 0;
      (gap || is_weightless ? table_.dropped_rows : table_.rows).push_back(row);
      if (gap || is_weightless) (gap ? incomplete : weightless).push_back(row);
      if (!gap) continue;
      shortfall.fillable_rows += gap->cure == Cure::impute ? 1 : 0;
      if (++shortfall.rows > 1) continue;
      shortfall.first_flaw = sheet_.flaw(row, first_column = gap->column);
      shortfall.cure = gap->cure;
    }
    const bool is_refused = shortfall.rows > 0 && !options_.drop_incomplete;
    for (const CategoryColumn& column : categorical_) {
      if (!column.doubt()) continue;
      const Message doubt("in {}, {}", Message::Column{sheet_.title(column.column())},
                          *column.doubt());
      sheet_.origin.warn("doubtful_gap", doubt);
      if (is_refused && column.column() == first_column) {
        shortfall.first_flaw = Message("{} ({})", shortfall.first_flaw, doubt);
      }
    }
    if (is_refused) {
      shortfall.first_cell = sheet_.text_at(incomplete.front(), first_column);
      sheet_.origin.fail(refusal_of(shortfall, numbers_, slots_, options_.is_distances));
    }
    if (table_.rows.empty()) {
      sheet_.origin.fail(weightless.empty() ? "no row is complete; " + shortfall.first_flaw
                                            : Message("the weight is zero for every row"));
    }
    if (!incomplete.empty()) {
      sheet_.origin.note(
          tell_of_incomplete(incomplete, shortfall.first_flaw, sheet_.title(first_column)));
    }
    if (!weightless.empty()) sheet_.origin.note(tell_of_weightless(weightless));
  }

  void describe_columns() {
    for (Index j = 0; j < std::ssize(features_); ++j) {
      const auto has_it = [&](int row) { return std::isfinite(value(row, slots_[j])); };
      if (std::ranges::none_of(table_.rows, has_it)) fail_for_want_of_values(features_[j]);
      table_.columns.push_back({.name = table_.features[j],
                                .is_chosen = !options_.columns.empty(),
                                .follows_others = features_[j] > 0});
    }
    for (const CategoryColumn& column : categorical_) {
      const auto& [name, values] = table_.categories.emplace_back(
          Categories{sheet_.title(column.column()), column.values(table_.rows)});
      if (values.empty()) fail_for_want_of_values(column.column());
      table_.columns.push_back({name, true, values});
    }
    for (Column& column : table_.columns) column.missing = options_.missing;
  }

  void weigh_columns() {
    std::vector<int> used = features_;
    for (const CategoryColumn& column : categorical_) used.push_back(column.column());
    for (const auto& [name, weight] : options_.column_weights) {
      const int j = sheet_.find(name);
      const auto place = std::ranges::find(used, j);
      if (place == used.end()) {
        sheet_.origin.fail(Message("{} names {}, which is no feature ({})",
                                   Option{"column-weights"}, sheet_.mention(j), reasons_[j]));
      }
      table_.columns[place - used.begin()].weight = weight;
    }
  }

  void fill_table() {
    describe_columns();
    weigh_columns();
    std::vector<std::string> names = names_ ? sheet_.texts(*names_) : std::vector<std::string>();
    table_.points = Matrix(std::ssize(table_.rows), std::ssize(table_.columns));
    for (Index k = 0; k < std::ssize(categorical_); ++k) {
      categorical_[k].write(table_.rows, table_.categories[k].values, table_.points,
                            std::ssize(slots_) + k);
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
        sheet_.origin.fail(Message("{}: a weight must be positive, not {}",
                                   sheet_.place_of_cell(row, *weights_), weight));
      }
    }
    listed_ = list_features(table_.points, table_.columns);
    table_.features.clear();
    for (const Feature& feature : listed_) table_.features.push_back(feature.name);
  }

  /// The steps of fit() that a table takes by itself, unless it is for that.
  void make_features() {
    const std::vector<Column> columns = std::exchange(table_.columns, {});
    Matrix& points = table_.points;
    const Message::Spelling with_lines{.place = [this](Index row) { return sheet_.place(row); }};
    const auto note_all = [&](std::vector<Notice> notices) {
      for (Notice& notice : notices) {
        notice.renumber(table_.rows);
        notice.message = notice.message.text(with_lines);
        sheet_.origin.note(std::move(notice));
      }
    };
    note_all(doubt_categories(points.rows(), listed_, columns));
    require_room(points.rows(), std::ssize(listed_), sheet_.origin);
    points = encode(std::move(points), listed_);
    Workers alone(1);
    if (options_.impute) table_.imputed = impute(points, listed_, alone);
    note_all(doubt_features(points, listed_, columns, table_.rows, options_.check_scales));
    weigh(points, listed_, columns);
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
  std::vector<Feature> listed_;
  Table table_;
};

/// Without a header, the columns go by their positions.
Original original_of(std::shared_ptr<Sheet> sheet) {
  const auto has_name = [](const SheetColumn& column) { return !column.name.empty(); };
  const bool has_header = std::ranges::any_of(sheet->columns, has_name);
  Original original;
  for (int j = 0; j < std::ssize(sheet->columns); ++j) {
    original.header.push_back(has_header ? sheet->columns[j].name : sheet->title(j));
  }
  original.for_each_row = [sheet = std::move(sheet)](const Original::Visitor& visit) {
    sheet->spell_rows(visit);
  };
  return original;
}

Table make_table(std::unique_ptr<Sheet> sheet, const TableOptions& options) {
  Table table = TableBuilder(*sheet, options).build();
  if (options.keeps_original) table.original = original_of(std::move(sheet));
  return table;
}

}  // namespace

Table parse_table(SheetFile file, const TableOptions& options) {
  auto sheet = options.is_image
                   ? open_image(std::move(file))
                   : open_sheet(std::move(file), options.format, NamedGaps(options.missing));
  return make_table(std::move(sheet), options);
}

}  // namespace detail

Table make_table(std::vector<FrameColumn> frame, const TableOptions& options) {
  return detail::make_table(detail::open_frame_sheet(std::move(frame)), options);
}

Original original_of(std::vector<FrameColumn> frame) {
  return detail::original_of(detail::open_frame_sheet(std::move(frame)));
}

Data take_data(Table& table) {
  if (table.sparse) return *std::exchange(table.sparse, {});
  return std::exchange(table.points, {});
}

TableOptions options_for(const Request& request, TableOptions options) {
  options.for_fit = true;
  options.is_image = request.graph == GraphKind::grid;
  options.is_distances = request.metric == Metric::precomputed;
  options.keeps_other_columns = request.describe;
  return options;
}

Request request_for(const Table& table, Request request) {
  if (!request.neighbor_lists.empty()) {
    detail::require_list_for_each_row(request.neighbor_lists,
                                      std::ssize(table.rows) + std::ssize(table.dropped_rows));
  }
  request.columns = table.columns;
  request.row_numbers = table.rows;
  request.weights = table.weights;
  request.other_columns = table.other_columns;
  if (table.grid_width > 0) request.grid_width = table.grid_width;
  request.impute =
      std::ranges::any_of(table.points.values(), [](double cell) { return std::isnan(cell); });
  return request;
}

Table read_table(const std::filesystem::path& path, const TableOptions& options) {
  return detail::parse_table(detail::load_sheet_file(path, ""), options);
}

}  // namespace sonclust
