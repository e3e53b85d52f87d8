#pragma once

#include <sonclust/sonclust.h>
#include <sonclust/fit.hpp>

namespace sonclust::capi {

/// A call's data and request, as the library takes them.
struct Inputs {
  /// Either may be null. Throws InputError on a missing array or an unknown word.
  Inputs(const sonclust_data* given_data, const sonclust_request* given_request);

  std::optional<Data> data;
  Request request;
  std::optional<std::filesystem::path> certificate;
};

}  // namespace sonclust::capi
