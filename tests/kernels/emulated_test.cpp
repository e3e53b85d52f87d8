// The kernels in Highway's emulation of 128-bit vectors, which like NEON has no true masked load or
// store. The library holds that target only with some compilers, so this program builds its own.

#define HWY_COMPILE_ONLY_EMU128
#define HWY_BROKEN_EMU128 0  // The fault is in GCC's optimiser, and the tests are not optimised.
#include "sonclust/kernels/vector_kernels.cpp"  // NOLINT(bugprone-suspicious-include)

#include <sys/mman.h>
#include <unistd.h>

#include <numeric>

#include <doctest/doctest.h>

namespace sonclust::detail {
namespace {

/// Zeros that end where a forbidden page begins, so that no sanitizer is needed to see an overrun.
class Fenced {
 public:
  explicit Fenced(std::size_t count) {
    REQUIRE(pages_ != MAP_FAILED);
    double* fence = static_cast<double*>(pages_) + page_ / sizeof(double);
    REQUIRE(mprotect(fence, page_, PROT_NONE) == 0);
    numbers_ = {fence - count, count};
  }
  Fenced(const Fenced&) = delete;
  Fenced& operator=(const Fenced&) = delete;
  ~Fenced() { munmap(pages_, 2 * page_); }

  std::span<double> numbers() const { return numbers_; }

 private:
  std::size_t page_ = sysconf(_SC_PAGESIZE);
  void* pages_ =
      mmap(nullptr, 2 * page_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  std::span<double> numbers_;
};

TEST_CASE("the product with an edge's stiffness stays inside its rows") {
  for (const int d : {1, 2, 21}) {
    CAPTURE(d);
    const Fenced stiffness_pages(kAxis + d), x_pages(2 * d), sum_pages(2 * d);
    const auto stiffness = stiffness_pages.numbers();
    const auto x = x_pages.numbers();
    const auto sums = sum_pages.numbers();
    // The axis is the last coordinate, and x_from - x_to is -d in every one.
    stiffness[kAcross] = 2;
    stiffness[kAlong] = 5;
    stiffness.back() = 1;
    std::iota(x.begin(), x.end(), 0.0);

    const Kernels<double> kernels = choose_kernels<double>(d);
    REQUIRE(kernels.lanes == 2);
    const int from = 0;
    const int to = 1;
    kernels.graph->multiply(stiffness.data(), d, x.data(),
                            {.end = 1, .items = 1, .from = &from, .to = &to, .sums = sums.data()});

    for (int k = 0; k < d; ++k) {
      const double force = -d * (k == d - 1 ? 5.0 : 2.0);
      CHECK(sums[k] == force);
      CHECK(sums[d + k] == -force);
    }
  }
}

}  // namespace
}  // namespace sonclust::detail
