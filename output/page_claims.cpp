// What a page says in words: what was done, what was proved, and what was not.

#include <algorithm>
#include <cmath>
#include <functional>

#include <sonclust/names.hpp>
#include <sonclust/version.hpp>

#include "output/page_sections.hpp"
#include "output/wording.hpp"
#include "report/palette.hpp"

namespace sonclust::detail {
namespace {

constexpr std::size_t kColumnsNamed = 8;
constexpr std::size_t kMostNotices = 30;

Index proved_rows(const Clustering& result) { return std::ranges::count(result.certified, true); }

Html what_was_compared(const Subject& subject) {
  const Fit& fitted = subject.fitted;
  if (fitted.metric == Metric::precomputed) return Html("the distances between them");
  const auto columns = static_cast<std::size_t>(fitted.data_columns);
  const std::vector<Column>& named = subject.from.request.columns;
  Html text("{}", tally(fitted.data_columns, "column"));
  if (columns <= kColumnsNamed && named.size() == columns) {
    std::vector<Html> names;
    names.reserve(columns);
    for (const Column& column : named) names.push_back(Html::name(column.name));
    text.add(" ({})", Html::join(names, ", "));
  }
  if (subject.from.request.standardize) text.add(", after standardising");
  return text;
}

Html origin_of_count(const Subject& subject) {
  const Request& request = subject.from.request;
  if (request.proposed_labels)
    return Html("The clusters were proposed, and sonclust audited them.");
  if (request.clusters) return Html("The analyst asked for {}.", *request.clusters);
  const std::optional<CountChoice>& choice = subject.result().choice;
  if (!choice) return Html("Their number follows from a setting that the analyst chose.");
  std::vector<Html> others;
  others.reserve(choice->runners_up.size());
  for (const CountChoice::Count& count : choice->runners_up)
    others.emplace_back("{}", count.clusters);
  return others.empty()
             ? Html("The program chose their number.")
             : Html("The program chose their number; next best: {}.", Html::join(others, ", "));
}

Html box(const char* tone, const std::string& heading, const Html& text) {
  return Html("<div class=\"verdict {}\"><b>{}</b><p>{}</p></div>\n", tone, heading, text);
}

Html verdict_on_proof(const Clustering& result) {
  if (result.status == Status::certified) {
    return box("good", "The computation is proved",
               Html("These are exactly the clusters that the method defines for this table and "
                    "these settings. The proof is about the model, and stability is about the "
                    "data: even pure noise has proved clusters."));
  }
  const Html extent("The proof covers {} of {}.", proved_rows(result),
                    tally(std::ssize(result.labels), "row"));
  if (result.verdict == AuditVerdict::refuted) {
    return box("poor", "These clusters are proved wrong",
               Html("They are not the ones that the method defines for this table and these "
                    "settings. {}",
                    extent));
  }
  const bool was_stopped = result.status != Status::inconclusive;
  return box("poor",
             proved_rows(result) > 0 ? "The computation is proved only in part"
                                     : "The computation is not proved",
             Html("{}{} The other rows are a best guess. The proof is about the model, and "
                  "stability is about the data.",
                  was_stopped ? "The run was stopped early. " : "", extent));
}

Html verdict_on_stability(const Subject& subject) {
  const int clusters = subject.result().clusters;
  const Stability* stability = measured_stability(subject.fitted);
  if (clusters == 1) {
    return box("", "There is only one cluster",
               Html("With these settings no rows stand apart from the rest, so there is no "
                    "division whose stability could be measured."));
  }
  if (stability == nullptr) {
    return box("", "Stability was not measured",
               Html("So this page cannot say whether other rows of the same kind would give the "
                    "same clusters. {}",
                    subject.fitted.stability
                        ? Html("The run was stopped before it could find out.")
                        : Html("A run with {} would tell.", subject.option("stability", "20"))));
  }
  const int stable = count_stable(*stability);
  return box(
      stable == clusters ? "good" : "poor",
      stable == clusters ? "The clusters are stable"
      : stable == 0      ? "No cluster is stable"
                         : fmt::format("{} of the {} clusters {} stable", stable, clusters,
                                  stable == 1 ? "is" : "are"),
      Html("The clustering was repeated on a random half of the rows, {}. On average a row "
           "stayed with its cluster {} of the time.{}",
           tally(stability->refits, "time"), percent(mean_stability(*stability)),
           stable == clusters ? ""
                              : " A cluster that is not stable may be an accident of these rows."));
}

Html list_of_proved(const Subject& subject) {
  const Clustering& result = subject.result();
  Html items;
  if (result.status == Status::certified) {
    items.add(
        "<li>Every row is in the cluster that the exact solution of the model gives it, at "
        "lambda {}. No tolerance and no rounding error can have changed that.</li>\n",
        result.lambda);
  } else if (proved_rows(result) > 0) {
    items.add("<li>The clusters of {} are exactly those of the model, at lambda {}.</li>\n",
              tally(proved_rows(result), "row"), result.lambda);
  } else {
    items.add("<li>None of these clusters, at lambda {}.</li>\n", result.lambda);
  }
  if (const auto& range = result.range) {
    items.add("<li>The same clusters hold for every lambda from {} {}.</li>\n", range->from,
              std::isinf(range->to) ? "on" : fmt::format("to {}", range->to));
  }
  if (const auto shift = result.nearby_shift) {
    items.add(
        "<li>They are the exact clusters of some table whose rows are each within {} of "
        "the model's.</li>\n",
        *shift);
  }
  return items;
}

Html list_of_unproved(const Subject& subject) {
  const Fit& fitted = subject.fitted;
  Html items(
      "<li>That the clusters are real, or that {} is the right number of them.</li>\n"
      "<li>That the columns, their scales and the links between the rows suit your question. "
      "Other choices give other clusters.</li>\n",
      subject.result().clusters);
  if (!fitted.imputed.empty()) {
    items.add(
        "<li>That the values given to {} are right. The proof is about the filled "
        "table.</li>\n",
        tally(std::ssize(fitted.imputed), "missing cell"));
  }
  if (fitted.features.empty()) {
    items.add(
        "<li>That the coordinates which were computed for the rows keep their distances. "
        "The proof is about those coordinates.</li>\n");
  }
  if (fitted.is_reweighted) {
    items.add(
        "<li>That the strengths of the links are the best ones. They came from earlier "
        "stages of the run, and the proof is about the last of them.</li>\n");
  }
  if (!subject.result().groups.empty())
    items.add(
        "<li>The grouping in the output's column <code>group</code>, which is not on this "
        "page.</li>\n");
  items.add(
      "<li>Anything else on this page: the descriptions, the tree and any stability are "
      "ordinary calculations.</li>\n");
  return items;
}

Html how_to_check(const Subject& subject) {
  const std::string& commands = subject.from.check;
  return Html(
      "<p>The proof is a file, the <i>certificate</i>. Anybody can check it, without "
      "trusting the search that made it:</p>\n<pre><code>{}</code></pre>\n",
      commands.empty() ? "sonclust verify CERTIFICATE" : commands);
}

}  // namespace

Html introduction(const Subject& subject) {
  const Clustering& result = subject.result();
  Html text("<p>{} {} sorted into {} of similar rows, by {}. {}",
            tally(std::ssize(result.labels), "row"), result.labels.size() == 1 ? "was" : "were",
            tally(result.clusters, "cluster"), what_was_compared(subject),
            origin_of_count(subject));
  if (const Index strays = std::ssize(stray_clusters(result)); strays > 0) {
    text.add(" Too small to count, and marked as stray: {}, with {} in all.",
             tally(strays, "cluster"), tally(std::ranges::count(result.outliers, true), "row"));
  }
  if (const Index dropped = std::ssize(subject.from.table.dropped_rows); dropped > 0) {
    text.add(" Another {} left out.",
             dropped == 1 ? "row was" : tally(dropped, "row").append(" were"));
  }
  text.add("</p>\n");
  return text;
}

Html verdicts(const Subject& subject) {
  return Html("<div class=\"verdicts\">\n{}{}</div>\n", verdict_on_proof(subject.result()),
              verdict_on_stability(subject));
}

Html notices(const Subject& subject) {
  std::vector<Notice> all = subject.result().notices;
  all.insert(all.end(), subject.from.notices.begin(), subject.from.notices.end());
  if (all.empty()) return {};
  std::stable_partition(all.begin(), all.end(), std::mem_fn(&Notice::is_warning));
  Html items;
  for (const Notice& notice : std::span(all).first(std::min(all.size(), kMostNotices))) {
    items.add("<li><b>{}:</b> {}</li>\n", notice.is_warning ? "Warning" : "Note",
              notice.message.text(subject.from.spelling));
  }
  if (all.size() > kMostNotices) items.add("<li>And {} more.</li>\n", all.size() - kMostNotices);
  return Html("<div class=\"notices {}\"><ul>\n{}</ul></div>\n", all[0].is_warning ? "poor" : "",
              items);
}

Html what_was_proved(const Subject& subject) {
  const Fit& fitted = subject.fitted;
  return Html(
      "<h2>What was proved, and what was not</h2>\n"
      "<p>The method is convex clustering. Rows are linked, and each link pulls its two rows "
      "together, while each row is held back by its own values. Linked rows that end up in one "
      "place form a cluster. The strength of the pull is called <i>lambda</i>: a stronger pull "
      "tends to give fewer clusters. The rows, the links and lambda make up the <i>model</i>, "
      "which has exactly one solution.</p>\n"
      "<p><b>Proved:</b></p>\n<ul>\n{}</ul>\n<p><b>Not proved:</b></p>\n<ul>\n{}</ul>\n{}"
      "<p class=\"note\">Made by sonclust {}. Status: {}. Graph: {}, with {}. Metric: {}. Rows "
      "count from 0, without the header.</p>\n",
      list_of_proved(subject), list_of_unproved(subject), how_to_check(subject), version(),
      sonclust::to_string(subject.result().status), name_of(fitted.graph),
      tally(edge_count(fitted.model), "link"), name_of(fitted.metric));
}

}  // namespace sonclust::detail
