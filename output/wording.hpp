#pragma once

#include <span>
#include <string>
#include <vector>

#include <sonclust/result_files.hpp>

// The phrases that the summary, the table of the clusters and the page share.
namespace sonclust::detail {

/// Throws InputError if there is none.
const Description& description_of(const Fit& fitted);

/// Its name; or "column 3", if it has only a number.
std::string column_title(const std::string& name);

/// A whole percentage, which reads 0% or 100% only if it is exactly that.
std::string percent(double share);

/// With enough digits to tell apart values that differ by a fraction of `spread`. NaN is a dash.
std::string rounded(double value, double spread);

/// A value of a described feature: a rounded number, or a percentage for a category.
std::string feature_value_text(const Description& description, Index feature, double value);

/// Such as "high mass (5076)" or "island=Biscoe (97%)".
std::string trait_text(const Description& description, int cluster, Description::Trait trait);
/// All of the cluster's, with commas.
std::string traits_text(const Description& description, int cluster);

/// Such as "Adelie (97%), Chinstrap (3%)", or a mean. It is empty if the cluster has no value.
std::string breakdown_text(const Description::Breakdown& breakdown, int cluster,
                           std::size_t most_categories);

/// The names of the table's rows; or else a column that was left out, if it is text that differs in
/// every row. It may be empty.
std::span<const std::string> row_names(const Provenance& from);

/// The labels of at most so many of the largest clusters, in rising order.
std::vector<int> largest_clusters(const Description& description, std::size_t most);

/// What there is to say about the deciding columns beyond their shares, if anything.
std::optional<Message> remark_on_influences(const Description& description,
                                            std::span<const Column> columns);

/// Null unless some refit was finished.
const Stability* measured_stability(const Fit& fitted);
/// The mean over all rows.
double mean_stability(const Stability& stability);

enum class Firmness { unstable, doubtful, stable };
Firmness firmness_of(const Stability& stability, int cluster);
int count_stable(const Stability& stability);
/// The enumerator's own name.
std::string_view to_string(Firmness firmness);

/// A name that is taken gets the first free ending of ".1", ".2" and so on, as in pandas.
template <class IsTaken>
std::string free_name(const std::string& name, const IsTaken& is_taken) {
  std::string free = name;
  for (int k = 1; is_taken(free); ++k)
    free = std::string(name).append(".").append(std::to_string(k));
  return free;
}

}  // namespace sonclust::detail
