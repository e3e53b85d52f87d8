#pragma once

#include <span>

#include "sonclust/model/row_choice.hpp"
#include "table/sheet.hpp"

namespace sonclust::detail {

/// The incomplete rows of a sheet.
struct Shortfall {
  Message first_flaw;
  Cure cure = Cure::none;  ///< Of that flaw.
  Index rows = 0;
  Index fillable_rows = 0;
  std::string first_cell = {};  ///< The text of that flaw.
};

/// The error about those rows. It advises only options that would leave the user's table.
/// The features are in these `slots` of `numbers`.
Message refusal_of(const Shortfall& shortfall, const Numbers& numbers, std::span<const Index> slots,
                   bool is_distances);

}  // namespace sonclust::detail
