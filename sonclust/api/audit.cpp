// prove_partition: the true clusters are found and proved, and the proposal is compared with them.

#include <utility>

#include <fmt/format.h>

#include <sonclust/cluster.hpp>
#include <sonclust/error.hpp>

#include "sonclust/api/describe.hpp"
#include "sonclust/graph/graph.hpp"

namespace sonclust {
namespace {

using detail::Partition;

/// For each part of `parts`, its first row, and a later row that `other` labels differently or -1.
struct Disagreement {
  Index first = -1;
  Index differing = -1;
};

std::vector<Disagreement> compare(const Partition& parts, const Partition& other) {
  std::vector<Disagreement> found(parts.count);
  for (Index row = 0; row < std::ssize(parts.labels); ++row) {
    Disagreement& part = found[parts[row]];
    if (part.first < 0) part.first = row;
    if (part.differing < 0 && other[row] != other[part.first]) part.differing = row;
  }
  return found;
}

/// A mistake that the proof exposes: one that involves a proved cluster.
std::optional<Message> find_mistake(const Clustering& truth,
                                    const std::vector<Disagreement>& in_proposed,
                                    const std::vector<Disagreement>& in_true) {
  for (const auto [first, differing] : in_proposed) {
    if (differing < 0 || !(truth.certified[first] || truth.certified[differing])) continue;
    return Message("rows {} and {} share a label, but are proved to lie in different clusters",
                   Message::Row{first}, Message::Row{differing});
  }
  for (const auto [first, differing] : in_true) {
    if (differing < 0 || !truth.certified[first]) continue;
    return Message("rows {} and {} have different labels, but are proved to lie in one cluster",
                   Message::Row{first}, Message::Row{differing});
  }
  return std::nullopt;
}

/// The weighted mean, over each proposed cluster, of its rows' true centroids.
Matrix proposed_centroids(const Model& model, const Clustering& truth, const Partition& proposed) {
  Matrix centroids(proposed.count, truth.centroids.cols());
  std::vector<double> totals(proposed.count, 0.0);
  for (Index row = 0; row < model.points.rows(); ++row) {
    const int part = proposed[row];
    totals[part] += model.weights[row];
    for (Index k = 0; k < centroids.cols(); ++k) {
      centroids(part, k) += model.weights[row] / totals[part] *
                            (truth.centroids(truth.labels[row], k) - centroids(part, k));
    }
  }
  return centroids;
}

}  // namespace

Clustering prove_partition(const Model& model, double lambda, std::span<const int> labels,
                           const ClusterOptions& options) {
  if (std::ssize(labels) != model.points.rows()) {
    throw InputError(
        fmt::format("there are {} labels for {} rows", labels.size(), model.points.rows()));
  }
  Partition proposed = detail::renumbered(labels);
  Clustering result = cluster(model, lambda, options);
  result.verdict = AuditVerdict::undecided;
  if (proposed.labels == result.labels) {
    if (result.status == Status::certified) result.verdict = AuditVerdict::confirmed;
    return result;
  }

  const Partition found{result.labels, result.clusters};
  const auto in_proposed = compare(proposed, found);
  const auto in_true = compare(found, proposed);
  result.notices.emplace_back(
      "other_labels",
      "the certificate holds the labels that sonclust found, not the proposed ones, and claims "
      "only the clusters on which they agree");
  if (const std::optional<Message> mistake = find_mistake(result, in_proposed, in_true)) {
    result.verdict = AuditVerdict::refuted;
    const Message counts("; there are {} clusters, and {} were proposed", found.count,
                         proposed.count);
    detail::add_notice(result,
                       {"refuted", Message("the proposed labels are proved wrong: {}{}", *mistake,
                                           result.status == Status::certified ? counts : "")});
  }
  detail::renumber_notices(result, {});
  result.centroid_error.reset();
  result.nearby_shift.reset();
  if (result.status == Status::certified) result.status = Status::inconclusive;
  for (int k = 0; k < found.count; ++k) {
    const bool same =
        in_true[k].differing < 0 && in_proposed[proposed[in_true[k].first]].differing < 0;
    if (!same) result.proof.claimed[k] = false;
  }
  for (Index row = 0; row < std::ssize(labels); ++row) {
    result.certified[row] = result.proof.claimed[found[row]];
  }
  result.centroids = proposed_centroids(model, result, proposed);
  result.clusters = proposed.count;
  result.labels = std::move(proposed.labels);
  result.outliers = detail::find_outliers(result, model, options);
  return result;
}

}  // namespace sonclust
