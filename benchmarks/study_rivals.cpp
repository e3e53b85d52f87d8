#include "benchmarks/study_rivals.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include <Eigen/Core>

#include <sonclust/error.hpp>

namespace study {
namespace {

using sonclust::Edge;
using sonclust::Index;
using sonclust::Model;
using sonclust::PrimalDual;
using Rows = Eigen::ArrayXXd;  // A row for each point, or for each edge.
using Scalars = Eigen::ArrayXd;

Scalars dots(const Rows& u, const Rows& v) {
  Scalars sums = Scalars::Zero(u.rows());
  for (Index k = 0; k < u.cols(); ++k) sums += u.col(k) * v.col(k);
  return sums;
}

Scalars lengths(const Rows& u) { return dots(u, u).sqrt(); }

/// The problem on the copies: minimise 1/2 sum r |x - a|^2 + sum pairs * radius * |x_i - x_j|.
/// Each of an edge's pairs of copies has the same multiplier z, with |z| <= radius.
struct Network {
  Network(const Model& model, double lambda_)
      : a(model.points.rows(), model.points.cols()),
        r(Scalars::Map(model.weights.data(), a.rows())),
        edges(model.edges),
        lambda(lambda_) {
    if (!model.merged_into.empty()) throw sonclust::InputError("a rival takes no merged rows");
    for (int i = 0; i < a.rows(); ++i) {
      for (Index k = 0; k < a.cols(); ++k) a(i, k) = model.points(i, k);
      for (int j = i + 1; model.multiplicative && j < a.rows(); ++j) {
        edges.push_back({i, j, r[i] * r[j]});
      }
    }
    pairs = radius = Scalars(edges.size());
    for (Index e = 0; const auto [i, j, weight] : edges) {
      pairs[e] = r[i] * r[j];
      radius[e] = lambda * weight / pairs[e];
      ++e;
    }
  }

  /// B x, which is x_i - x_j on each edge.
  Rows differences(const Rows& x) const {
    Rows y(edges.size(), x.cols());
    for (Index k = 0; k < x.cols(); ++k) {
      for (Index e = 0; const Edge& edge : edges) y(e++, k) = x(edge.i, k) - x(edge.j, k);
    }
    return y;
  }

  /// B' z, which is the sum of the multipliers at one copy of each point.
  Rows flows(const Rows& z) const {
    Rows sums = Rows::Zero(a.rows(), a.cols());
    for (Index k = 0; k < z.cols(); ++k) {
      for (Index e = 0; const Edge& edge : edges) {
        sums(edge.i, k) += r[edge.j] * z(e, k);
        sums(edge.j, k) -= r[edge.i] * z(e++, k);
      }
    }
    return sums;
  }

  Rows projected(const Rows& z) const { return z.colwise() * (radius / lengths(z).max(radius)); }
  double inner(const Rows& u, const Rows& v) const { return (r * dots(u, v)).sum(); }
  Rows no_multipliers() const { return Rows::Zero(std::ssize(edges), a.cols()); }
  PrimalDual point(const Rows& x, const Rows& z) const {
    return {x, Rows(z.colwise() * (lambda / radius)), {}, {}};
  }

  Rows a;
  Scalars r;
  std::vector<Edge> edges;
  double lambda;
  Scalars pairs;
  Scalars radius;
};

class Ama : public Rival {
 public:
  Ama(Network network, bool accelerated)
      : net_(std::move(network)),
        accelerated_(accelerated),
        nu_((accelerated ? 1 : 1.9999) / laplacian_bound()),
        z_(net_.no_multipliers()),
        ahead_(z_) {}

  int step() override {
    Rows next = net_.projected(ahead_ - nu_ * net_.differences(net_.a + net_.flows(ahead_)));
    const double momentum = accelerated_ ? steps_ / (steps_ + 3.0) : 0;
    ahead_ = next + momentum * (next - z_);
    z_ = std::move(next);
    ++steps_;
    return 1;
  }

  PrimalDual point() const override { return net_.point(net_.a + net_.flows(z_), z_); }

 private:
  /// Anderson and Morley's bounds on the largest eigenvalue of B'B.
  double laplacian_bound() const {
    Scalars degrees = Scalars::Zero(net_.r.size());
    for (const Edge& edge : net_.edges) {
      degrees[edge.i] += net_.r[edge.j];
      degrees[edge.j] += net_.r[edge.i];
    }
    double bound = 0;
    for (const Edge& edge : net_.edges) bound = std::max(bound, degrees[edge.i] + degrees[edge.j]);
    return std::min(bound, net_.r.sum());
  }

