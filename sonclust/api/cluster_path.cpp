#include <algorithm>
#include <utility>

#include <sonclust/error.hpp>
#include <sonclust/path.hpp>

#include "sonclust/api/cluster_into.hpp"
#include "sonclust/api/describe.hpp"
#include "sonclust/api/path_builder.hpp"
#include "sonclust/path/adaptive_path.hpp"
#include "sonclust/path/fusion_path.hpp"
#include "sonclust/path/landmarks.hpp"
#include "sonclust/path/top_of_tree.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust {
namespace {

using detail::Clusterer;
using detail::Level;
using detail::PathBuilder;

Path bracket_fusions(Level first, Clusterer& clusterer) {
  PathBuilder builder(clusterer, true);
  detail::trace_fusions(std::move(first), clusterer, builder.sink());
  Path path = builder.finish();
  const auto loose = std::ranges::count_if(path.fusions, [](const Transition& fusion) {
    return fusion.upper - fusion.lower > detail::kBracketWidth * fusion.lower;
  });
  if (loose > 0 && path.message.empty()) {
    detail::add_notice(
        path, {"wide_brackets", Message("{} of {} fusions have brackets wider than {}, since no "
                                        "proof was found nearer to them",
                                        loose, path.fusions.size(), detail::kBracketWidth)});
  }
  return path;
}

}  // namespace

Path cluster_path(const Model& model, std::span<const double> lambdas,
                  const ClusterOptions& options) {
  if (lambdas.empty()) throw InputError("the list of values of lambda is empty");
  std::vector<double> rising(lambdas.begin(), lambdas.end());
  std::ranges::for_each(rising, detail::validate_lambda);
  std::ranges::sort(rising);
  rising.erase(std::unique(rising.begin(), rising.end()), rising.end());

  Clusterer clusterer(model, options);
  const detail::LevelSolver solver = clusterer.solver();
  PathBuilder path(clusterer, false);
  Level level;
  for (const double lambda : rising) {
    level = solver(lambda, std::move(level).start());
    clusterer.run().finish_level();
    path.add(level);
    if (lambda < rising.back() && !clusterer.run().may_begin()) break;
  }
  return path.finish();
}

Path cluster_path(const Model& model, const ClusterOptions& options) {
  Clusterer clusterer(model, model.multiplicative ? options : detail::for_exploring(options));
  const detail::Landmarks landmarks = detail::find_landmarks(clusterer.problem());
  const detail::LevelSolver solver = clusterer.solver();
  Level first = solver(landmarks.before_first_fusion, {});
  if (model.multiplicative) return bracket_fusions(std::move(first), clusterer);
  PathBuilder path(clusterer, true);
  detail::trace_adaptively(std::move(first), landmarks.fewest_clusters,
                           {detail::tuning::kCountResolution, detail::tuning::kClosestLevels},
                           solver, clusterer.run(), path.sink());
  return path.finish();
}

Path cluster_path_top(const Model& model, int max_clusters, const ClusterOptions& options) {
  detail::validate_max_clusters(max_clusters);
  Clusterer clusterer(model, detail::for_exploring(options));
  PathBuilder path(clusterer, true);
  detail::trace_top(detail::find_level_near(clusterer, max_clusters), clusterer, path.sink());
  return path.finish();
}

}  // namespace sonclust
