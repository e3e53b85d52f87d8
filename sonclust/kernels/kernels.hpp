#pragma once

#include <array>
#include <span>

#include <sonclust/framework.hpp>

#include "sonclust/kernels/tiles.hpp"

namespace sonclust::detail {

/// One family of cones: those of the edges, or those of the points.
template <class Scalar>
struct Cones {
  Tiles<Scalar> weight;
  Tiles<Scalar> x;
  Tiles<Scalar> s;
  std::array<Tiles<Scalar>, 2> dx;  ///< The directions d1 and d2.
  std::array<Tiles<Scalar>, 2> ds;
  Tiles<Scalar> scaling;  ///< What eliminating the cone takes; see the two layouts below.
};

/// The entries of an edge's stiffness H = across (I - u u') + along u u'. The cone's own head moves
/// by `tilt` for each unit that y moves along u.
enum EdgeEntry { kAcross, kAlong, kTilt, kAxis };
/// For a point cone with scaling (eta, n) and p = n_last - n_0: 1/eta^2, n_0/p, 1/p^2, and n_z/p.
enum PointEntry { kInverseEtaSquared, kHeadRatio, kInversePSquared, kSlope };

/// Which direction to compute: 0 answers (target, 0) - v o v, and 1 answers (target, 0) minus the
/// second-order term of direction 0.
struct Aim {
  int direction = 0;
  double target = 0;
};

/// A run of tiles for one thread, with all the memory that a kernel may write beside them.
template <class Scalar>
struct Slice {
  Index begin = 0;
  Index end = 0;
  Index items = 0;            ///< In the whole family, without padding.
  const int* from = nullptr;  ///< For each item, an edge's ends or a point's own row.
  const int* to = nullptr;
  Scalar* scratch = nullptr;  ///< Room for kScratchVectors vectors of packs.
  Scalar* sums = nullptr;     ///< A row for each node, which the kernel adds to.
};
constexpr int kScratchVectors = 6;

/// Where the blocks below the diagonal go: entry (l, k) of edge e is at
/// values[column_starts[from * d + k] + slots[e] * d + l].
template <class Scalar>
struct BlockLayout {
  Scalar* values = nullptr;
  const Index* column_starts = nullptr;
  const int* slots = nullptr;
};

struct ProbeTotals {
  std::array<double, Formulation::kMaxProbes> weighted_products{};
  std::array<double, Formulation::kMaxProbes> least_eigenvalues{};
};

/// Weighted sums of squares from one ADMM pass.
struct AdmmTotals {
  double mismatch = 0;  ///< Of y - v.
  double change = 0;    ///< Of the change in v.
  double slack = 0;     ///< Not a square: the edges' share of the duality gap.
};

/// The passes that treat every cone alike. No kernel allocates.
template <class Scalar>
class ConeKernels {
 public:
  virtual ~ConeKernels() = default;

  virtual ProbeTotals probe(const Cones<Scalar>& cones, std::span<const Step> steps,
                            const Slice<Scalar>& slice) const = 0;
  /// The sum of (eigenvalue / mu - 1)^2 after the step.
  virtual double squared_deviation(const Cones<Scalar>& cones, Step step, double mu,
                                   const Slice<Scalar>& slice) const = 0;
  virtual double inverse_step(const Cones<Scalar>& cones, Step step,
                              const Slice<Scalar>& slice) const = 0;
  virtual void move(Cones<Scalar>& cones, Step step, const Slice<Scalar>& slice) const = 0;
};

/// The passes that know the graph. Arrays of nodes are stored row by row. No kernel allocates.
template <class Scalar>
class GraphKernels {
 public:
  virtual ~GraphKernels() = default;

  /// These two fill `scaling`, and return the weighted sum of X . S.
  virtual double scale_edges(Cones<Scalar>& edges, const Slice<Scalar>& slice) const = 0;
  virtual double scale_points(Cones<Scalar>& points, const Slice<Scalar>& slice) const = 0;

  /// These set a direction to what it would be with dx = 0, and the next two add the response to a
  /// further dx. All four add the family's share of the dual equation's residual to the sums.
  virtual void begin_edges(Cones<Scalar>& edges, Aim aim, const Slice<Scalar>& slice) const = 0;
  virtual void begin_points(Cones<Scalar>& points, Aim aim, const Slice<Scalar>& slice) const = 0;
  virtual void absorb_edges(Cones<Scalar>& edges, int direction, const Scalar* dx,
                            const Slice<Scalar>& slice) const = 0;
  virtual void absorb_points(Cones<Scalar>& points, int direction, const Scalar* dx,
                             const Slice<Scalar>& slice) const = 0;

  /// Writes each edge's -w H below the diagonal, and adds w H to the sums, d * d to a row.
  virtual void assemble(const Tiles<Scalar>& weight, const Tiles<Scalar>& stiffness,
                        BlockLayout<Scalar> layout, const Slice<Scalar>& slice) const = 0;
  /// Adds the flow of H (x_from - x_to) to the sums. Here each edge's entries of H are one row,
  /// with its weight multiplied in; for many features that is far faster than tiles.
  virtual void multiply(const Scalar* stiffness, Index dimension, const Scalar* x,
                        const Slice<Scalar>& slice) const = 0;

  /// Writes t / (lambda - |delta|) for each edge, padding included.
  virtual void openness(const Cones<Scalar>& edges, Scalar* ratios,
                        const Slice<Scalar>& slice) const = 0;

  /// One ADMM update of the state h, whose shrinkage by `threshold` is v:
  /// h += relaxation (x_from - x_to - v). Adds the flow of 2 v - h to the sums.
  virtual AdmmTotals admm_update(const Tiles<Scalar>& weight, Tiles<Scalar>& state, const Scalar* x,
                                 double threshold, double relaxation,
                                 const Slice<Scalar>& slice) const = 0;
};

/// The kernels for points with d coordinates, in one instruction set.
template <class Scalar>
struct Kernels {
  int lanes = 1;
  const ConeKernels<Scalar>* edge_cones = nullptr;
  const ConeKernels<Scalar>* point_cones = nullptr;
  const GraphKernels<Scalar>* graph = nullptr;
};

/// For double, the widest instruction set that this processor has; for Extended, one lane.
template <class Scalar>
Kernels<Scalar> choose_kernels(int dimension);

}  // namespace sonclust::detail