  Network net_;
  bool accelerated_;
  double nu_;
  Rows z_;
  Rows ahead_;  // Nesterov's extrapolation of z_.
  int steps_ = 0;
};

/// With u = z - sigma B x, an iteration minimises the augmented Lagrangian
///
///     phi(x) = 1/2 |x - a|^2 + sum huber(|u|) / sigma,
///
/// whose gradient is x - a - B' projected(u), and then sets z = projected(u).
class Ssnal : public Rival {
 public:
  explicit Ssnal(Network network)
      : net_(std::move(network)), x_(net_.a), z_(net_.no_multipliers()) {}

  int step() override {
    passes_ = 0;
    for (int newton = 0;; ++newton) {
      const Rows u = z_ - sigma_ * net_.differences(x_);
      Rows next = net_.projected(u);
      const Rows gradient = x_ - net_.a - net_.flows(next);
      ++passes_;
      const double size = std::sqrt(net_.inner(gradient, gradient));
      if (rounds_ == 0 && newton == 0) first_size_ = size;
      // The authors' criterion (A), which asks only that the tolerances have a finite sum.
      const double tolerance =
          first_size_ * std::pow(kToleranceRatio, rounds_ + 1) / std::sqrt(sigma_);
      if (size <= std::max(tolerance, kRounding * first_size_) || newton == kMostNewtonSteps ||
          !descend(u, gradient, size * std::min(0.1, std::sqrt(size / first_size_)))) {
        z_ = std::move(next);
        break;
      }
    }
    ++rounds_;
    if (rounds_ % (rounds_ < 10 ? 2 : 3) == 0) sigma_ = std::min(5 * sigma_, kLargestSigma);
    return passes_;
  }

  PrimalDual point() const override { return net_.point(x_, z_); }

 private:
  static constexpr double kToleranceRatio = 0.3;
  static constexpr double kRounding = 1e-15;
  static constexpr double kLargestSigma = 1e5;
  static constexpr int kMostNewtonSteps = 30;
  static constexpr int kMostConjugateSteps = 300;

  /// A Newton step with Armijo's backtracking. False if no step lowers phi.
  bool descend(const Rows& u, const Rows& gradient, double tolerance) {
    const Rows direction = newton_direction(u, gradient, tolerance);
    const Rows du = -sigma_ * net_.differences(direction);
    const double slope = net_.inner(gradient, direction);
    for (int halvings = 0; halvings < 30; ++halvings) {
      const double t = std::ldexp(1, -halvings);
      ++passes_;
      if (change_of_phi(t * direction, u, t * du) < 1e-4 * t * slope) {
        x_ += t * direction;
        return true;
      }
    }
    return false;
  }

  /// Conjugate gradients on (I + sigma B' J B) d = -gradient. The generalised Jacobian J of the
  /// projection is I inside the ball, and (radius / |u|) (I - u u' / |u|^2) outside.
  Rows newton_direction(const Rows& u, const Rows& gradient, double tolerance) {
    const Scalars length = lengths(u).max(net_.radius);
    const Scalars across = sigma_ * net_.radius / length;
    const Rows normal = u.colwise() * (length > net_.radius).select(1 / length, 0);
    Rows solution = Rows::Zero(x_.rows(), x_.cols());
    Rows residual = -gradient;
    Rows direction = residual;
    double squared = net_.inner(residual, residual);
    for (int k = 0; k < kMostConjugateSteps && squared > tolerance * tolerance; ++k, ++passes_) {
      Rows y = net_.differences(direction);
      y = (y - normal.colwise() * dots(normal, y)).colwise() * across;
      const Rows product = direction + net_.flows(y);
      const double alpha = squared / net_.inner(direction, product);
      solution += alpha * direction;
      residual -= alpha * product;
      const double before = std::exchange(squared, net_.inner(residual, residual));
      direction = residual + squared / before * direction;
    }
    return solution;
  }

  /// It is summed from differences, since subtracting two values of phi would end the line search
  /// at half the digits. Huber's function is s^2 / 2 up to the radius, and then goes on straight.
  double change_of_phi(const Rows& dx, const Rows& u, const Rows& du) const {
    const Scalars before = lengths(u);
    const Scalars after = lengths(u + du);
    const Scalars of_squares = dots(du, 2 * u + du);
    const auto excess = [&](const Scalars& s) { return (s - net_.radius).max(0).square().eval(); };
    const Scalars of_huber = (before.min(after) > net_.radius)
                                 .select(net_.radius * of_squares / (before + after),
                                         (of_squares - excess(after) + excess(before)) / 2);
    return net_.inner(dx, x_ - net_.a + dx / 2) + (net_.pairs * of_huber).sum() / sigma_;
  }

