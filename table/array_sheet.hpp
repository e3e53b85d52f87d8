#pragma once

#include "table/sheet.hpp"

namespace sonclust::detail {

/// A sheet that holds nothing but numbers. NaN is a gap.
class ArraySheet : public Sheet {
 public:
  Numbers numbers(std::span<const int> chosen) override;
  std::vector<std::string> texts(int column) override;
  std::string place(Index row) override;
  Message flaw(Index row, int column) override;
  void spell_rows(const Original::Visitor& visit) override;

 protected:
  virtual double value(Index row, Index column) const = 0;
  /// Fails unless the width is within the limits.
  void make_columns(Index width);

  Index rows_ = 0;
};

}  // namespace sonclust::detail
