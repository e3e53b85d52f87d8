#include "report/tree_scale.hpp"

#include <algorithm>
#include <cmath>

namespace sonclust::detail {
namespace {

constexpr double kShareBeyondAxis = 0.15;

}  // namespace

TreeScale::TreeScale(const Hierarchy& tree) {
  std::vector<double> fusions;
  for (const Hierarchy::Node& node : tree.nodes) {
    const bool is_forced = tree.forced_root && &node == tree.nodes.data();
    (node.is_bridged || is_forced ? beyond_ : fusions).push_back(node.height);
  }
  axis_ = lambda_axis(fusions);
  highest_fusion_ = std::ranges::max(fusions);  // There is a leaf, at least.
  std::erase_if(beyond_, [&](double height) { return height <= highest_fusion_; });
  std::ranges::sort(beyond_);
  beyond_.erase(std::unique(beyond_.begin(), beyond_.end()), beyond_.end());
}

double TreeScale::axis_share() const { return beyond_.empty() ? 1 : 1 - kShareBeyondAxis; }

double TreeScale::place(double lambda) const {
  if (beyond_.empty() || lambda <= highest_fusion_) return axis_share() * axis_.share(lambda);
  const auto next = std::ranges::lower_bound(beyond_, lambda);
  if (next == beyond_.end()) return 1;
  const double below = next == beyond_.begin() ? highest_fusion_ : next[-1];
  const double rank =
      static_cast<double>(next - beyond_.begin()) + (lambda - below) / (*next - below);
  return std::lerp(axis_share(), 1.0, rank / static_cast<double>(beyond_.size()));
}

}  // namespace sonclust::detail
