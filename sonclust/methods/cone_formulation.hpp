#pragma once

#include <vector>

#include <sonclust/framework.hpp>

#include "sonclust/graph/problem.hpp"
#include "sonclust/linear/stiffness_system.hpp"

namespace sonclust::detail {

/// Sum-of-norms clustering as a second-order cone program, with every iterate feasible:
///
///     minimise  sum_i r_i s_i + lambda sum_e w_e t_e
///     edge e:   X = (t, y),         S = (lambda, delta),           y = x_from - x_to
///     point i:  X = (s, z, s - 1),  S = (1 - gamma, beta, gamma),  z = x_i - a_i
///
/// The one dual equation is r_i beta_i + flow_i(delta) = 0. The central path has the same X . S in
/// every cone, and mu is their mean under the weights w and r.
template <class Scalar>
class ConeFormulation final : public Formulation {
 public:
  /// Starts from x = a, delta = 0. Some edge must join two different points. The problem must
  /// outlive the formulation. Throws InputError if the variables would not fit in memory.
  ConeFormulation(const Problem& problem, Resources& resources,
                  LinearSolver solver = LinearSolver::automatic);

  bool factorize() override;
  bool solve_newton(double sigma) override;
  bool solve_correction(double sigma) override;
  void probe(std::span<const Step> steps, std::span<Position> positions) override;
  double distance_from_path(Step step) override;
  double step_to_boundary(Step step) override;
  void move(Step step) override;

  /// The current point in the problem's own units, without a partition.
  Solution solution() const;
  /// The gap of the cone program at this mu, in the problem's own units.
  double gap_at(double mu) const;
  /// For each edge, t / (lambda - |delta|): it falls like mu where the ends fuse, and else rises.
  std::vector<float> openness();

  const Cones<Scalar>& edges() const { return edges_; }
  const Cones<Scalar>& points() const { return points_; }

 private:
  void start();
  bool solve(Aim aim);
  double residual_size() const;
  /// Calls pass(kernels, cones, slice, k) for every slice of both families, each with its own k.
  template <class Pass>
  void over_all_cones(const Pass& pass);

  const Problem& problem_;
  StiffnessSystem<Scalar> system_;
  Sweep<Scalar> point_sweep_;
  Cones<Scalar> edges_;
  Cones<Scalar> points_;
  Tiles<Scalar> ratios_;
  std::vector<Scalar> diagonal_;
  std::vector<Scalar> residual_;
  std::vector<Scalar> dx_;
  double unit_ = 1;          // Of length, in the problem's terms.
  double total_weight_ = 0;  // Of the points; the edges are given the same.
  double lambda_ = 0;
  double mu_ = 0;  // At the last factorisation.
};

}  // namespace sonclust::detail
