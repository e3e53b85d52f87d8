#include "table/delimiter.hpp"

#include <algorithm>
#include <exception>
#include <map>
#include <optional>
#include <utility>

#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {
namespace {

constexpr Index most_records = 500;
constexpr Index enough_rows = 100;
constexpr Index enough_bytes = 1 << 18;

/// Rows with numbers decide, and other lines, such as the header, break a tie.
Index usual_width(const std::vector<Record>& records) {
  std::map<Index, std::pair<Index, Index>> votes;
  for (const Record& record : records) {
    auto& [rows, others] = votes[std::ssize(record.cells)];
    ++(has_number(record) ? rows : others);
  }
  Index best = 0;
  for (const Record& record : records) {
    if (votes[std::ssize(record.cells)] > votes[best]) best = std::ssize(record.cells);
  }
  return best;
}

/// A delimiter at the end of every line makes no column.
Index width_without_padding(const std::vector<Record>& records, Index usual) {
  Index width = 0;
  for (const Record& record : records) {
    if (std::ssize(record.cells) == usual) width = std::max(width, record.filled_width());
  }
  return width;
}

/// How much like a table the opening is. All is zero if it has no numbers.
struct Merit {
  double regular = 0;        ///< The share of the rows that have the usual width.
  double whole = 0;          ///< The share of the rows' digits, outside words, that are in numbers.
  bool headed = false;       ///< Whether a line of as many words stands above the rows.
  bool only_numbers = true;  ///< Whether every digit is in a number.

  double total() const { return regular + whole + (headed ? 1 : 0); }
};

bool has_letter(std::string_view text) {
  return std::any_of(text.begin(), text.end(), [](unsigned char c) {
    return c > 127 || ((c | 32) >= 'a' && (c | 32) <= 'z');
  });
}

Merit merit_of(const Opening& opening) {
  Merit merit;
  double rows = 0;
  double digits = 0;
  bool below_words = false;
  for (const Record& record : opening.records) {
    const bool fits = std::ssize(record.cells) == opening.width;
    if (has_number(record)) {
      ++rows;
      if (fits && ++merit.regular == 1) merit.headed = below_words;
    }
    below_words = fits && !has_number(record);
    if (rows == 0) continue;
    for (const Cell& cell : record.cells) {
      const auto count = std::count_if(cell.text.begin(), cell.text.end(), is_digit);
      const bool number = is_number(cell.text);
      if (number) merit.whole += static_cast<double>(count);
      if (number || !has_letter(cell.text)) digits += static_cast<double>(count);
      if (!number && count > 0) merit.only_numbers = false;
    }
  }
  merit.regular /= std::max(rows, 1.0);
  merit.whole /= std::max(digits, 1.0);
  return merit;
}

}  // namespace

bool has_number(const Record& record) {
  return std::any_of(record.cells.begin(), record.cells.end(),
                     [](const Cell& cell) { return is_number(cell.text); });
}

Opening read_opening(Cursor start, char delimiter, const Origin& origin) {
  Opening opening{{delimiter}, {}};
  RecordReader reader(start, opening.dialect, origin);
  Index rows = 0;
  Index bytes = 0;
  for (Record record; reader.read(record);) {
    if (record.filled_width() == 0) continue;
    rows += has_number(record) ? 1 : 0;
    bytes += std::ssize(record.text);
    opening.records.push_back(record);
    const Index count = std::ssize(opening.records);
    if (rows == enough_rows || count == most_records || (bytes > enough_bytes && count > 7)) break;
  }
  const Index usual = usual_width(opening.records);
  opening.delimited = usual > 1;
  opening.width = width_without_padding(opening.records, usual);
  for (Record& record : opening.records) fit_to_width(record, opening.width, opening.dialect);
  return opening;
}

Opening guess_opening(Cursor start, std::optional<char> decimal, const Origin& origin) {
  Opening best;
  double best_merit = -1;
  std::exception_ptr fault;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    if (delimiter == decimal && start.rest.find('"') == std::string_view::npos) continue;
    // A fault in the quotes must not make a file pass for one that is cut at its spaces.
    if (delimiter == ' ' && fault) break;
    Opening opening;
    try {
      opening = read_opening(start, delimiter, origin);
    } catch (const InputError&) {
      if (delimiter != ' ') fault = std::current_exception();
    }
    const Merit merit = merit_of(opening);
    if (!opening.delimited ||
        merit.total() <= (delimiter == ' ' ? std::max(best_merit, 0.0) : best_merit))
      continue;
    best = std::move(opening);
    best_merit = merit.total();
    // Commas also occur inside numbers and titles, which the earlier delimiters seldom do.
    if (delimiter != ',' && merit.regular == 1 && merit.only_numbers) break;
  }
  if (best.delimited) return best;
  if (fault) std::rethrow_exception(fault);
  // One column. Unless its commas are known to be decimal marks, they make its rows ragged.
  return read_opening(start, decimal == ',' ? ';' : ',', origin);
}

}  // namespace sonclust::detail
