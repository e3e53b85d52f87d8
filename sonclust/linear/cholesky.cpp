#include "sonclust/linear/cholesky.hpp"

#include <utility>

#include "solver/cholmod_session.hpp"
#include "solver/dense_cholesky.hpp"

namespace sonclust::detail {
namespace {

class DenseCholesky final : public Cholesky<double> {
 public:
  DenseCholesky(Index order, Workers& workers) : order_(order), workers_(workers) {}

  bool factorize(std::span<double> values) override {
    factor_ = values;
    return dense_factorize(values, order_, workers_);
  }

  void solve(std::span<double> sides) override { dense_solve(factor_, order_, sides); }

 private:
  Index order_;
  Workers& workers_;
  std::span<const double> factor_;
};

class SparseCholesky final : public Cholesky<double> {
 public:
  SparseCholesky(SparseLayout layout, std::shared_ptr<CholmodSession> analysis)
      : pattern_{std::move(layout.column_starts), std::move(layout.rows)},
        session_(std::move(analysis)) {
    if (!session_) {
      session_ = std::make_shared<CholmodSession>();
      session_->analyze(pattern_, layout.order);
    }
    session_->common().final_ll = 1;  // LDL' would accept a negative pivot.
  }

  bool factorize(std::span<double> values) override {
    return session_->factorize(pattern_, values);
  }

  void solve(std::span<double> sides) override {
    const Index order = pattern_.order();
    const Index count = std::ssize(sides) / order;
    columns_.resize(sides.size());
    for (Index i = 0; i < order; ++i) {
      for (Index k = 0; k < count; ++k) columns_[k * order + i] = sides[i * count + k];
    }
    session_->solve(columns_);
    for (Index i = 0; i < order; ++i) {
      for (Index k = 0; k < count; ++k) sides[i * count + k] = columns_[k * order + i];
    }
  }

 private:
  SymmetricPattern pattern_;
  std::shared_ptr<CholmodSession> session_;
  std::vector<double> columns_;
};

}  // namespace

std::unique_ptr<Cholesky<double>> make_dense_cholesky(Index order, Workers& workers) {
  return std::make_unique<DenseCholesky>(order, workers);
}

std::unique_ptr<Cholesky<double>> make_sparse_cholesky(SparseLayout layout,
                                                       std::shared_ptr<CholmodSession> analysis) {
  return std::make_unique<SparseCholesky>(std::move(layout), std::move(analysis));
}

}  // namespace sonclust::detail
