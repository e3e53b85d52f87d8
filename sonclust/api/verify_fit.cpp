// Ties a certificate to a request and its data. The proof itself is left to the checker.

#include <algorithm>
#include <utility>

#include <sonclust/fit.hpp>
#include <sonclust/names.hpp>

#include "base/words.hpp"
#include "sonclust/api/count_plan.hpp"
#include "sonclust/api/prepare.hpp"
#include "sonclust/path/sizing.hpp"

namespace sonclust {
namespace {

using namespace detail;

Verdict rejected(const Certificate& certificate, const Message& objection) {
  return {.proved = std::vector<bool>(certificate.proof.claimed.size()),
          .reason = objection.text(),
          .objection = objection};
}

/// The number of the certificate's clusters that count.
int count_proved(const Certificate& certificate, const Request& request) {
  const Partition clusters = renumbered(certificate.proof.labels);
  return Sizing::of(certificate.model, request.solving)
      .count_large_parts(clusters.labels, clusters.count);
}

std::optional<Message> compare_goal(const Certificate& certificate, const Request& request) {
  const Proof& proof = certificate.proof;
  if (request.lambda && *request.lambda != proof.lambda) {
    return Message("the certificate is for lambda {}, and not {}", proof.lambda, *request.lambda);
  }
  // Lambda 0 has one proof, whatever the test.
  if (request.solving.test == Test::published && proof.lambda > 0 &&
      !std::holds_alternative<PublishedWitness>(proof.witness)) {
    return Message("the certificate's evidence is not for the published test");
  }
  if (!request.clusters) return std::nullopt;
  if (std::ranges::count(proof.claimed, false) > 0) {
    return Message("the certificate is partial, so it does not prove the number of clusters");
  }
  const int min_size = request.solving.min_size.value_or(1);
  const int count = count_proved(certificate, request);
  if (count == *request.clusters) return std::nullopt;
  return Message("the certificate has {}{}, and not {}", counted(count, "cluster"),
                 min_size > 1 ? Message(" of at least {} rows", min_size) : "", *request.clusters);
}

Message what_was_proved(const Certificate& certificate) {
  const Proof& proof = certificate.proof;
  const Index clusters = std::ranges::count(proof.claimed, true);
  const Message model("at lambda {}, for the {} and {} in the file", proof.lambda,
                      counted(certificate.model.points.rows(), "point"),
                      counted(edge_count(certificate.model), "edge"));
  if (clusters == std::ssize(proof.claimed)) {
    return {"verified: {}, the labels are exactly the {} of the minimiser", model,
            counted(clusters, "cluster")};
  }
  const Index rows =
      std::ranges::count_if(proof.labels, [&](int label) { return proof.claimed[label]; });
  return {
      "verified in part: {}, {} of the {} labels, on {}, mark exact clusters of the minimiser; "
      "this partial certificate proves nothing about the rest",
      model, clusters, proof.claimed.size(), counted(rows, "row")};
}

/// Builds the request's model again, and compares the certificate's with it.
class Rebuilder {
 public:
  Rebuilder(const Certificate& certificate, Data& data, const Request& request)
      : certificate_(certificate),
        stored_(certificate.model),
        request_(request),
        is_sparse_(std::holds_alternative<SparseMatrix>(data)),
        preparation_(data, request, prepared_) {}

  /// Sets the model that the certificate must have, or says why its points are not the data's.
  std::optional<Message> rebuild() {
    Matrix points = preparation_.make_points();
    // Release 1.1 embedded some sparse matrices that are now made dense.
    is_embedded_ = prepared_.features.empty() ||
                   (is_sparse_ && prepared_.restore && stored_.points.cols() != points.cols());
    if (is_embedded_ && stored_.points.rows() == points.rows()) {
      if (auto objection = compare_embedding(points)) return objection;
      points = stored_.points;
    }
    const std::optional<GraphKind> graph = requested_graph(request_);
    built_ = preparation_.build(points, graph.value_or(GraphKind::knn), true);
    bool is_matched = match(built_);
    for (const GraphKind kind : {GraphKind::automatic, GraphKind::diffusion}) {
      if (graph || is_matched || built_.model.points != stored_.points) break;
      BuiltModel other = preparation_.build(points, kind, true);
      is_matched = match(other);
      if (is_matched) built_ = std::move(other);
    }
    prepared_.graph = built_.graph;
    return std::nullopt;
  }

  const Model& model() const { return reweighted_ ? *reweighted_ : built_.model; }
  /// The result of choosing the count, on the model as it was before any reweighting.
  Clustering choose() {
    CountPlan plan = plan_count(built_.model, {}, evidence_of(built_), request_.solving,
                                prepared_.is_reweighted, preparation_.workers());
    return follow_plan(built_.model, std::move(plan), request_.solving);
  }
  const Prepared& prepared() const { return prepared_; }
  std::span<const int> numbers() const { return preparation_.numbers(); }

  Message what_was_matched() const {
    Message graph = prepared_.graph == GraphKind::edges
                        ? Message("the given edges")
                        : Message("{}", Option{"graph", std::string(name_of(prepared_.graph))});
    if (built_.neighbors > 0) graph = graph + (" and " + counted(built_.neighbors, "neighbour"));
    if (prepared_.is_reweighted) graph = graph + ", reweighted by running the stages again";
    const Message tolerance(
        "; its points are an embedding of the data, and each squared distance among them is right "
        "to {:.0e} of itself plus {:.0e} of the rows' squared distances from the middle",
        kToleranceOfDistance, kToleranceOfPosition);
    return {
        "the model is the one that the data and the options give, with {}{} (building it again "
        "trusts the table reader and the neighbour search, as well as the checker)",
        graph, is_embedded_ ? tolerance : ""};
  }

