#include "sonclust/api/describe.hpp"

#include <utility>

#include "sonclust/api/last_bit.hpp"
#include "sonclust/api/reasons.hpp"
#include "sonclust/model/doubts.hpp"
#include "sonclust/path/sizing.hpp"

namespace sonclust::detail {

Clustering describe(Level level, const Clusterer& clusterer, Purpose purpose) {
  const Model& model = clusterer.scaled().model();
  const Run& run = clusterer.run();
  Clustering& result = level.clustering;
  result.outliers = find_outliers(result, model, run.options);
  if (result.status != Status::certified) {
    add_notice(result, {"not_certified", explain(level, run.options)});
    const bool was_stopped = result.limit && result.limit != Status::iteration_limit;
    const std::vector<Notice> huge =
        was_stopped ? std::vector<Notice>() : find_huge_cells(model.points);
    if (!huge.empty()) {
      add_to_reason(result, Message("in row {}, feature {}, a huge cell may be the cause; if it "
                                    "stands for a gap, mark it as missing",
                                    Message::Row{huge[0].rows[0]}, huge[0].column.value()));
    }
  } else if (purpose == Purpose::result) {
    if (auto warning = warn_of_last_bit(model, result, level.fragile))
      add_notice(result, std::move(*warning));
  }
  return std::move(result);
}

void add_to_reason(Clustering& result, const Message& clause) {
  Notice& reason = result.notices.front();
  reason = {reason.code, Message("{}; {}", reason.message, clause)};
  renumber_notices(result, {});
}

std::vector<bool> find_outliers(const Clustering& clustering, const Model& model,
                                const ClusterOptions& options) {
  return options.min_size ? Sizing::of(model, options).outliers(clustering) : std::vector<bool>();
}

}  // namespace sonclust::detail
