#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include <sonclust/error.hpp>
#include <sonclust/path.hpp>

#include "sonclust/path/landmarks.hpp"
#include "sonclust/path/path_builder.hpp"

namespace sonclust {

Path cluster_path(const Model& model, std::span<const double> lambdas,
                  const ClusterOptions& options) {
  if (lambdas.empty()) throw InputError("the list of values of lambda is empty");
  std::vector<double> rising(lambdas.begin(), lambdas.end());
  std::ranges::for_each(rising, detail::validate_lambda);
  std::ranges::sort(rising);
  rising.erase(std::unique(rising.begin(), rising.end()), rising.end());

  detail::Clusterer clusterer(model, options);
  detail::PathBuilder path(false);
  std::optional<detail::Level> below;
  for (const double lambda : rising) {
    detail::Level level = clusterer.solve(lambda, below ? &*below : nullptr);
    clusterer.run().finish_level();
    level.clustering.proof = {};
    path.add(level.clustering);
    if (level.is_certified()) below = std::move(level);
    if (lambda < rising.back() && !clusterer.run().may_begin()) break;
  }
  return path.finish(clusterer.run());
}

Path cluster_path(const Model& model, const ClusterOptions& options) {
  detail::Clusterer clusterer(model,
                              model.multiplicative ? options : detail::for_exploring(options));
  detail::PathBuilder builder(true);
  model.multiplicative ? detail::trace_fusions(clusterer, builder)
                       : detail::trace_adaptively(clusterer, builder);
  Path path = builder.finish(clusterer.run());
  const auto wide = std::ranges::count_if(path.fusions, [](const Transition& fusion) {
    return fusion.upper - fusion.lower > detail::kBracketWidth * fusion.lower;
  });
  if (model.multiplicative && wide > 0 && path.message.empty()) {
    path.message = fmt::format(
        "{} of {} fusions have brackets wider than {}, since no proof was "
        "found nearer to them",
        wide, path.fusions.size(), detail::kBracketWidth);
  }
  return path;
}

}  // namespace sonclust
