#pragma once

#include <span>
#include <utility>
#include <vector>

#include "sonclust/search/clusterer.hpp"

// From what the search knows to what the user is told.
namespace sonclust::detail {

/// The level's result, with its outliers marked and its notices written.
Clustering describe(Level level, const Clusterer& clusterer, Purpose purpose);

/// For each row, whether its cluster is below the least size. Empty if none is set.
std::vector<bool> find_outliers(const Clustering& clustering, const Model& model,
                                const ClusterOptions& options);

// Each of these changes the notices of a Clustering or a Path, and keeps its message in step.

template <class Result>
void renumber_notices(Result& result, std::span<const int> numbers) {
  result.message.clear();
  for (Notice& notice : result.notices) {
    notice.renumber(numbers);
    result.message += (result.message.empty() ? "" : "; ") + notice.message.text();
  }
}

/// The new notice comes first, because what is learnt last is what matters most.
template <class Result>
void add_notice(Result& result, Notice notice) {
  result.notices.insert(result.notices.begin(), std::move(notice));
  renumber_notices(result, {});
}

/// Adds a clause to the notice that says why a result is not certified.
void add_to_reason(Clustering& result, const Message& clause);

}  // namespace sonclust::detail
