#include "table/decimal_mark.hpp"

#include <cmath>
#include <cstdlib>

#include <fmt/format.h>

#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {

void DecimalMarkVote::add(const Record& row) {
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    const std::string_view text = row.cells[columns_[k]].text;
    const double with_point = parse_number(text, '.');
    const double with_comma = parse_number(text, ',');
    if (std::isnan(with_point) || std::isnan(with_comma)) {
      points_ += std::isnan(with_point) ? 0 : 1;
      commas_ += std::isnan(with_comma) ? 0 : 1;
    } else if (with_point == with_comma) {
      seen_[k].whole_number = true;
    } else if (seen_[k].doubtful.empty()) {
      seen_[k].doubtful = text;
      seen_[k].line = row.line;
    }
  }
}

bool DecimalMarkVote::settled() const { return std::abs(points_ - commas_) > 100; }

char DecimalMarkVote::result(const Origin& origin) const {
  if (points_ + commas_ > 0) return commas_ > points_ ? ',' : '.';
  char mark = '\0';
  for (const Seen& seen : seen_) {
    if (seen.doubtful.empty()) continue;
    const char own = seen.doubtful.find(',') == std::string_view::npos ? '.' : ',';
    // Semicolons are for those who write either mark as the decimal one; but a column of 987 and
    // 1.234 may well be grouped. Other delimiters go with a decimal point.
    const bool clear = delimiter_ == ';' ? !seen.whole_number : own == '.';
    if (!clear || (mark != '\0' && own != mark)) {
      origin.fail(Message("{} on line {} may be {} or {}; give {} or {}", in_quotes(seen.doubtful),
                          seen.line, parse_number(seen.doubtful, '.'),
                          parse_number(seen.doubtful, ','), origin.option("decimal", "point"),
                          origin.option("decimal", "comma")));
    }
    mark = own;
  }
  return mark == '\0' ? '.' : mark;
}

}  // namespace sonclust::detail
