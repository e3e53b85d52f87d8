#pragma once

#include <cfenv>

#include "certify/ball.hpp"

namespace sonclust::detail::checker {

/// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps nothing,
/// whatever the host program has set. The host's settings and flags come back afterwards.
class StandardArithmetic {
 public:
  StandardArithmetic() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~StandardArithmetic() { std::fesetenv(&saved_); }
  StandardArithmetic(const StandardArithmetic&) = delete;
  StandardArithmetic& operator=(const StandardArithmetic&) = delete;

  /// Tries the arithmetic out, since an emulator or an old C library may ignore the request, and a
  /// compiler may get binary128 wrong.
  static bool is_in_force() { return hardware_is_sound() && binary128_is_sound(); }

 private:
  static bool hardware_is_sound() {
    const volatile double one = 1;
    const volatile double smallest = 0x1p-1074;
    const volatile double twice = smallest + smallest;
    const volatile long double extended = 0x1p-16000L;
    return one + 0x1p-54 == one && one - 0x1p-55 == one && twice * 0x1p1000 == 0x1p-73 &&
           extended * (1 + 0x1p-63L) > extended && extended + 0x1p-16120L == extended &&
           extended - 0x1p-16120L == extended;
  }

  /// The root needs more bits than any narrower format has. The last term of its square is lost.
  static bool binary128_is_sound() {
    const volatile double small = 0x1p-100;
    const Binary128 root = Binary128(3) + small;
    const Binary128 square = root * root;
    return square - 9 == 6 * small && square / root == root && square_root(square) == root;
  }

  std::fenv_t saved_{};
};

}  // namespace sonclust::detail::checker
