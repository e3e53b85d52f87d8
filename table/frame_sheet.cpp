#include "table/frame_sheet.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {
namespace {

using Texts = std::vector<std::string>;

/// A frame has a type for numbers, so text that is all digits was made text on purpose, as
/// postcodes are.
SheetColumn heading_of(const FrameColumn& column) {
  SheetColumn heading{.name = column.name, .type = column.type};
  const auto* texts = std::get_if<Texts>(&column.cells);
  const auto is_gap = [](const std::string& text) { return text.empty(); };
  if (heading.type.empty() && texts != nullptr && !std::ranges::all_of(*texts, is_gap) &&
      std::ranges::all_of(
          *texts, [&](const std::string& text) { return is_gap(text) || is_number(text); })) {
    heading.type = "numbers that are stored as text or as categories";
  }
  if (!heading.type.empty()) heading.kind = SheetColumn::Kind::text;
  return heading;
}

class FrameSheet : public Sheet {
 public:
  explicit FrameSheet(std::vector<FrameColumn> frame) : frame_(std::move(frame)) {
    if (frame_.empty()) origin.fail("the data has no columns");
    const auto length = [](const FrameColumn& column) {
      return std::visit([](const auto& cells) { return std::ssize(cells); }, column.cells);
    };
    rows_ = length(frame_.front());
    for (const FrameColumn& column : frame_) {
      columns.push_back(heading_of(column));
      if (length(column) == rows_) continue;
      origin.fail(fmt::format("{} has {}, but the first has {}",
                              mention(static_cast<int>(columns.size()) - 1),
                              counted(length(column), "cell"), rows_));
    }
  }

  Numbers numbers(std::span<const int> chosen) override {
    const std::size_t cells = rows_ * chosen.size();
    Numbers result{rows_, std::vector<double>(cells), std::vector<Tally>(chosen.size()),
                   std::vector<bool>(cells)};
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      const auto* texts = std::get_if<Texts>(&frame_[chosen[k]].cells);
      for (Index row = 0; row < rows_; ++row) {
        const double number = result.values[row * chosen.size() + k] = value(row, chosen[k]);
        if (!std::isnan(number)) {
          ++result.tallies[k].numbers;
          continue;
        }
        result.missing[row * chosen.size() + k] = texts == nullptr || is_gap((*texts)[row]);
        if (texts != nullptr) count_non_number((*texts)[row], result.tallies[k]);
      }
    }
    return result;
  }

  Texts texts(int column) override {
    if (const auto* texts = std::get_if<Texts>(&frame_[column].cells)) return *texts;
    Texts written(rows_);
    for (Index row = 0; row < rows_; ++row) written[row] = spelled(value(row, column));
    return written;
  }

  void spell_rows(const Original::Visitor& visit) override {
    std::vector<Original::Cell> cells(frame_.size());
    for (Index row = 0; row < rows_; ++row) {
      for (int j = 0; j < std::ssize(cells); ++j) {
        const auto* texts = std::get_if<Texts>(&frame_[j].cells);
        cells[j].text = texts != nullptr ? (*texts)[row] : spelled(value(row, j));
      }
      visit(cells);
    }
  }

  std::string place(Index row) override { return fmt::format("row {}", row); }

  /// The row stays data, since R counts from 1.
  Message place_of_cell(Index row, int column) override {
    return {"{}, {}", Message::Place{row}, mention(column)};
  }

  Message flaw(Index row, int column) override {
    const auto* texts = std::get_if<Texts>(&frame_[column].cells);
    const double number = value(row, column);
    return place_of_cell(row, column) + ": " +
           (!std::isnan(number) ? flaw_of_number(number)
            : texts == nullptr || is_gap((*texts)[row])
                ? "the value is missing"
                : in_quotes((*texts)[row]) + " is not a number");
  }

 private:
  double value(Index row, int column) const {
    const auto* texts = std::get_if<Texts>(&frame_[column].cells);
    return texts != nullptr ? parse_number(trim((*texts)[row]), '.')
                            : std::get<std::vector<double>>(frame_[column].cells)[row];
  }

  std::vector<FrameColumn> frame_;
  Index rows_ = 0;
};

}  // namespace

std::unique_ptr<Sheet> open_frame_sheet(std::vector<FrameColumn> frame) {
  return std::make_unique<FrameSheet>(std::move(frame));
}

}  // namespace sonclust::detail

namespace sonclust {

Matrix match_columns(std::vector<FrameColumn> frame, std::span<const Column> columns) {
  const auto sheet = detail::open_frame_sheet(std::move(frame));
  Matrix cells;
  for (Index c = 0; const Column& column : columns) {
    const int found = sheet->find(column.name);
    sheet->gaps = detail::NamedGaps(column.missing);
    const detail::Numbers numbers = sheet->numbers_with_gaps(std::span(&found, 1));
    if (c == 0) cells = Matrix(numbers.rows, std::ssize(columns));
    const detail::Texts texts = column.is_categorical ? sheet->texts(found) : detail::Texts();
    for (Index row = 0; row < numbers.rows; ++row) {
      double& cell = cells(row, c) = numbers.values[row];
      if (column.is_categorical && (texts[row].empty() || sheet->gaps.has(texts[row]))) {
        cell = std::numeric_limits<double>::quiet_NaN();
      } else if (column.is_categorical) {
        const std::vector<std::string>& known = column.categories;
        // A frame may hold as 3 or 3.0 the category that a file wrote as "03".
        auto place = std::ranges::find(known, texts[row]);
        if (place == known.end()) {
          place = std::ranges::find(known, detail::category_key(texts[row]), detail::label_key);
        }
        cell = static_cast<double>(place - known.begin());
      } else if (std::isnan(cell) && !numbers.missing[row]) {
        sheet->origin.fail(sheet->flaw(row, found));
      }
    }
    ++c;
  }
  return cells;
}

}  // namespace sonclust
