// Every operation on balls must enclose the exact result, which is computed here in rationals.

#include <cmath>
#include <random>
#include <vector>

#include <doctest/doctest.h>
#include <gmpxx.h>

#include "certify/vectors.hpp"

using namespace sonclust;
using namespace sonclust::detail::checker;

namespace {

using Rational = mpq_class;
using Rationals = std::vector<Rational>;

Rational exact(double x) { return x; }

template <class Wide>
Rational exact(Wide x) {
  Rational sum = 0;
  while (x != 0) {
    int exponent = 0;
    const auto piece = static_cast<double>(std::frexp(static_cast<long double>(x), &exponent));
    x -= std::ldexp(static_cast<long double>(piece), exponent);
    sum += exponent < 0 ? Rational(Rational(piece) >> -exponent)
                        : Rational(Rational(piece) << exponent);
  }
  return sum;
}

template <class Real>
Rational end(Ball<Real> ball, int side) {
  return exact(ball.mid) + side * exact(Real(ball.radius));
}

template <class Real>
bool holds(Ball<Real> ball, const Rational& value) {
  return !ball.is_known() || (end(ball, -1) <= value && value <= end(ball, 1));
}

template <class Real>
bool holds_root(Ball<Real> ball, const Rational& square) {
  if (!ball.is_known()) return true;
  const Rational low = end(ball, -1);
  const Rational high = end(ball, 1);
  return (low <= 0 || low * low <= square) && square <= high * high;
}

template <class Real>
bool holds(const Vector<Real>& vector, const Rationals& values) {
  if (!vector[0].is_known()) return true;
  Rational squares = 0;
  for (Index c = 0; c < std::ssize(values); ++c) {
    const Rational error = exact(vector[c].mid) - values[c];
    squares += error * error;
  }
  const Rational radius = exact(Real(vector[0].radius));
  return squares <= radius * radius;
}

/// Numbers of about one size, which is often near underflow or overflow, or their square roots.
class Numbers {
 public:
  void choose_size() { exponent_ = below(2) == 0 ? 0 : (below(5) - 2) * 515 + below(80) - 60; }
  int below(int limit) { return static_cast<int>(random_() % limit); }

  double number() {
    const double fraction = std::uniform_real_distribution<double>(-1, 1)(random_);
    return below(20) == 0 ? 0 : std::ldexp(fraction, std::min(exponent_ + below(8), 1023));
  }

  template <class Real>
  Ball<Real> ball() {
    const Real mid = Real(number()) + Real(number()) * 0x1p-55;
    return {mid, below(3) == 0 ? 0 : std::ldexp(std::abs(number()), -below(2) * below(120))};
  }

  Matrix table(Index rows, Index cols, double factor) {
    Matrix table(rows, cols);
    for (double& value : table.values()) value = number() * factor;
    return table;
  }

 private:
  std::mt19937_64 random_{7};
  int exponent_ = 0;
};

}  // namespace

TEST_CASE_TEMPLATE("scalar operations enclose the results at their operands' ends", Real, double,
                   long double, Binary128) {
  Numbers numbers;
  int known = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    numbers.choose_size();
    const Ball<Real> a = numbers.ball<Real>();
    if (trial % 2 == 0) numbers.choose_size();
    const Ball<Real> b = numbers.ball<Real>();
    known += (a * b).is_known() && inverse(a).is_known();
    for (const int corner : {0, 1, 2, 3}) {
      const Rational x = end(a, corner / 2 * 2 - 1);
      const Rational y = end(b, corner % 2 * 2 - 1);
      CHECK(holds(a + b, x + y));
      CHECK(holds(a - b, x - y));
      CHECK(holds(a * b, x * y));
      CHECK(holds(max(a, b), x > y ? x : y));
      CHECK((x > 0 ? holds(inverse(a), 1 / x) : !inverse(a).is_known()));
      CHECK((x < 0 || holds_root(sqrt(a), x)));
      CHECK((x < y || !surely_less(a, b)));
      CHECK((std::isinf(a.bound()) || x <= exact(Real(a.bound()))));
    }
  }
  CHECK(known > 500);
}

