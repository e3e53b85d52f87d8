// Checks on an embedding, whatever it came from.

#include "sonclust/model/embedding.hpp"

#include <algorithm>
#include <cmath>

#include "base/table_summary.hpp"
#include "base/words.hpp"
#include "sonclust/model/all_distances.hpp"
#include "sonclust/model/point_set.hpp"

namespace sonclust::detail {

std::optional<Notice> find_collapsed_rows(const Matrix& points,
                                          const std::function<bool(int, int)>& are_equal) {
  const std::vector<int> first = first_identical_rows(points);
  for (int row = 0; row < points.rows(); ++row) {
    if (first[row] == row || are_equal(first[row], row)) continue;
    return Notice("collapsed_rows",
                  Message("rows {} and {} differ in the data, but have the same coordinates in "
                          "the model, so no lambda parts them",
                          Row{first[row]}, Row{row}));
  }
  return std::nullopt;
}

std::optional<Message> compare_distances(const Matrix& stored, const Matrix& points,
                                         Workers& workers) {
  const AllDistances ours(points);
  const AllDistances theirs(stored, ours.exponent());
  const double typical = median_of({ours.squares().begin(), ours.squares().end()});
  const auto position = [&](Index i, Index j) {
    return std::max(ours.squares()[i], typical) + std::max(ours.squares()[j], typical);
  };
  const auto objection = [&](Index i, Index j, double in_certificate, double in_data) {
    return Message("rows {} and {} are {:.9g} apart in the certificate, but {:.9g} in the data",
                   Row{i}, Row{j}, std::ldexp(std::sqrt(in_certificate), ours.exponent()),
                   std::ldexp(std::sqrt(in_data), ours.exponent()));
  };
  // Rows with the same coordinates are one cluster at every lambda, so they must be far nearer.
  const std::vector<int> first = first_identical_rows(stored);
  for (int row = 0; row < stored.rows(); ++row) {
    const double squared = squared_distance(ours.points().row(first[row]).data(),
                                            ours.points().row(row).data(), points.cols());
    if (squared > kToleranceOfPosition * kToleranceOfPosition * position(first[row], row)) {
      return objection(first[row], row, 0, squared);
    }
  }
  const Index block = ours.queries_in_task();
  std::vector<std::optional<Message>> found(points.rows() / block + 1);
  for_each_block(workers, points.rows(), block, [&](Index start, Index end) {
    const Matrix in_data = ours.from(start, end);
    const Matrix in_certificate = theirs.from(start, end);
    for (Index k = 0; k < end - start; ++k) {
      for (Index j = start + k + 1; j < points.rows(); ++j) {
        const double allowed =
            kToleranceOfDistance * in_data(k, j) + kToleranceOfPosition * position(start + k, j);
        if (std::abs(in_certificate(k, j) - in_data(k, j)) <= allowed) continue;
        found[start / block] = objection(start + k, j, in_certificate(k, j), in_data(k, j));
        return;
      }
    }
  });
  const auto earliest =
      std::ranges::find_if(found, [](const auto& one) { return one.has_value(); });
  return earliest == found.end() ? std::nullopt : *earliest;
}

}  // namespace sonclust::detail
