#pragma once

#include <algorithm>
#include <bit>
#include <memory>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

struct FreeZeroedBytes {
  std::size_t size = 0;
  void operator()(void* bytes) const;
};

/// Zero-filled memory, aligned for any vector instruction. Throws std::bad_alloc.
std::unique_ptr<void, FreeZeroedBytes> allocate_zeroed(std::size_t size);

/// A short vector for each of many items, as a structure of arrays in tiles: a tile holds entry 0
/// of `lanes` consecutive items, then their entry 1, and so on. A kernel thus sees a tile as one
/// vector of packs, and reads a single stream however long the vectors are.
template <class Scalar>
class Tiles {
 public:
  Tiles() = default;
  /// `lanes` is a power of two.
  Tiles(Index items, int entries, int lanes)
      : items_(items),
        entries_(entries),
        shift_(std::countr_zero(static_cast<unsigned>(lanes))),
        bytes_(allocate_zeroed(padded_items() * entries * sizeof(Scalar))) {}

  int entries() const { return entries_; }
  Scalar* data() const { return static_cast<Scalar*>(bytes_.get()); }

  Scalar& operator()(Index item, int entry) const {
    const Index tile = item >> shift_;
    return data()[((tile * entries_ + entry) << shift_) + (item - (tile << shift_))];
  }

  /// Fills the last tile with copies of the last item. Given no weight, the copies then do whatever
  /// that item does, and so need no mask to keep them out of a minimum or a square root.
  void pad() {
    for (Index item = items_; item < padded_items(); ++item) {
      for (int k = 0; k < entries_; ++k) (*this)(item, k) = (*this)(items_ - 1, k);
    }
  }

 private:
  Index padded_items() const { return ((items_ + (Index{1} << shift_) - 1) >> shift_) << shift_; }

  Index items_ = 0;
  int entries_ = 0;
  int shift_ = 0;
  std::unique_ptr<void, FreeZeroedBytes> bytes_;
};

}  // namespace sonclust::detail
