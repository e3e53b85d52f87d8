#pragma once

#include <optional>
#include <vector>

#include <sonclust/certificate.hpp>
#include <sonclust/model.hpp>

// The quantities in Jiang and Vavasis's proof that their test ends after finitely many iterations.
// They are for study: all is in plain double, and nothing here certifies anything. Each function
// throws InputError on a model that is not multiplicative, or on arguments that do not fit it.
namespace sonclust {

/// A feasible pair of the cone program and its dual:
///
///     minimise  sum_i r_i s_i + lambda sum_{i<j} r_i r_j t_ij
///     maximise  sum_i r_i (a_i . beta_i + gamma_i)
///
///     edge ij:  (t, y)     and  (lambda, delta),           y = x_i - x_j
///     point i:  (s, z, u)  and  (1 - gamma, beta, gamma),  z = x_i - a_i,  u = s - 1
///
/// Each of the four lies in a second-order cone, and beta_i = -sum_j r_j delta_ij, where
/// delta_ji = -delta_ij. Edges are in the model's order.
struct ConePair {
  double lambda = 0;
  Matrix x;

  std::vector<double> t;
  Matrix y;
  Matrix delta;

  std::vector<double> s;
  Matrix z;
  std::vector<double> u;
  Matrix beta;
  std::vector<double> gamma;
};

/// A number for each cone.
struct PerCone {
  std::vector<double> edges;
  std::vector<double> points;
};

/// The Jordan product of each cone's primal and dual vectors. All vanish exactly at an optimum.
struct Complementarity {
  /// t lambda + y . delta for an edge, and s (1 - gamma) + z . beta + u gamma for a point.
  PerCone products;
  Matrix edge_residuals;   ///< t delta + lambda y.
  Matrix point_residuals;  ///< s (beta, gamma) + (1 - gamma) (z, u): one column more than x has.
  double gap = 0;          ///< The sum of the products, under the weights r_i r_j and r_i.
};

/// Shrinks each delta onto the ball of radius lambda, and completes the pair with the best values
/// of the other variables. Its gap is then the clustering problem's own gap at (x, delta).
ConePair round_to_feasible(const Model& model, double lambda, const PrimalDual& point);

Complementarity complementarity(const Model& model, const ConePair& pair);

/// Bounds on the lengths of the edge and point residuals of any feasible pair with this gap g. With
/// R = sum r, I = sum_l r_l |a_l - mean|^2 and P = lambda sum_l r_l (R - r_l) |a_l|, they are
///
///     edge ij:  sqrt((I + 2 g) g) / (r_i r_j)
///     point i:  sqrt((1 + (I + 2 g) / r_i) (1/2 + (P + g) / r_i) g / r_i)
///
/// The published bounds lack one division by the weight under each root, and fail for light points.
PerCone residual_bounds(const Model& model, double lambda, double gap);

/// How far inside each cone the sum of its primal and dual vectors lies: t + lambda - |y + delta|,
/// and s + 1 - gamma - |(z + beta, u + gamma)|. An optimal pair is strictly complementary if all
/// are positive.
PerCone strict_complementarity_margins(const Model& model, const ConePair& pair);

/// A strictly complementary optimal pair. Inside the clusters its multipliers are those of a
/// smaller lambda with the same clusters. It is empty if no such lambda is proved, or if this one
/// is not: so at a fusion value, where no such pair exists. Lambda must be positive.
std::optional<ConePair> strictly_complementary_solution(const Model& model, double lambda);

}  // namespace sonclust
