#pragma once

#include <span>

#include "sonclust/model/auto_graph.hpp"

namespace sonclust::detail {

/// The graph of GraphKind::diffusion, for rows with these point weights. The manual gives its rule.
AutoGraph make_diffusion_graph(const Matrix& data, std::span<const double> weights,
                               const GivenLists& given, Workers& workers);

/// Whether the rows lie near a surface of few dimensions, where the spacing of neighbours shows the
/// density well.
bool has_few_dimensions(const Matrix& data, Workers& workers);

/// The automatic graph if they do, and most lists have no gap; otherwise the diffusion graph.
AutoGraph make_best_graph(const Matrix& data, std::span<const double> weights,
                          const GivenLists& given, Workers& workers);

}  // namespace sonclust::detail
