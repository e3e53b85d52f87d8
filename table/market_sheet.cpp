#include "table/market_sheet.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "sonclust/model/sparse_rows.hpp"
#include "table/array_sheet.hpp"
#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {
namespace {

/// Reads the statements of a Matrix Market file, one on each line.
class MarketReader {
 public:
  MarketReader(Cursor start, Origin& origin) : at_(start), origin_(origin) {}

  ListedMatrix read() {
    read_banner();
    const Index count = read_size();
    Entry next{is_skew_ ? 1 : 0};  // An array goes down each column, within the stored triangle.
    for (Index k = 0; k < count; ++k) {
      if (!next_statement()) {
        origin_.fail(fmt::format("it is cut short: it declares {} entries, but has {}", count, k));
      }
      if (matrix_.is_sparse) {
        add(read_entry());
        continue;
      }
      require_words(1, "a number");
      add({next.row, next.column, number(0)});
      if (++next.row < matrix_.rows) continue;
      ++next.column;
      next.row = is_mirrored_ ? next.column + (is_skew_ ? 1 : 0) : 0;
    }
    if (next_statement()) fail(fmt::format("the file declares only {} entries", count));
    return std::move(matrix_);
  }

 private:
  using Entry = ListedMatrix::Entry;

  [[noreturn]] void fail(const std::string& cause) const {
    origin_.fail(fmt::format("line {} of the Matrix Market file: {}", at_.line - 1, cause));
  }

  void next_line() {
    line_ = trim(take_line(at_.rest));
    ++at_.line;
    words_.clear();
    for (std::string_view rest = line_; !rest.empty() && words_.size() < 6;) {
      words_.push_back(take_word(rest));
    }
  }

  bool next_statement() {
    while (!at_.rest.empty()) {
      next_line();
      if (!line_.empty() && !line_.starts_with('%')) return true;
    }
    return false;
  }

  void require_words(std::size_t count, const char* what) const {
    if (words_.size() != count) fail(fmt::format("expected {}, not {}", what, in_quotes(line_)));
  }

  double number(int k) const {
    const double value = parse_number(words_[k], '.');
    if (std::isnan(value) && !is_one_of(words_[k], {"nan", "-nan"})) {
      fail(in_quotes(words_[k]) + " is not a number");
    }
    return value;
  }

  int whole_number(int k, const char* what, Index least, Index most) const {
    const double value = number(k);
    if (value >= static_cast<double>(least) && value <= static_cast<double>(most) &&
        value == std::floor(value)) {
      return static_cast<int>(value);
    }
    fail(fmt::format("{} must be a whole number from {} to {}, not {}", what, least, most,
                     in_quotes(words_[k])));
  }

  void read_banner() {
    next_line();
    require_words(5, "the object, the format, the field and the symmetry");
    const auto require = [&](int k, std::initializer_list<std::string_view> known) {
      if (is_one_of(words_[k], known)) return;
      fail(fmt::format("expected {}, not {}", fmt::join(known.begin(), known.end(), " or "),
                       in_quotes(words_[k])));
    };
    require(1, {"matrix"});
    require(2, {"coordinate", "array"});
    require(3, {"real", "double", "integer", "unsigned-integer", "pattern"});
    require(4, {"general", "symmetric", "skew-symmetric", "hermitian"});
    matrix_.is_sparse = is_one_of(words_[2], {"coordinate"});
    is_pattern_ = is_one_of(words_[3], {"pattern"});
    is_mirrored_ = !is_one_of(words_[4], {"general"});
    is_skew_ = is_one_of(words_[4], {"skew-symmetric"});
    if (is_pattern_ && !matrix_.is_sparse) fail("an array cannot be a pattern");
  }

