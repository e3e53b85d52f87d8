#include "sonclust/linear/graph_matrix.hpp"

#include <algorithm>

#include "base/memory.hpp"

namespace sonclust::detail {

template <class Scalar>
GraphMatrix<Scalar>::GraphMatrix(const Graph& graph, const Elimination& plan, int block,
                                 Resources& resources)
    : graph_(graph),
      block_(block),
      dense_(plan.dense && std::is_same_v<Scalar, double>),
      resources_(resources) {
  require_memory(plan.entries * block * block * sizeof(Scalar), "the Cholesky factor of this graph",
                 Message("use a sparser graph ({} with a small {}), or fewer points",
                         Message::Option{"graph", "knn"}, Message::Option{"knn"}));
  const Index order = graph.nodes * block_;
  if constexpr (std::is_same_v<Scalar, Extended>) {
    cholesky_ = make_extended_cholesky(lay_out_sparse(plan));
  } else if (dense_) {
    for (Index column = 0; column <= order; ++column) column_starts_.push_back(column * order);
    cholesky_ = make_dense_cholesky(order, resources.workers);
  } else {
    cholesky_ = make_sparse_cholesky(lay_out_sparse(plan), block == 1 ? plan.analysis : nullptr);
  }
  values_ = Tiles<Scalar>(column_starts_.back(), 1, 1);
}

// Each column holds its node's block first, and then those of the edges that leave the node.
template <class Scalar>
SparseLayout GraphMatrix<Scalar>::lay_out_sparse(const Elimination& plan) {
  SparseLayout layout;
  layout.rows.reserve((graph_.nodes + graph_.edges()) * block_ * block_);
  sparse_slots_.reserve(graph_.edges());
  const auto add_block = [&](Index node) {
    for (Index l = 0; l < block_; ++l) layout.rows.push_back(node * block_ + l);
  };
  for (Index node = 0, end = 0; node < graph_.nodes; ++node) {
    const Index begin = end;
    for (; end < graph_.edges() && graph_.from[end] == node; ++end) {
      sparse_slots_.push_back(static_cast<int>(end - begin + 1));
    }
    for (Index k = 0; k < block_; ++k) {
      column_starts_.push_back(std::ssize(layout.rows));
      add_block(node);
      for (Index e = begin; e < end; ++e) add_block(graph_.to[e]);
    }
  }
  column_starts_.push_back(std::ssize(layout.rows));
  layout.column_starts = column_starts_;
  for (const Index node : plan.order) {
    for (Index k = 0; k < block_; ++k) layout.order.push_back(node * block_ + k);
  }
  return layout;
}

template <class Scalar>
BlockLayout<Scalar> GraphMatrix<Scalar>::edge_blocks() {
  const Index nodes = graph_.nodes;
  if (dense_ && graph_.edges() < nodes * (nodes - 1) / 2) {
    std::fill_n(values_.data(), column_starts_.back(), 0.0);  // The last factor filled the gaps.
  }
  return {values_.data(), column_starts_.data(), dense_ ? graph_.to.data() : sparse_slots_.data()};
}

template <class Scalar>
bool GraphMatrix<Scalar>::factorize(std::span<const Scalar> node_blocks) {
  for (Index column = 0; column < graph_.nodes * block_; ++column) {
    const Index offset = dense_ ? column - column % block_ : 0;
    std::copy_n(&node_blocks[column * block_], block_,
                values_.data() + column_starts_[column] + offset);
  }
  const Stopwatch stopwatch;
  const bool factored =
      cholesky_->factorize({values_.data(), static_cast<std::size_t>(column_starts_.back())});
  resources_.factorization_seconds += stopwatch.seconds();
  return factored;
}

template <class Scalar>
bool GraphMatrix<Scalar>::factorize_laplacian(std::span<const Scalar> diagonal,
                                              std::span<const Scalar> conductances) {
  for (const double boost : diagonal_boosts<Scalar>()) {
    const BlockLayout<Scalar> layout = edge_blocks();
    degrees_.assign(diagonal.begin(), diagonal.end());
    for (Index e = 0; e < graph_.edges(); ++e) {
      layout.values[layout.column_starts[graph_.from[e]] + layout.slots[e]] = -conductances[e];
      degrees_[graph_.from[e]] += conductances[e];
      degrees_[graph_.to[e]] += conductances[e];
    }
    for (Scalar& degree : degrees_) degree += boost * degree;
    if (factorize(degrees_)) return true;
  }
  return false;
}

template class GraphMatrix<double>;
template class GraphMatrix<Extended>;

}  // namespace sonclust::detail
