#include <Eigen/SparseCholesky>

#include <numeric>
#include <utility>

#include "sonclust/linear/cholesky.hpp"

template <>
struct Eigen::NumTraits<dd_real> : Eigen::GenericNumTraits<dd_real> {
  enum { IsInteger = 0, IsSigned = 1, IsComplex = 0, RequireInitialization = 1 };
  enum { ReadCost = 2, AddCost = 12, MulCost = 24 };
};

namespace sonclust::detail {
namespace {

class ExtendedCholesky final : public Cholesky<Extended> {
  using Sparse = Eigen::SparseMatrix<Extended, Eigen::ColMajor, Index>;
  using Vector = Eigen::Matrix<Extended, Eigen::Dynamic, 1>;

 public:
  explicit ExtendedCholesky(SparseLayout layout)
      : layout_(std::move(layout)), size_(std::ssize(layout_.column_starts) - 1), place_(size_) {
    place_.setIdentity();
    for (Index k = 0; k < std::ssize(layout_.order); ++k) place_.indices()[layout_.order[k]] = k;
  }

  bool factorize(std::span<Extended> values) override {
    const Eigen::Map<const Sparse> given(size_, size_, std::ssize(values),
                                         layout_.column_starts.data(), layout_.rows.data(),
                                         values.data());
    Sparse ordered(size_, size_);
    ordered.selfadjointView<Eigen::Upper>() =
        given.selfadjointView<Eigen::Lower>().twistedBy(place_);
    factor_.compute(ordered);
    return factor_.info() == Eigen::Success && (factor_.vectorD().array() > Extended(0.0)).all();
  }

  void solve(std::span<Extended> sides) override {
    const Index count = std::ssize(sides) / size_;
    Vector side(size_);
    for (Index k = 0; k < count; ++k) {
      for (Index i = 0; i < size_; ++i) side[place_.indices()[i]] = sides[i * count + k];
      const Vector solution = factor_.solve(side);
      for (Index i = 0; i < size_; ++i) sides[i * count + k] = solution[place_.indices()[i]];
    }
  }

 private:
  SparseLayout layout_;
  Index size_;
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, Index> place_;
  Eigen::SimplicialLDLT<Sparse, Eigen::Upper, Eigen::NaturalOrdering<Index>> factor_;
};

}  // namespace

std::unique_ptr<Cholesky<Extended>> make_extended_cholesky(SparseLayout layout) {
  return std::make_unique<ExtendedCholesky>(std::move(layout));
}

}  // namespace sonclust::detail
