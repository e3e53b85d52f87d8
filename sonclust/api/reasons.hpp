#pragma once

#include <optional>

#include "sonclust/search/level.hpp"

// The words for why a search ended. Each says what happened, and offers a cause only as possible.
namespace sonclust::detail {

/// Such as "the time limit". The options are those of the run.
Message name_limit(Status limit, const ClusterOptions& options);

/// Why a level is not certified.
Message explain(const Level& level, const ClusterOptions& options);

/// For a point from elsewhere, with this duality gap, that gave no proof.
Message explain_given_point(double gap, const std::optional<Message>& refusal);

}  // namespace sonclust::detail
