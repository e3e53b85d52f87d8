#include "sonclust/model/row_choice.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include <sonclust/error.hpp>

#include "base/words.hpp"
#include "sonclust/model/encode.hpp"
#include "sonclust/model/sparse_rows.hpp"

namespace sonclust::detail {
namespace {

/// A cell that keeps its row out of the model.
struct Flaw {
  Index column = 0;
  double value = 0;
  Cure cure = Cure::none;
};

Message describe_cell(Index row, const std::string& column, double value) {
  return {"{}, {}: {}", Message::Place{row}, Message::Column{column},
          std::isnan(value) ? Message("the value is missing (NaN)")
                            : Message("{} is not a finite number", value)};
}

/// The first cell that cannot be filled, or else the first gap.
std::optional<Flaw> find_flaw(const Matrix& data, Index row) {
  const std::span<const double> cells = data.row(row);
  const auto is_gap = [](double cell) { return std::isnan(cell); };
  const auto first = std::ranges::find_if(cells, [](double cell) { return !std::isfinite(cell); });
  if (first == cells.end()) return std::nullopt;
  const auto wrong = std::ranges::find_if(cells, [](double cell) { return std::isinf(cell); });
  if (wrong != cells.end()) return Flaw{wrong - cells.begin(), *wrong};
  return Flaw{first - cells.begin(), *first,
              std::ranges::all_of(cells, is_gap) ? Cure::nothing_to_go_by : Cure::impute};
}

std::optional<Flaw> find_flaw(const SparseMatrix& data, Index row) {
  const auto [columns, values] = row_of(data, row);
  const auto wrong = std::ranges::find_if(values, [](double cell) { return !std::isfinite(cell); });
  if (wrong == values.end()) return std::nullopt;
  return Flaw{columns[wrong - values.begin()], *wrong};
}

Message list_rows(std::span<const int> rows) {
  constexpr std::size_t kMostListed = 10;
  Message list("{}", Row{rows.front()});
  for (const int row : rows.subspan(1, std::min(rows.size(), kMostListed) - 1)) {
    list = Message("{}, {}", list, Row{row});
  }
  return rows.size() > kMostListed ? list + ", ..." : list;
}

}  // namespace

std::pair<Index, Index> shape_of(const Data& data) {
  if (const auto* dense = std::get_if<Matrix>(&data)) return {dense->rows(), dense->cols()};
  return {std::get<SparseMatrix>(data).rows(), std::get<SparseMatrix>(data).cols};
}

Message remedies_for(Cure cure) {
  const Option impute{"impute"};
  const Option drop{"drop-incomplete"};
  const Option ignore{"ignore"};
  if (cure == Cure::impute) {
    return {"; {} fills such cells, {} leaves out such rows, and {} a column", impute, drop,
            ignore};
  }
  if (cure == Cure::nothing_to_go_by) {
    return {"; the row has no value for {} to go by, and {} leaves out such rows", impute, drop};
  }
  return {"; {} leaves out such rows, and {} a column", drop, ignore};
}

Notice tell_of_incomplete(std::span<const int> rows, const Message& first_flaw,
                          std::string column) {
  Notice notice("incomplete_rows",
                Message("dropped {} ({}); {}", counted(std::ssize(rows), "incomplete row"),
                        list_rows(rows), first_flaw));
  notice.rows.assign(rows.begin(), rows.end());
  notice.column = std::move(column);
  notice.option = "drop-incomplete";
  return notice;
}

Notice tell_of_weightless(std::span<const int> rows) {
  Notice notice("weightless_rows", Message("left out {} of weight zero ({})",
                                           counted(std::ssize(rows), "row"), list_rows(rows)));
  notice.rows.assign(rows.begin(), rows.end());
  notice.is_warning = false;
  return notice;
}

void refuse_cell(Index row, const std::string& column, double value) {
  throw InputError(describe_cell(row, column, value));
}

void require_finite(const SparseMatrix& matrix, std::span<const Column> columns) {
  for (Index row = 0; row < matrix.rows(); ++row) {
    if (const auto flaw = find_flaw(matrix, row)) {
      refuse_cell(row, column_name(columns, flaw->column), flaw->value);
    }
  }
}

RowChoice choose_rows(const Data& data, const RowRules& rules) {
  RowChoice choice;
  std::vector<int> weightless;
  std::vector<int> incomplete;
  Message first_flaw;
  std::string first_column;
  for (int row = 0; row < shape_of(data).first; ++row) {
    const double weight = rules.weights.empty() ? 1 : rules.weights[row];
    if (!std::isfinite(weight) || weight < 0) {
      throw InputError(
          Message("row {} has the weight {}, but a weight must be finite and not negative",
                  Row{row}, weight));
    }
    const auto flaw = std::visit([&](const auto& cells) { return find_flaw(cells, row); }, data);
    if (!flaw || (flaw->cure == Cure::impute && rules.imputes)) {
      (weight > 0 ? choice.kept : weightless).push_back(row);
      continue;
    }
    if (incomplete.empty()) {
      first_column = column_name(rules.columns, flaw->column);
      first_flaw = describe_cell(row, first_column, flaw->value);
      if (!rules.drops_incomplete)
        throw InputError(rules.has_remedies ? first_flaw + remedies_for(flaw->cure) : first_flaw);
    }
    incomplete.push_back(row);
  }
  if (choice.kept.empty()) {
    throw InputError(weightless.empty() ? "no row is complete; " + first_flaw
                                        : Message("the weight is zero for every row"));
  }
  if (!incomplete.empty()) {
    choice.notices.push_back(tell_of_incomplete(incomplete, first_flaw, first_column));
  }
  if (!weightless.empty()) choice.notices.push_back(tell_of_weightless(weightless));
  return choice;
}

}  // namespace sonclust::detail