  Network net_;
  Rows x_;
  Rows z_;
  double sigma_ = 1;
  double first_size_ = 0;  // Of the gradient, which is the unit of every tolerance.
  int rounds_ = 0;
  int passes_ = 0;
};

class Ccmm : public Rival {
 public:
  Ccmm(Network network, double tau)
      : net_(std::move(network)),
        threshold_(tau * median_distance(net_.a)),
        cluster_of_(net_.a.rows()),
        sizes_(net_.r),
        sums_(net_.a.colwise() * net_.r),
        centroids_(net_.a),
        edges_(net_.edges) {
    std::iota(cluster_of_.begin(), cluster_of_.end(), 0);
    fuse();
  }

  /// Each norm is majorised by a quadratic, and their Laplacian by twice its diagonal.
  int step() override {
    Rows next = sums_;
    Scalars diagonal = sizes_;
    for (const Edge& edge : edges_) {
      const double stiffness = net_.lambda * edge.weight / length(edge);
      for (const int end : {edge.i, edge.j}) {
        next.row(end) += stiffness * (centroids_.row(edge.i) + centroids_.row(edge.j));
        diagonal[end] += 2 * stiffness;
      }
    }
    next.colwise() /= diagonal;
    centroids_ = steps_++ > kStepsBeforeDoubling ? Rows(2 * next - centroids_) : next;
    fuse();
    return 1;
  }

  PrimalDual point() const override {
    Rows x = centroids_;
    for (Index i = 0; i < x.rows(); ++i) x.row(i) = centroids_.row(cluster_of_[i]);
    return net_.point(x, net_.no_multipliers());
  }

 private:
  static constexpr int kStepsBeforeDoubling = 25;

  static double median_distance(const Rows& a) {
    std::vector<double> distances;
    for (Index i = 0; i < a.rows(); ++i) {
      for (Index j = 0; j < i; ++j) distances.push_back((a.row(i) - a.row(j)).matrix().norm());
    }
    const auto middle = distances.begin() + std::ssize(distances) / 2;
    std::ranges::nth_element(distances, middle);
    return *middle;
  }

  double length(const Edge& edge) const {
    return (centroids_.row(edge.i) - centroids_.row(edge.j)).matrix().norm();
  }

  /// A cluster lives in the rows of its first point. Those of its other points fall out of use.
  void fuse() {
    const auto is_short = [&](const Edge& edge) { return length(edge) <= threshold_; };
    while (std::ranges::any_of(edges_, is_short)) {
      for (const Edge& edge : edges_) {
        const auto [i, j] = std::minmax(cluster_of_[edge.i], cluster_of_[edge.j]);
        if (i != j && is_short({i, j})) join(i, j);
      }
      std::map<std::pair<int, int>, double> between;
      for (const auto [i, j, weight] : edges_) {
        if (cluster_of_[i] == cluster_of_[j]) continue;
        between[std::minmax(cluster_of_[i], cluster_of_[j])] += weight;
      }
      edges_.clear();
      for (const auto& [ends, weight] : between)
        edges_.push_back({ends.first, ends.second, weight});
    }
  }

  void join(int kept, int lost) {
    sizes_[kept] += sizes_[lost];
    sums_.row(kept) += sums_.row(lost);
    centroids_.row(kept) +=
        sizes_[lost] / sizes_[kept] * (centroids_.row(lost) - centroids_.row(kept));
    std::ranges::replace(cluster_of_, lost, kept);
  }

  Network net_;
  double threshold_;
  std::vector<int> cluster_of_;
  Scalars sizes_;
  Rows sums_;
  Rows centroids_;
  std::vector<Edge> edges_;  // Between clusters.
  int steps_ = 0;
};

}  // namespace

std::unique_ptr<Rival> make_ama(const Model& model, double lambda, bool accelerated) {
  return std::make_unique<Ama>(Network(model, lambda), accelerated);
}

std::unique_ptr<Rival> make_ssnal(const Model& model, double lambda) {
  return std::make_unique<Ssnal>(Network(model, lambda));
}

std::unique_ptr<Rival> make_ccmm(const Model& model, double lambda, double tau) {
  return std::make_unique<Ccmm>(Network(model, lambda), tau);
}

}  // namespace study
