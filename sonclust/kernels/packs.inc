// How kernels see tiles. The including namespace defines Scalar, Pack and kLanes.

constexpr std::size_t kAnySize = std::dynamic_extent;
constexpr double kTiny = 1e-140;  // Its square is still a normal number.

constexpr std::size_t extended_by(std::size_t size, std::size_t more) {
  return size == kAnySize ? kAnySize : size + more;
}

/// The vector of packs in one tile.
template <std::size_t Size>
SONCLUST_INLINE std::span<Pack, Size> vector_at(const Tiles<Scalar>& tiles, Index tile) {
  const std::size_t size = Size == kAnySize ? tiles.entries() : Size;
  return std::span<Pack, Size>(reinterpret_cast<Pack*>(tiles.data()) + tile * size, size);
}

SONCLUST_INLINE Pack pack_at(const Tiles<Scalar>& tiles, Index tile) {
  return vector_at<1>(tiles, tile)[0];
}

SONCLUST_INLINE Scalar& lane(Pack& pack, int index) {
  return reinterpret_cast<Scalar*>(&pack)[index];
}

/// A working vector: in registers if its size is fixed, and otherwise in the slice's scratch.
template <std::size_t Size>
class Temporary {
 public:
  SONCLUST_INLINE Temporary(const Slice<Scalar>& slice, int slot, std::size_t size)
      : scratch_(reinterpret_cast<Pack*>(slice.scratch) + slot * size), size_(size) {}

  SONCLUST_INLINE std::span<Pack, Size> operator*() {
    return std::span<Pack, Size>(Size == kAnySize ? scratch_ : fixed_, size_);
  }

 private:
  Pack fixed_[Size == kAnySize ? 1 : Size];
  Pack* scratch_;
  std::size_t size_;
};

template <class P, class Q>
SONCLUST_INLINE Pack dot(P p, Q q) {
  Pack sum = p[0] * q[0];
  for (std::size_t k = 1; k < p.size(); ++k) sum += p[k] * q[k];
  return sum;
}

/// Lane by lane, out = the row of `rows` that the tile's point has.
template <class Out>
SONCLUST_INLINE void gather_rows(const Slice<Scalar>& slice, Index tile, const Scalar* rows,
                                 Out out) {
  for (int l = 0; l < kLanes; ++l) {
    const Scalar* row = rows + slice.from[tile * kLanes + l] * out.size();
    for (std::size_t k = 0; k < out.size(); ++k) lane(out[k], l) = row[k];
  }
}

/// Lane by lane, out = rows[from] - rows[to].
template <class Out>
SONCLUST_INLINE void gather_differences(const Slice<Scalar>& slice, Index tile, const Scalar* rows,
                                        Out out) {
  for (int l = 0; l < kLanes; ++l) {
    const Scalar* from = rows + slice.from[tile * kLanes + l] * out.size();
    const Scalar* to = rows + slice.to[tile * kLanes + l] * out.size();
    for (std::size_t k = 0; k < out.size(); ++k) lane(out[k], l) = from[k] - to[k];
  }
}

/// Lane by lane, adds sign * values to the rows that `ends` names, which have `width` entries.
template <class Values>
SONCLUST_INLINE void scatter(const int* ends, double sign, Values values, Scalar* rows,
                             std::size_t width) {
  for (int l = 0; l < kLanes; ++l) {
    Scalar* row = rows + ends[l] * width;
    for (std::size_t k = 0; k < values.size(); ++k) row[k] += sign * lane(values[k], l);
  }
}

/// Adds values to each edge's first end, and sign * values to its second.
template <class Values>
SONCLUST_INLINE void scatter_to_ends(const Slice<Scalar>& slice, Index tile, double sign,
                                     Values values, Scalar* rows, std::size_t width) {
  const int* from = slice.from + tile * kLanes;
  // In a dense graph a whole tile shares its first end, and lane-wise adds would queue up on it.
  if (from[0] == from[kLanes - 1]) {
    for (std::size_t k = 0; k < values.size(); ++k) rows[from[0] * width + k] += sum_of(values[k]);
  } else {
    scatter(from, 1.0, values, rows, width);
  }
  scatter(slice.to + tile * kLanes, sign, values, rows, width);
}

template <class Values>
SONCLUST_INLINE void scatter_flow(const Slice<Scalar>& slice, Index tile, Values values) {
  scatter_to_ends(slice, tile, -1.0, values, slice.sums, values.size());
}
