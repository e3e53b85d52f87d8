#pragma once

#include <span>
#include <string>
#include <vector>

#include "table/records.hpp"

namespace sonclust::detail {

/// Weighs the evidence of a table's cells for a decimal point or a decimal comma. A cell such as
/// 1.5 or 0,125 is a number with one mark only; one such as 1,234 is a number with either.
class DecimalMarkVote {
 public:
  DecimalMarkVote(std::span<const int> columns, char delimiter)
      : columns_(columns), delimiter_(delimiter), seen_(columns.size()) {}

  void add(const Record& row);
  /// Whether further rows are not worth reading.
  bool settled() const;
  /// Fails if the table is ambiguous.
  char result(const Origin& origin) const;

 private:
  struct Seen {
    bool whole_number = false;
    std::string_view doubtful;  ///< The first cell that is a different number with each mark.
    Index line = 0;
  };

  std::span<const int> columns_;
  char delimiter_;
  std::vector<Seen> seen_;
  Index points_ = 0;
  Index commas_ = 0;
};

}  // namespace sonclust::detail