 private:
  CountEvidence evidence_of(const BuiltModel& built) const {
    return {built.auto_graph, preparation_.neighbor_lists(), built.graph};
  }

  /// Whether this model is the certificate's, as it is or reweighted, as the request allows.
  bool match(const BuiltModel& built) {
    const Model& base = built.model;
    if (!request_.reweight.value_or(false) && base == stored_) return true;
    if (!may_reweight(request_) || base.points != stored_.points ||
        std::ssize(certificate_.proof.labels) != base.points.rows()) {
      return false;
    }
    const auto gives_stored = [&](std::optional<int> clusters) {
      CountPlan plan = plan_count(base, clusters, evidence_of(built), request_.solving, true,
                                  preparation_.workers());
      auto& [edges, last_resort] = plan.weights.value();
      Model model = base;
      set_edges(model, std::move(!last_resort.empty() && last_resort == stored_.edges ? last_resort
                                                                                      : edges));
      prepared_.is_reweighted = model == stored_;
      if (prepared_.is_reweighted || !reweighted_) reweighted_ = std::move(model);
      return prepared_.is_reweighted;
    };
    // A chosen count has a least size of its own, which the certificate does not record.
    return gives_stored(
               request_.clusters.value_or(std::max(count_proved(certificate_, request_), 1))) ||
           (!request_.clusters && gives_stored({}));
  }

  std::optional<Message> compare_embedding(const Matrix& points) {
    std::optional<Message> objection =
        compare_distances(stored_.points, points, preparation_.workers());
    if (!objection) return std::nullopt;
    const std::optional<Matrix> classical = preparation_.points_by_classical_scaling();
    return classical && !compare_distances(stored_.points, *classical, preparation_.workers())
               ? std::nullopt
               : objection;
  }

  const Certificate& certificate_;
  const Model& stored_;
  const Request& request_;
  bool is_sparse_;
  Prepared prepared_;
  Preparation preparation_;
  BuiltModel built_;
  std::optional<Model> reweighted_;
  bool is_embedded_ = false;
};

/// The labels of the model's rows, from those of the data's if they are that many.
std::vector<int> labels_of_kept_rows(std::span<const int> labels, const Rebuilder* rebuilder) {
  if (rebuilder == nullptr || std::ssize(labels) != rebuilder->prepared().data_rows) {
    return {labels.begin(), labels.end()};
  }
  std::vector<int> kept;
  for (const int row : rebuilder->prepared().rows) kept.push_back(labels[row]);
  return kept;
}

std::optional<Message> compare_with_chosen_count(const Certificate& certificate,
                                                 const Request& request, Rebuilder* rebuilder) {
  const Clustering chosen = rebuilder != nullptr
                                ? rebuilder->choose()
                                : choose_clusters(certificate.model, request.solving);
  if (chosen.status == Status::certified &&
      chosen.labels == renumbered(certificate.proof.labels).labels) {
    return std::nullopt;
  }
  return Message("choosing the count gives another partition, of {} ({})",
                 counted(chosen.clusters, "cluster"), to_string(chosen.status));
}

Verdict check(const Certificate& certificate, Rebuilder* rebuilder, const Request& request,
              const Requirements& required) {
  Expectations expected{.whole = required.whole};
  if (rebuilder != nullptr) {
    try {
      validate(certificate.model);
    } catch (const InputError& error) {
      return rejected(certificate, error.message());
    }
    if (const auto objection = rebuilder->rebuild()) return rejected(certificate, *objection);
    expected.model = &rebuilder->model();
  }
  std::vector<int> labels;
  if (required.labels) expected.labels = labels = labels_of_kept_rows(*required.labels, rebuilder);
  Verdict verdict = verify(certificate, expected);
  if (!verdict.accepted) return verdict;
  std::optional<Message> objection = compare_goal(certificate, request);
  if (!objection && required.chosen_count)
    objection = compare_with_chosen_count(certificate, request, rebuilder);
  return objection ? rejected(certificate, *objection) : verdict;
}

}  // namespace

Verification verify_fit(const Certificate& certificate, std::optional<Data> data,
                        const Request& request, const Requirements& required) {
  if (request.proposed_labels || request.lambdas || request.max_clusters) {
    throw InputError("a certificate cannot be compared with an audit or a path");
  }
  if (!data && (requested_graph(request) || !request.weights.empty() || request.standardize ||
                request.density_weights || request.impute || request.drop_incomplete ||
                request.metric != Metric::euclidean || request.reweight.value_or(false) ||
                !request.columns.empty() || !request.neighbor_lists.empty())) {
    throw InputError("options for the model have no meaning without data");
  }
  std::optional<Rebuilder> rebuilder;
  if (data) rebuilder.emplace(certificate, *data, request);
  Verification result{check(certificate, rebuilder ? &*rebuilder : nullptr, request, required)};
  if (result.accepted) result.statement.push_back(what_was_proved(certificate));
  if (rebuilder) {
    result.objection.renumber(rebuilder->numbers());
    result.reason = result.objection.text();
    result.notices = rebuilder->prepared().notices;
    if (rebuilder->prepared().sparse_rows) result.centroid_error.reset();
  }
  if (result.accepted && rebuilder) {
    result.graph = rebuilder->prepared().graph;
    result.statement.push_back(rebuilder->what_was_matched());
  }
  if (result.accepted && required.labels) {
    result.statement.emplace_back("the labels are the certificate's partition");
  }
  return result;
}

}  // namespace sonclust