  /// Returns the number of entries that follow.
  Index read_size() {
    if (!next_statement()) origin_.fail("the Matrix Market file ends before its size");
    require_words(matrix_.is_sparse ? 3 : 2, matrix_.is_sparse
                                                 ? "the numbers of rows, columns and entries"
                                                 : "the numbers of rows and columns");
    const Index rows = matrix_.rows = whole_number(0, "the number of rows", 0, most_table_cells);
    matrix_.cols = whole_number(1, "the number of columns", 1, most_table_columns);
    if (is_mirrored_ && rows != matrix_.cols) fail("a symmetric matrix must be square");
    if (matrix_.is_sparse) return whole_number(2, "the number of entries", 0, most_table_cells);
    return is_mirrored_ ? rows * (rows + (is_skew_ ? -1 : 1)) / 2 : rows * matrix_.cols;
  }

  Entry read_entry() const {
    require_words(is_pattern_ ? 2 : 3,
                  is_pattern_ ? "a row and a column" : "a row, a column and a value");
    return {whole_number(0, "a row", 1, matrix_.rows) - 1,
            whole_number(1, "a column", 1, matrix_.cols) - 1, is_pattern_ ? 1 : number(2)};
  }

  void add(Entry entry) {
    entry.line = at_.line - 1;
    matrix_.entries.push_back(entry);
    if (!is_mirrored_ || entry.row == entry.column) return;
    matrix_.entries.push_back(
        {entry.column, entry.row, is_skew_ ? -entry.value : entry.value, entry.line});
  }

  Cursor at_;
  Origin& origin_;
  std::string_view line_;
  std::vector<std::string_view> words_;  // The first few of that line.
  ListedMatrix matrix_;
  bool is_pattern_ = false;
  bool is_mirrored_ = false;
  bool is_skew_ = false;
};

class MarketSheet : public ArraySheet {
 public:
  MarketSheet(Cursor start, Origin given) {
    origin = std::move(given);
    listed_ = MarketReader(start, origin).read();
    rows_ = listed_.rows;
    require_room(rows_, 1, origin);
    make_columns(listed_.cols);
    compress();
  }

  const ListedMatrix* listed() const override { return &listed_; }
  const SparseMatrix* sparse() const override { return listed_.is_sparse ? &sparse_ : nullptr; }

 private:
  /// Entries of one cell add up, as in SciPy.
  void compress() {
    using Entry = ListedMatrix::Entry;
    const auto place_of = [](const Entry& entry) { return std::pair(entry.row, entry.column); };
    std::ranges::stable_sort(listed_.entries, {}, place_of);
    sparse_ = {listed_.cols, std::vector<Index>(rows_ + 1)};
    bool has_warned = false;
    for (const Entry* last = nullptr; const Entry& entry : listed_.entries) {
      if (last == nullptr || place_of(*last) != place_of(entry)) {
        sparse_.columns.push_back(entry.column);
        sparse_.values.push_back(entry.value);
        ++sparse_.starts[entry.row + 1];
        last = &entry;
        continue;
      }
      sparse_.values.back() += entry.value;
      if (std::exchange(has_warned, true)) continue;
      origin.warn("repeated_entries",
                  fmt::format("lines {} and {} give the same cell; such entries were added up",
                              last->line, entry.line));
    }
    std::partial_sum(sparse_.starts.begin(), sparse_.starts.end(), sparse_.starts.begin());
  }

  double value(Index row, Index column) const override { return cell_of(sparse_, row, column); }

  ListedMatrix listed_;
  SparseMatrix sparse_;
};

}  // namespace

std::optional<Cursor> find_market_banner(Cursor start, const Origin& origin) {
  for (int titles = 0; titles <= most_title_lines && !start.rest.empty(); ++start.line) {
    const Cursor here = start;
    const std::string_view line = trim(take_line(start.rest));
    // Some archives write the banner with one percent sign.
    const std::size_t mark = line.find_first_not_of('%', line.find('%'));
    if (mark < line.size() && is_one_of(line.substr(mark, 12), {"matrixmarket"})) {
      if (titles > 0) origin.refuse_titles(here.line, "a Matrix Market file");
      return here;
    }
    titles += !line.empty() && comment_mark(line) == 0 ? 1 : 0;
  }
  return std::nullopt;
}

std::unique_ptr<Sheet> open_market_sheet(Cursor start, Origin origin) {
  return std::make_unique<MarketSheet>(start, std::move(origin));
}

}  // namespace sonclust::detail
