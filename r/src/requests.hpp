#pragma once

#include <sonclust/table.hpp>

#include "convert.hpp"

namespace sonclust::r {

struct Inputs {
  Request request;
  std::optional<Data> data = {};
  std::optional<Table> table = {};   ///< Unless the data is sparse or absent.
  std::vector<Notice> notices = {};  ///< From making the table.
};

/// From make_request() of request.R.
Inputs read_inputs(const Record& given, Interrupts& interrupts);

// From as_source() of data.R.
std::vector<FrameColumn> read_frame(const Record& source);
SparseMatrix read_sparse(const Record& source);

}  // namespace sonclust::r
