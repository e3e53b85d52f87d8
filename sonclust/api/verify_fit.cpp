// Ties a certificate to a request and its data. The proof itself is left to the checker.

#include <algorithm>
#include <utility>

#include <sonclust/fit.hpp>
#include <sonclust/names.hpp>

#include "base/words.hpp"
#include "certify/refuse.hpp"
#include "certify/verify.hpp"
#include "sonclust/api/count_plan.hpp"
#include "sonclust/api/prepare.hpp"
#include "sonclust/api/statements.hpp"
#include "sonclust/path/ranges.hpp"
#include "sonclust/path/sizing.hpp"

namespace sonclust {
namespace {

using namespace detail;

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

bool has_model_options(const Request& request) {
  return requested_graph(request) || !request.weights.empty() || request.standardize ||
         request.density_weights || request.impute || request.drop_incomplete ||
         request.metric != Metric::euclidean || request.reweight.value_or(false) ||
         !request.columns.empty() || !request.neighbor_lists.empty();
}

/// One verification: the request, and the model that it builds if it has data.
class Inquiry {
 public:
  Inquiry(std::optional<Data> data, const Request& request, const Requirements& required)
      : data_(std::move(data)), request_(request), required_(required) {
    if (request.proposed_labels || request.lambdas || request.max_clusters) {
      throw InputError("a certificate cannot be compared with an audit or a path");
    }
    if (!data_ && has_model_options(request))
      throw InputError("options for the model have no meaning without data");
  }

  Verification judge(const Certificate& certificate) {
    if (const auto objection = prepare(certificate))
      return conclude(checker::rejection(certificate.proof, *objection), {});
    Verdict verdict = verify(certificate, expected_);
    if (!certificate.proof.nearby_shift &&
        std::ranges::count(certificate.proof.claimed, true) == 0) {
      verdict.objection = verdict.reason = "the certificate claims no cluster";
    }
    if (!verdict.accepted) return conclude(verdict, {});
    if (const auto objection = compare_answer(certificate, request_))
      return conclude(checker::rejection(certificate.proof, *objection), {});
    return conclude(verdict, what_was_proved(certificate));
  }

  /// The certificate has only the model, and the ranges have been accepted.
  Verification judge(Certificate certificate, std::vector<ProvedRange> ranges) {
    std::ranges::stable_sort(ranges, {},
                             [](const ProvedRange& range) { return range.extent.from; });
    std::vector<const ProvedRange*> covering;
    for (const ProvedRange& range : ranges) {
      if (range.extent.covers(request_.lambda.value_or(range.extent.from)))
        covering.push_back(&range);
    }
    if (covering.empty())
      return conclude(
          checker::rejection(certificate.proof, explain_uncovered(ranges, request_.lambda)), {});

    const auto claim = [&](const ProvedRange& range) {
      certificate.proof = {request_.lambda.value_or(range.extent.from),
                           range.labels,
                           std::vector(range.clusters, true),
                           {}};
    };
    claim(*covering.front());
    std::optional<Message> objection = prepare(certificate);
    if (!objection) objection = compare(certificate.model, {}, {.model = expected_.model});
    if (objection) return conclude(checker::rejection(certificate.proof, *objection), {});
    Request any_test = request_;
    any_test.solving.test = Test::polished;
    for (const ProvedRange* range : covering) {
      claim(*range);
      objection = compare(certificate.model, range->labels, {.labels = expected_.labels});
      if (!objection) objection = compare_answer(certificate, any_test);
      if (objection) continue;
      const bool is_asked_for = request_.lambda || request_.clusters || expected_.labels;
      Verification result =
          conclude({true, certificate.proof.claimed, {}},
                   what_was_proved(certificate.model, ranges, is_asked_for ? range : nullptr));
      for (const ProvedRange& one : ranges) result.ranges.emplace_back(one.extent, one.clusters);
      return result;
    }
    const Message none("none of its {} will do; in the last, ",
                       counted(std::ssize(covering), "range"));
    return conclude(checker::rejection(certificate.proof,
                                       (covering.size() > 1 ? none : "") + objection.value()),
                    {});
  }

