#pragma once

#include <string>

#include "sonclust/search/level.hpp"

// The words for why a search ended. Each says what happened, and offers a cause only as possible.
namespace sonclust::detail {

/// Such as "the time limit", for the limits of this run.
std::string name_limit(Status limit, const Run& run);

/// Why a level is not certified.
std::string explain(const Level& level, const Run& run);

/// For a point from elsewhere, with this duality gap, that gave no proof.
std::string explain_given_point(double gap, const std::string& refusal);

/// An addition to the reason for a failure, if the model has a cell that dwarfs the rest.
std::string mention_huge_cell(const Model& model);

}  // namespace sonclust::detail
