// Each result is the base of an object that owns what its pointers point to.

#include <deque>
#include <limits>
#include <utility>

#include <sonclust/names.hpp>
#include <sonclust/result_files.hpp>
#include <sonclust/tree.hpp>

#include "boundary.hpp"
#include "requests.hpp"

namespace sonclust::capi {
namespace {

static_assert(SONCLUST_INTERRUPTED == static_cast<int>(Status::interrupted));

constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

/// Its items stay where they are, and so may point into themselves.
template <class Owner, class Shown>
class PointerList {
 public:
  template <class... Arguments>
  void add(Arguments&&... arguments) {
    pointers_.push_back(&items_.emplace_back(std::forward<Arguments>(arguments)...));
  }
  const Shown* const* data() const { return pointers_.data(); }
  int size() const { return static_cast<int>(pointers_.size()); }

 private:
  std::deque<Owner> items_;
  std::vector<const Shown*> pointers_;
};

class OwnedNotice : public sonclust_notice {
 public:
  explicit OwnedNotice(const Notice& notice)
      : sonclust_notice{},
        code_(notice.code),
        text_(notice.message.text(field_spelling())),
        rows_(notice.rows) {
    size = sizeof(sonclust_notice);
    code = code_.c_str();
    text = text_.c_str();
    row_count = std::ssize(rows_);
    rows = rows_.data();
    is_warning = notice.is_warning ? 1 : 0;
  }

 private:
  std::string code_;
  std::string text_;
  std::vector<Index> rows_;
};

using Notices = PointerList<OwnedNotice, sonclust_notice>;

/// Spreads values of the model's rows over those of the data. Null if there are none.
template <class Value, class Values>
const Value* spread(const Values& values, const Prepared& prepared, Value otherwise,
                    std::vector<Value>& kept) {
  if (values.empty()) return nullptr;
  kept.assign(prepared.data_rows, otherwise);
  for (Index k = 0; const int row : prepared.rows) kept[row] = values[k++];
  return kept.data();
}

class OwnedClustering : public sonclust_clustering {
 public:
  OwnedClustering(Clustering level, const Prepared& prepared, std::span<const Notice> all)
      : sonclust_clustering{},
        centroids_(prepared.restore ? prepared.restore(level.centroids)
                                    : std::move(level.centroids)) {
    size = sizeof(sonclust_clustering);
    status = static_cast<int>(level.status);
    status_name = to_string(level.status).data();
    clusters = level.clusters;
    lambda = level.lambda;
    rows = prepared.data_rows;
    labels = spread(level.labels, prepared, -1, labels_);
    groups = spread(level.groups, prepared, -1, groups_);
    certified = spread<unsigned char>(level.certified, prepared, 0, certified_);
    outliers = spread<unsigned char>(level.outliers, prepared, 0, outliers_);
    features = centroids_.cols();
    centroids = centroids_.values().data();
    centroid_error = level.centroid_error.value_or(kNone);
    objective = level.objective;
    range_from = level.range ? level.range->from : kNone;
    range_to = level.range ? level.range->to : kNone;
    graph = name_of(prepared.graph).data();
    route = to_string(level.route).data();
    method = level.method.data();
    iterations = level.iterations;
    for (const Notice& notice : all) notices_.add(notice);
    notices = notices_.data();
    notice_count = notices_.size();
  }

 private:
  Matrix centroids_;
  std::vector<int> labels_;
  std::vector<int> groups_;
  std::vector<unsigned char> certified_;
  std::vector<unsigned char> outliers_;
  Notices notices_;
};

class OwnedPath : public sonclust_path {
 public:
  explicit OwnedPath(PathFit fitted) : sonclust_path{} {
    if (fitted.is_complete) tree_ = make_tree(fitted.model, fitted.path);
    for (const Notice& notice : fitted.notices) notices_.add(notice);
    if (!tree_.warning.empty()) notices_.add(Notice("inexact_tree", tree_.warning));
    for (Clustering& level : fitted.path.levels) {
      const std::vector<Notice> own = std::move(level.notices);
      levels_.add(std::move(level), fitted, own);
    }
    size = sizeof(sonclust_path);
    status = static_cast<int>(fitted.path.status);
    status_name = to_string(fitted.path.status).data();
    levels = levels_.data();
    level_count = levels_.size();
    linkage = tree_.linkage.values().data();
    linkage_rows = tree_.linkage.rows();
    notices = notices_.data();
    notice_count = notices_.size();
  }

 private:
  Tree tree_;
  PointerList<OwnedClustering, sonclust_clustering> levels_;
  Notices notices_;
};

class OwnedVerdict : public sonclust_verdict {
 public:
  explicit OwnedVerdict(const Verification& verdict)
      : sonclust_verdict{}, text_(verdict.objection.text(field_spelling())) {
    for (const Message& sentence : verdict.statement) {
      text_.append(text_.empty() ? "" : "\n").append(sentence.text(field_spelling()));
    }
    size = sizeof(sonclust_verdict);
    text = text_.c_str();
    accepted = verdict.accepted ? 1 : 0;
  }

 private:
  std::string text_;
};

Data take_data(Inputs& inputs) {
  if (!inputs.data) throw InputError("data is NULL");
  return std::move(*inputs.data);
}

void write_files(Outputs& outputs, Prepared& prepared) {
  if (auto notice = keep_writable(outputs, prepared))
    prepared.notices.push_back(std::move(*notice));
  outputs.write();
}

}  // namespace
}  // namespace sonclust::capi

using namespace sonclust;
using namespace sonclust::capi;

sonclust_code sonclust_fit(const sonclust_data* data, const sonclust_request* request,
                           sonclust_clustering** clustering) {
  return guarded(clustering, [&] {
    Inputs inputs(data, request);
    const Provenance unused;
    Fit fitted;
    Outputs outputs({});
    add_files(outputs, {.certificate = inputs.certificate}, unused, fitted);
    fitted = fit(take_data(inputs), inputs.request);
    write_files(outputs, fitted);
    return new OwnedClustering(std::move(fitted.clustering), fitted, fitted.notices);
  });
}

sonclust_code sonclust_fit_path(const sonclust_data* data, const sonclust_request* request,
                                sonclust_path** path) {
  return guarded(path, [&] {
    Inputs inputs(data, request);
    PathFit fitted;
    Outputs outputs({});
    inputs.request.on_range = add_certificate(outputs, inputs.certificate, fitted);
    fitted = fit_path(take_data(inputs), inputs.request);
    write_files(outputs, fitted);
    return new OwnedPath(std::move(fitted));
  });
}

sonclust_code sonclust_verify(const char* certificate, const sonclust_data* data,
                              const sonclust_request* request,
                              const sonclust_requirements* requirements,
                              sonclust_verdict** verdict) {
  return guarded(verdict, [&] {
    Inputs inputs(data, request);
    const auto given = read_struct(requirements, "requirements");
    Requirements needed{.whole = given.whole != 0, .chosen_count = given.chosen_count != 0};
    if (given.labels != nullptr || given.label_count != 0) {
      needed.labels = view(given.labels, given.label_count, "labels");
    }
    return new OwnedVerdict(verify_file(&required(certificate, "certificate"),
                                        std::move(inputs.data), inputs.request, needed));
  });
}

void sonclust_clustering_free(sonclust_clustering* clustering) {
  delete static_cast<OwnedClustering*>(clustering);
}

void sonclust_path_free(sonclust_path* path) { delete static_cast<OwnedPath*>(path); }

void sonclust_verdict_free(sonclust_verdict* verdict) {
  delete static_cast<OwnedVerdict*>(verdict);
}
