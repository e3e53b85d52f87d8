#pragma once

#include <vector>

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// A test of a proof that has no size in it.
///
/// A small residual rules out only the points up to some size, and through a square or a power a
/// solution can lie far beyond any size that the data suggest. This test asks whether, once the
/// entries that are fading away are set to 0, each equation of the proof holds to some share of its
/// own terms. The proof is then exact for coefficients that differ from the user's by no more than
/// that share.
class TermwiseProof {
 public:
  explicit TermwiseProof(const ProgramData& data) : data_(data) {}

  void make_room() {
    cleared_.make_room_for(data_);
    sums_.reserve(data_.rows());
  }

  /// For z as a proof of infeasibility, or else for (x, s) as a ray.
  bool holds(const UserPoint& point, bool is_ray, double share);
  /// The last point, with those entries at 0.
  const UserPoint& cleared() const { return cleared_; }

 private:
  struct Sum {
    void add(double term);
    bool vanishes(double share) const;

    double value = 0;
    double terms = 0;
  };

  bool clear_failing_columns(const SparseColumns& matrix, std::vector<double>& vector) const;
  bool clear_failing_rows();
  bool clear_more(bool is_ray);

  const ProgramData& data_;
  UserPoint cleared_;
  std::vector<Sum> sums_;  // For each row.
  double share_ = 0;
};

}  // namespace sonclust::detail::general
