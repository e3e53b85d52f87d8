#pragma once

#include <string>
#include <vector>

#include <sonclust/matrix.hpp>

// What the clusters of a fit are like, and how far they depend on the rows that happen to be in the
// data. None of this is proved.
namespace sonclust {

/// A column that takes no part in the clustering, but is to be described with it.
struct OtherColumn {
  std::string name;
  std::vector<double> cells;  ///< One for each row of the data. NaN is a gap.
  /// Empty for numbers; or the names of the categories 0, 1, 2 and so on, which the cells hold.
  std::vector<std::string> categories = {};
};

/// The means and standard deviations of some columns, by the request's point weights. A gap does
/// not count, even if it was imputed, and NaN stands for what too few values leave undefined.
struct Moments {
  Matrix means;  ///< A row for each cluster, and a column for each column.
  Matrix spreads;
  std::vector<double> overall_means;
  std::vector<double> overall_spreads;
  /// For each column, the share of its variance that lies between the clusters.
  std::vector<double> explained;
};

struct Description {
  /// A feature that sets a cluster apart.
  struct Trait {
    Index feature = 0;
    /// The cluster's mean less that of all other rows, in standard deviations of the whole feature.
    double contrast = 0;
  };

  struct Profile {
    int size = 0;
    double weight = 0;          ///< The sum of the request's point weights.
    std::vector<Trait> traits;  ///< A few, strongest first, and at most one for a column.
    /// A few rows of the model, those nearest to the cluster's mean there, nearest first.
    std::vector<int> typical_rows;
  };

  /// How much a column has to do with the partition.
  struct Influence {
    std::string column;
    /// Its share of the sum of squares between the clusters, in the units of the model.
    double share = 0;
    double explained = 0;  ///< As in Moments, over all its features.
    bool is_categorical = false;
  };

  /// How an OtherColumn falls across the clusters.
  struct Breakdown {
    struct Share {
      std::string category;
      double share = 0;  ///< Of the cluster's rows that have a value.
    };

    std::string column;
    double explained = 0;  ///< As in an Influence.
    /// For a column of numbers: each cluster's mean. Whole numbers with few values are categories.
    std::vector<double> means = {};
    /// For a column of categories: the commonest few in each cluster, commonest first.
    std::vector<std::vector<Share>> commonest = {};
  };

  /// Those of the fit; or the columns of wide sparse data that differ most between the clusters.
  /// There are none if the data holds distances.
  std::vector<std::string> features;
  std::vector<bool> is_indicator;  ///< For each of those: is it 1 for a category, and otherwise 0?
  /// Those features in the units of the data, for each row of the model, with NaN in each gap. It
  /// is empty if they are just the model's points.
  Matrix values;
  Moments moments;                    ///< Of those values.
  std::vector<Profile> clusters;      ///< By label.
  std::vector<Influence> influences;  ///< The largest share first. Empty if no means differ.
  /// The share of the model's whole sum of squares that lies between the clusters.
  double explained = 0;
  /// The best explained first. A column of categories in which most rows differ has none.
  std::vector<Breakdown> others;
};

/// What refits on random halves of the rows make of the clusters. A row outside the half goes with
/// a near row inside it. With no refits, each number is NaN.
struct Stability {
  int refits = 0;  ///< Fewer than were asked for, if a limit came first.
  /// For each row of the model, the share of the refits that find its cluster again, with the row
  /// in it. The two must share four fifths of the rows of each, and so must the rest.
  std::vector<double> rows = {};
  std::vector<double> clusters = {};  ///< For each cluster, the mean of that over its rows.
  /// For each cluster, the mean of its Jaccard index with the most similar cluster of a refit.
  std::vector<double> jaccard = {};
  double seconds = 0;
};

}  // namespace sonclust