 private:
  /// Sets what is expected, or says why no model of the data can be the certificate's.
  std::optional<Message> prepare(const Certificate& certificate) {
    expected_.whole = required_.whole;
    if (data_) {
      Rebuilder& rebuilder = rebuilder_.emplace(certificate, *data_, request_);
      try {
        validate(certificate.model);
      } catch (const InputError& error) {
        return error.message();
      }
      if (auto objection = rebuilder.rebuild()) return objection;
      expected_.model = &rebuilder.model();
    }
    if (!required_.labels && !required_.read_labels) return std::nullopt;
    try {
      labels_ = required_.labels ? std::vector(required_.labels->begin(), required_.labels->end())
                                 : required_.read_labels(certificate.model.points.rows());
      expected_.labels = labels_ = labels_of_kept_rows(labels_, rebuilder());
    } catch (const MismatchError& error) {
      mismatch_ = error.message();
    }
    return std::nullopt;
  }

  static std::optional<Message> compare(const Model& model, std::span<const int> labels,
                                        const Expectations& expected) {
    try {
      checker::compare(model, labels, expected);
      return std::nullopt;
    } catch (const InputError& error) {
      return error.message();
    }
  }

  std::optional<Message> compare_answer(const Certificate& certificate, const Request& request) {
    if (auto objection = compare_goal(certificate, request)) return objection;
    if (mismatch_ || !required_.chosen_count) return mismatch_;
    return compare_with_chosen_count(certificate, request, rebuilder());
  }

  Verification conclude(Verdict verdict, std::vector<Message> proved) {
    Verification result{std::move(verdict), std::move(proved)};
    if (rebuilder_) {
      result.objection.renumber(rebuilder_->numbers());
      result.reason = result.objection.text();
      result.notices = rebuilder_->prepared().notices;
      if (rebuilder_->prepared().sparse_rows) result.centroid_error.reset();
    }
    if (result.accepted && rebuilder_) {
      result.graph = rebuilder_->prepared().graph;
      result.statement.push_back(rebuilder_->what_was_matched());
    }
    if (result.accepted && expected_.labels)
      result.statement.emplace_back("the labels are the certificate's partition");
    return result;
  }

  Rebuilder* rebuilder() { return rebuilder_ ? &*rebuilder_ : nullptr; }

  std::optional<Data> data_;
  const Request& request_;
  const Requirements& required_;
  std::optional<Rebuilder> rebuilder_;
  std::vector<int> labels_;
  Expectations expected_;
  std::optional<Message> mismatch_;  // Why the required labels are not of these rows.
};

}  // namespace

Verification verify_fit(const Certificate& certificate, std::optional<Data> data,
                        const Request& request, const Requirements& required) {
  return Inquiry(std::move(data), request, required).judge(certificate);
}

Verification verify_file(const std::filesystem::path& path, std::optional<Data> data,
                         const Request& request, const Requirements& required) {
  Inquiry inquiry(std::move(data), request, required);
  Workers workers(validated(request.solving).threads);
  std::vector<ProvedRange> ranges;
  std::optional<Message> objection;
  Certificate certificate = read_certificate(path, [&](const Model& model,
                                                       const RangeProof& proof) {
    if (objection) return;
    const Verdict verdict = checker::verify(model, proof, workers);
    if (verdict.accepted) {
      ranges.push_back({extent_of(proof), static_cast<int>(verdict.proved.size()), proof.labels});
    } else {
      objection = Message("range {}: {}", ranges.size(), verdict.objection);
    }
  });
  if (objection) return {checker::rejection(certificate.proof, *objection)};
  const bool has_ranges = !ranges.empty() || certificate.proof.labels.empty();
  return has_ranges ? inquiry.judge(std::move(certificate), std::move(ranges))
                    : inquiry.judge(certificate);
}

}  // namespace sonclust
