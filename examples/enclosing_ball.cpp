// The smallest ball around some points p_i, as a formulation of its own:
//
//     minimise u0 over u = (radius, centre), with X_i = u - (0, p_i) in a second-order cone.
//
// The dual vectors S_i add up to (1, 0). Every iterate is feasible, so dX_i = du in every cone and
// the dS_i add up to 0. The Newton system has the order of u, however many points there are.

#include <algorithm>
#include <cmath>
#include <iostream>
#include <random>
#include <vector>

#include <sonclust/cone_solver.hpp>
#include <sonclust/framework.hpp>

using sonclust::Matrix;
using sonclust::Step;
using Vector = std::vector<double>;

class EnclosingBall final : public sonclust::Formulation {
 public:
  /// Starts from a ball about the origin that is too large.
  explicit EnclosingBall(const Matrix& points)
      : size_(points.cols() + 1),
        cones_(points.rows()),
        factor_(sonclust::CholeskyFactor::dense(size_)) {
    double radius = 1;
    for (const double entry : points.values()) radius = std::max(radius, size_ * std::abs(entry));
    for (int i = 0; Cone & cone : cones_) {
      cone.point = cone.first = cone.second = {Vector(size_), Vector(size_)};
      std::ranges::transform(points.row(i++), &cone.point.x[1], std::negate());
      cone.point.x[0] = radius;
      cone.point.s[0] = 1.0 / points.rows();
    }
  }

  double radius() const { return cones_[0].point.x[0]; }

  /// The matrix is the sum of the W^-2, which is built here a column at a time.
  bool factorize() override {
    mu_ = position({}).mu;
    Vector matrix(size_ * size_);
    for (Cone& cone : cones_) {
      if (!cone.scaling.compute(cone.point.x, cone.point.s)) return false;
      for (int j = 0; j < size_; ++j) {
        Vector column(size_);
        column[j] = 1;
        cone.scaling.apply_inverse(column);
        cone.scaling.apply_inverse(column);
        add(1, column, std::span(matrix).subspan(j * size_));
      }
    }
    return factor_.factorize(matrix);
  }

  bool solve_newton(double sigma) override {
    for (Cone& cone : cones_)
      sonclust::cone_product(cone.scaling.v(), cone.scaling.v(), cone.first.s);
    return answer(sigma, &Cone::first);
  }

  bool solve_correction(double sigma) override {
    for (Cone& cone : cones_) {
      cone.second = cone.first;
      cone.scaling.apply_inverse(cone.second.x);
      cone.scaling.apply(cone.second.s);
      sonclust::cone_product(cone.second.x, cone.second.s, cone.second.s);
    }
    return answer(sigma, &Cone::second);
  }

  void probe(std::span<const Step> steps, std::span<sonclust::Position> positions) override {
    std::ranges::transform(steps, positions.begin(), [&](Step step) { return position(step); });
  }

  double distance_from_path(Step step) override {
    const double mu = position(step).mu;
    double distance = 0;
    for (const Cone& cone : cones_) {
      const auto [smaller, larger] = eigenvalues(cone, step);
      if (smaller <= 0) return INFINITY;
      distance = std::hypot(distance, smaller / mu - 1, larger / mu - 1);
    }
    return distance;
  }

  double step_to_boundary(Step step) override {
    double longest = INFINITY;
    for (const Cone& cone : cones_) {
      const Pair change = plus({Vector(size_), Vector(size_)}, cone, step);
      longest = std::min({longest, sonclust::cone_step_to_boundary(cone.point.x, change.x),
                          sonclust::cone_step_to_boundary(cone.point.s, change.s)});
    }
    return longest;
  }

  void move(Step step) override {
    for (Cone& cone : cones_) cone.point = plus(cone.point, cone, step);
  }

 private:
  struct Pair {
    Vector x, s;
  };
  struct Cone {
    Pair point, first, second;  // The last two are its parts of d1 and d2.
    sonclust::ConeScaling scaling;
  };

  static void add(double factor, const Vector& term, std::span<double> sum) {
    for (std::size_t k = 0; k < term.size() && factor != 0; ++k) sum[k] += factor * term[k];
  }

  static Pair plus(Pair sum, const Cone& cone, Step step) {
    for (const auto half : {&Pair::x, &Pair::s}) {
      add(step.first, cone.first.*half, sum.*half);
      add(step.second, cone.second.*half, sum.*half);
    }
    return sum;
  }

  static sonclust::ConeEigenvalues eigenvalues(const Cone& cone, Step step) {
    const Pair reached = plus(cone.point, cone, step);
    return sonclust::cone_eigenvalues(reached.x, reached.s);
  }

  sonclust::Position position(Step step) const {
    double mu = 0;
    double least = INFINITY;
    for (const Cone& cone : cones_) {
      const auto [smaller, larger] = eigenvalues(cone, step);
      mu += (smaller + larger) / 2 / std::ssize(cones_);
      least = std::min(least, smaller);
    }
    return {mu, least > 0 ? least / mu : -1};
  }

  /// Answers r = (sigma mu, 0) - q, where the direction's dS holds q at first. The equation gives
  /// dS = g - W^-2 du, with g = W^-1 (v \ r); and those add up to 0 if (sum W^-2) du = sum g.
  bool answer(double sigma, Pair Cone::*direction) {
    Vector du(size_);
    for (Cone& cone : cones_) {
      Vector& g = (cone.*direction).s;
      std::ranges::transform(g, g.begin(), std::negate());
      g[0] += sigma * mu_;
      cone.scaling.divide(g);
      cone.scaling.apply_inverse(g);
      add(1, g, du);
    }
    if (!factor_.solve(du)) return false;
    for (Cone& cone : cones_) {
      Vector scaled = (cone.*direction).x = du;
      cone.scaling.apply_inverse(scaled);
      cone.scaling.apply_inverse(scaled);
      add(-1, scaled, (cone.*direction).s);
    }
    return true;
  }

  int size_;
  std::vector<Cone> cones_;
  sonclust::CholeskyFactor factor_;
  double mu_ = 0;
};

/// The same program in the general form, with s = b - Au = u - (0, p_i).
double radius_by_general_solver(const Matrix& points) {
  const auto size = points.cols() + 1;
  sonclust::ConeProgram program;
  program.c = Eigen::VectorXd::Unit(size, 0);
  program.A = -Eigen::MatrixXd::Identity(size, size).replicate(points.rows(), 1).sparseView();
  program.b.setZero(points.rows() * size);
  for (int i = 0; i < points.rows(); ++i) {
    std::ranges::transform(points.row(i), &program.b[i * size + 1], std::negate());
    program.cones.push_back({sonclust::ConeKind::second_order, size});
  }
  return sonclust::solve(program).objective;
}

int main() {
  Matrix points(40, 3);
  std::mt19937 random(1);
  for (double& entry : points.values()) entry = std::normal_distribution()(random);
  const double expected = radius_by_general_solver(points);

  using enum sonclust::StepRule;
  for (const auto rule : {mehrotra, mty, mty_narrow}) {
    EnclosingBall ball(points);
    int iterations = 0;
    const auto end = follow_path(ball, rule, [&](const sonclust::Iteration& iteration) {
      iterations = iteration.number;
      const double gap = iteration.position.mu * points.rows();
      return gap > 1e-8 * ball.radius();
    });
    std::cout << "radius " << ball.radius() << " after " << iterations << " iterations\n";
    if (end != sonclust::LoopEnd::stopped || !(std::abs(ball.radius() / expected - 1) < 1e-7))
      return 1;
  }
}
