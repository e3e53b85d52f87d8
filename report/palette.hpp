#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <sonclust/matrix.hpp>

#include "base/words.hpp"
#include "report/svg.hpp"

namespace sonclust::detail {

/// The colours of a partition. The largest clusters get their own and a place in the legend; the
/// others share paler ones, and single rows among them are grey.
class Palette {
 public:
  static constexpr int kNamed = 12;
  static constexpr std::string_view kTrunk = "#3e4c59";  ///< For what joins several clusters.

  /// The labels count from 0, and must outlive the palette.
  explicit Palette(std::span<const int> labels);

  std::string_view of_cluster(int cluster) const { return colors_[cluster]; }
  std::string_view of_row(Index row) const { return colors_[labels_[row]]; }
  int size_of_cluster_of(Index row) const { return sizes_[labels_[row]]; }
  /// The clusters in the legend.
  std::span<const int> named() const { return named_; }
  /// The share of the rows that are in them.
  double named_share() const;

  /// Lists the clusters downwards from `at`, and returns where a further entry would go.
  Pixel draw_legend(Svg& svg, Pixel at, std::string_view heading) const;

 private:
  std::span<const int> labels_;
  std::vector<int> sizes_;
  std::vector<int> named_;
  std::vector<std::string_view> colors_;
};

/// Writes the text of a legend's entry whose mark is centred on `at`, and moves `at` to the next.
void caption_entry(Svg& svg, Pixel& at, std::string_view text);

/// For a picture, where the digits are in groups.
inline std::string tally(Index count, std::string_view noun) { return counted(count, noun, ","); }

}  // namespace sonclust::detail