TEST_CASE_TEMPLATE("vector operations enclose the exact results", Real, double, long double,
                   Binary128) {
  Numbers numbers;
  int known = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    numbers.choose_size();
    const Index d = trial % 50 == 0 ? 90 : 1 + numbers.below(3);
    const Matrix high = numbers.table(2, d, 1);
    const Matrix low = numbers.table(2, d, trial % 3 == 0 ? 1 : 0x1p-53);
    Rationals x(d);
    Rationals y(d);
    Vector<Real> a(d);
    Vector<Real> b(d);
    const auto entry = [&](Index i, Index c) { return Rational(exact(high(i, c)) + low(i, c)); };
    const auto check_step = [&](const Vector<Real>& vector, Rationals& values, auto value) {
      for (Index c = 0; c < d; ++c) values[c] = value(c);
      CHECK(holds(vector, values));
    };

    a.set_row({high, low}, 0);
    check_step(a, x, [&](Index c) { return entry(0, c); });
    a.set_offset({high, low}, 0, high.row(1));
    check_step(a, x, [&](Index c) -> Rational { return entry(0, c) - high(1, c); });
    b.set_difference({high, low}, 0, 1);
    check_step(b, y, [&](Index c) -> Rational { return entry(0, c) - entry(1, c); });
    const Ball<Real> factor = numbers.ball<Real>();
    a *= factor;
    check_step(a, x, [&](Index c) -> Rational { return x[c] * end(factor, 1); });
    b -= a;
    check_step(b, y, [&](Index c) -> Rational { return y[c] - x[c]; });
    a += b;
    check_step(a, x, [&](Index c) -> Rational { return x[c] + y[c]; });

    Rational product = 0;
    Rational squares = 0;
    for (Index c = 0; c < d; ++c) {
      product += x[c] * y[c];
      squares += y[c] * y[c];
    }
    CHECK(holds(dot(a, b), product));
    CHECK(holds_root(norm(b), squares));
    known += dot(a, b).is_known();
  }
  CHECK(known > 500);
}

TEST_CASE_TEMPLATE("norms and products of exact vectors enclose their own rounding", Real, double,
                   long double, Binary128) {
  Numbers numbers;
  for (int trial = 0; trial < 300; ++trial) {
    numbers.choose_size();
    const Matrix row = numbers.table(1, 1 + numbers.below(30), 1);
    Vector<Real> a(row.cols());
    a.set(row.row(0));
    Rational squares = 0;
    for (const double value : row.values()) squares += exact(value) * value;
    CHECK(holds(dot(a, a), squares));
    CHECK(holds_root(norm(a), squares));
  }
}

TEST_CASE_TEMPLATE("a long sum that cancels is enclosed, and tightly", Real, double, long double,
                   Binary128) {
  constexpr Index terms = 10000;
  Numbers numbers;
  const Matrix table = numbers.table(terms, 2, 1);
  VectorSums<Real> sums(1, 2, 2 * terms);
  Vector<Real> term(2);
  for (Index i = 0; i < terms; ++i) {
    term.set(table.row(i));
    sums.add(0, term);
  }
  for (Index i = 1; i < terms; ++i) {
    term.set(table.row(i));
    sums.subtract(0, term);
  }
  sums.read(0, term);
  CHECK(holds(term, {table(0, 0), table(0, 1)}));
  CHECK(term[0].radius < 1e-13);
}

TEST_CASE("nothing is learnt from an overflow") {
  const Ball<double> huge = Ball<double>(1e300) * 1e300;
  for (const Ball<double> ball : {huge, huge - huge, huge * 0, inverse(huge), sqrt(huge),
                                  sqrt(-huge), max(huge - huge, 1), max(1, huge - huge)}) {
    CHECK(!ball.is_known());
    CHECK(!surely_less(ball, 1e308));
    CHECK(!surely_less(-1e308, ball));
    CHECK(std::isinf(ball.bound()));
  }
}
