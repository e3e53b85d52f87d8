#pragma once

#include <optional>
#include <vector>

#include <sonclust/error.hpp>
#include <sonclust/result_files.hpp>

#include "unlocked.hpp"

namespace sonclust::python {

/// What a Request of _request.py asks for, in the library's types.
struct Inputs {
  Request request;
  std::optional<Data> data = {};
  std::optional<Table> table = {};   ///< If the data came from a frame or a file.
  std::vector<Notice> notices = {};  ///< Those of the table and its edges.
};

/// The request's callback refers to `unlocked`.
Inputs read_inputs(nb::handle given, Unlocked& unlocked);

/// The files that the request reads, and those that it is to write.
std::vector<std::optional<std::filesystem::path>> read_input_files(nb::handle given);
ClusteringFiles read_output_files(nb::handle given);

/// An array of doubles, or a Sparse of _sources.py.
Data read_data(nb::handle source);
/// A Frame of _sources.py.
std::vector<FrameColumn> read_frame(nb::handle source);

/// Writes options as the caller of this request knows them.
Message::Spelling spelling_of(nb::handle given);

/// Runs the work, and spells the options in any error of it.
template <class Work>
auto spelling_errors(nb::handle given, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(error.message().text(spelling_of(given)));
  }
}

}  // namespace sonclust::python
