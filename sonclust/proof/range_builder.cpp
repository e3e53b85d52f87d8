#include "sonclust/proof/range_builder.hpp"

#include <utility>

#include "certify/links.hpp"
#include "certify/verify.hpp"
#include "sonclust/graph/contraction.hpp"
#include "sonclust/graph/round_numbers.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

using Point = ContractedPath::Point;

/// The partition of the nodes, numbered like the rows' labels.
Partition numbered_by_labels(const ScaledModel& scaled, const Partition& partition) {
  Partition label_of = partition;
  label_of.labels.resize(partition.count);
  for (int label = 0; const int part : scaled.parts_by_label(partition))
    label_of.labels[part] = label++;
  return compose(partition, label_of);
}

}  // namespace

/// Finds the knots between two stations, by halving each step that the checker's own test refuses.
struct RangeBuilder::Linker {
  using Pose = checker::Links<double>::Pose;

  Linker(const Model& model, const std::vector<int>& labels, int clusters, Workers& workers)
      : problem(model, labels, clusters, 0, workers),
        links(problem),
        in_order(singletons(clusters).labels) {}

  std::optional<std::vector<Knot>> knots(RangeBuilder& range, const Stop& stop) const {
    const Pose first = links.pose(range.range_.stations.back());
    const Pose last = links.pose(stop.station);
    struct Ahead {
      Point point;
      Pose pose;
      Knot knot;
    };
    std::vector<Knot> found;
    Ahead here{range.last_, first, {}};
    for (std::vector<Ahead> ahead{{stop.point, last, {}}}; !ahead.empty();) {
      checker::Findings findings(problem.candidates);
      links.check_step(here.pose, ahead.back().pose, first, last, findings);
      if (!findings.is_lost()) {
        here = std::move(ahead.back());
        ahead.pop_back();
        if (!ahead.empty()) found.push_back(std::move(here.knot));
        continue;
      }
      const Point& upper = ahead.back().point;
      const double lambda = std::sqrt(here.point.lambda) * std::sqrt(upper.lambda);
      if (!(here.point.lambda < lambda && lambda < upper.lambda) ||
          std::ssize(found) + std::ssize(range.range_.knots) > tuning::kMostKnots)
        return std::nullopt;
      std::optional<Point> middle = range.path_.point_at(lambda, here.point, upper);
      if (!middle) return std::nullopt;
      auto [high, low] = range.scaled_.in_model_units(middle->x, in_order);
      Knot knot{lambda, std::move(high), std::move(low)};
      Pose pose = links.pose(knot);
      if (links.strays(pose, first, last, tuning::kShareForKnot)) return std::nullopt;
      ahead.push_back({std::move(*middle), std::move(pose), std::move(knot)});
    }
    return found;
  }

  checker::Problem<double> problem;
  checker::Links<double> links;
  std::vector<int> in_order;
};

RangeBuilder::RangeBuilder(const ScaledModel& scaled, Proof first, const Clusters& clusters,
                           Run& run)
    : scaled_(scaled),
      run_(run),
      range_{first.labels, {}},
      path_(contract(scaled.problem(), numbered_by_labels(scaled, clusters.partition)).problem,
            run) {
  is_final_ = path_.problem().edges() == 0;
  range_.has_end = !is_final_;
  if (!is_final_ && !scaled.model().multiplicative &&
      std::holds_alternative<PolishedWitness>(first.witness)) {
    linker_ = std::make_unique<Linker>(scaled.model(), range_.labels, clusters.partition.count,
                                       run.workers());
  }
  Stop stop = make_stop(std::move(first), clusters);
  range_.stations.push_back(std::move(stop.station));
  last_ = std::move(stop.point);
}

RangeBuilder::~RangeBuilder() = default;

bool RangeBuilder::can_grow() const {
  return !is_final_ && reached() > 0 &&
         (linker_ || scaled_.model().multiplicative ||
          std::holds_alternative<LineWitness>(range_.stations[0].witness));
}

double RangeBuilder::approach_meeting(double share) {
  const double near = path_.approach_meeting(last_, share / 2);
  // A number that a person can read is worth the other half.
  return near > last_.lambda * (1 + share) ? roundest_between(near * (1 - share / 2), near) : near;
}

auto RangeBuilder::make_stop(Proof proof, const Clusters& clusters) const -> Stop {
  const Run::InStage stage(run_, Stage::check, scaled_.problem().nodes());
  const Partition parts{scaled_.parts_by_label(clusters.partition), clusters.partition.count};
  Stop stop{{proof.lambda, std::move(proof.witness)},
            {proof.lambda, expand(clusters.centroids, parts, scaled_.problem().dimension)}};
  if (!linker_) return stop;
  stop.station.tolerances =
      checker::estimate_tolerances(scaled_.model(), range_.labels, stop.station, run_.workers());
  return stop;
}

auto RangeBuilder::stop_for(Proof proof, const Clusters& clusters) const -> std::optional<Stop> {
  if (proof.labels != range_.labels) return std::nullopt;
  const Witness& first = range_.stations[0].witness;
  const auto* on_line = std::get_if<LineWitness>(&proof.witness);
  if (!scaled_.model().multiplicative &&
      (proof.witness.index() != first.index() ||
       (on_line != nullptr && on_line->signs != std::get<LineWitness>(first).signs))) {
    return std::nullopt;
  }
  return make_stop(std::move(proof), clusters);
}

bool RangeBuilder::link(Stop& stop) {
  if (linker_) {
    const Run::InStage stage(run_, Stage::check, 0);
    std::optional<std::vector<Knot>> knots = linker_->knots(*this, stop);
    if (!knots) return false;
    std::ranges::move(*knots, std::back_inserter(range_.knots));
  }
  range_.stations.push_back(std::move(stop.station));
  last_ = std::move(stop.point);
  return true;
}

std::optional<RangeProof> RangeBuilder::finish() && {
  const Run::InStage stage(run_, Stage::check, scaled_.problem().nodes());
  for (std::vector<Station>& stations = range_.stations; !stations.empty(); stations.pop_back()) {
    std::erase_if(range_.knots,
                  [&](const Knot& knot) { return knot.lambda > stations.back().lambda; });
    if (stations.size() == 1) stations[0].tolerances.clear();
    if (checker::verify(scaled_.model(), range_, run_.workers()).accepted) return std::move(range_);
  }
  return std::nullopt;
}

}  // namespace sonclust::detail
