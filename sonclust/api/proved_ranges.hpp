#pragma once

#include <span>
#include <vector>

#include <sonclust/fit.hpp>

namespace sonclust::detail {

/// The request's path, with a range for each level. The options have the time that is left.
Path path_with_ranges(const Model& model, const Request& request, const ClusterOptions& options);

/// Proves how long the result's level lasts, and that a skipped count is skipped.
void add_ranges(Fit& fitted, const Request& request, const ClusterOptions& options);

/// The gaps between ranges that come by rising start. Their ends are proved, and their insides not.
std::vector<LambdaRange> brackets_between(std::span<const LambdaRange> ranges);

/// Such as "from 1.5 to 2", or "from 3 on".
Message describe_range(const LambdaRange& range);

}  // namespace sonclust::detail
