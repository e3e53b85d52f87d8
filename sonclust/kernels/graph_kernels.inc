// GraphKernels for points of D coordinates. It follows packs.inc and the cone algebra.
//
// An edge has X = (t, y) and S = (lambda, delta). A point has X = (s, z, s - 1) with z = x - a, and
// S = (1 - gamma, beta, gamma). A direction satisfies dX + W^2 dS = g in each cone, and each cone
// is eliminated from that in closed form, which leaves only the system for dx.

/// The right side g of a cone.
template <std::size_t Size>
SONCLUST_INLINE void right_side(const Cones<Scalar>& cones, Index tile, Aim aim,
                                const Slice<Scalar>& slice, std::span<Pack, Size> g) {
  const auto x = vector_at<Size>(cones.x, tile);
  const auto s = vector_at<Size>(cones.s, tile);
  if (aim.direction == 0) {
    // W (target / v - v) = target / S - X, so the scaling drops out.
    const Pack pull = aim.target == 0 ? Pack(0.0) : aim.target / determinant(s);
    g[0] = pull * s[0] - x[0];
    for (std::size_t k = 1; k < g.size(); ++k) g[k] = 0.0 - pull * s[k] - x[k];
    return;
  }
  // Computing the scaling again is cheaper than storing it and reading it back.
  Temporary<Size> n(slice, 1, g.size());
  Temporary<Size> v(slice, 2, g.size());
  Temporary<Size> scaled_ds(slice, 3, g.size());
  const auto [eta, det_v] = nt_scaling(x, s, *n, *v);
  // The factors eta and 1 / eta of the two scalings cancel in their product.
  rotate(*n, -1.0, Pack(-1.0), vector_at<Size>(cones.dx[0], tile), g);
  rotate(*n, 1.0, Pack(1.0), vector_at<Size>(cones.ds[0], tile), *scaled_ds);
  jordan_product(g, *scaled_ds, g);
  g[0] += aim.target;
  jordan_divide(g, *v, det_v, g);
  apply_scaling(*n, eta, g, g);
}

/// Replaces h by H h, and returns u . h. Across u an edge can be 1e12 times stiffer than along it,
/// so h is split rather than multiplied by a matrix, and its part across is purged of u twice.
template <class Stiffness, class H>
SONCLUST_INLINE Pack apply_stiffness(Stiffness stiffness, H h) {
  const auto u = stiffness.template subspan<kAxis>();
  const Pack along = dot(u, h);
  for (std::size_t k = 0; k < h.size(); ++k) h[k] -= along * u[k];
  const Pack leftover = dot(u, h);
  const Pack axial = stiffness[kAlong] * along;
  for (std::size_t k = 0; k < h.size(); ++k) {
    h[k] = stiffness[kAcross] * (h[k] - leftover * u[k]) + axial * u[k];
  }
  return along;
}

/// A cone's weighted multiplier after a full step: direction 0 starts from the current one, so that
/// it also repairs whatever rounding has done to the dual equation.
template <std::size_t Size, class Out>
SONCLUST_INLINE void weighted_multiplier(const Cones<Scalar>& cones, Index tile, int direction,
                                         Out out) {
  const Pack weight = pack_at(cones.weight, tile);
  const auto s = vector_at<Size>(cones.s, tile);
  const auto ds = vector_at<Size>(cones.ds[direction], tile);
  for (std::size_t k = 0; k < out.size(); ++k) {
    out[k] = weight * (direction == 0 ? s[k + 1] + ds[k + 1] : ds[k + 1]);
  }
}

/// The factor by which shrinking towards 0 by `threshold` multiplies h.
template <class H>
SONCLUST_INLINE Pack shrinkage(H h, double threshold) {
  return 1.0 - threshold / larger(root(dot(h, h)), Pack(threshold));
}

template <std::size_t D>
class GraphPasses final : public GraphKernels<Scalar> {
  static constexpr std::size_t kEdge = extended_by(D, 1);
  static constexpr std::size_t kPoint = extended_by(D, 2);
  static constexpr std::size_t kScaling = extended_by(D, 3);

 public:
  double scale_edges(Cones<Scalar>& edges, const Slice<Scalar>& slice) const override {
    Temporary<kEdge> n(slice, 0, edges.x.entries());
    Temporary<kEdge> v(slice, 1, edges.x.entries());
    Pack products = 0.0;
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      const auto x = vector_at<kEdge>(edges.x, tile);
      const auto s = vector_at<kEdge>(edges.s, tile);
      products += pack_at(edges.weight, tile) * dot(x, s);
      const Pack eta = nt_scaling(x, s, *n, *v).eta;
      const Pack squared = tail_dot(*n, *n);
      const Pack length = root(squared);
      const Pack softening = 1.0 / (1.0 + 2.0 * squared);
      const Pack to_unit = 1.0 / larger(length, Pack(kTiny));
      const auto out = vector_at<kScaling>(edges.scaling, tile);
      out[kAcross] = 1.0 / (eta * eta);
      out[kAlong] = out[kAcross] * softening;
      out[kTilt] = 2.0 * (*n)[0] * length * softening;
      for (std::size_t k = 1; k < (*n).size(); ++k) out[kAxis + k - 1] = (*n)[k] * to_unit;
    }
    return high_part(sum_of(products));
  }

  double scale_points(Cones<Scalar>& points, const Slice<Scalar>& slice) const override {
    Temporary<kPoint> n(slice, 0, points.x.entries());
    Temporary<kPoint> v(slice, 1, points.x.entries());
    Pack products = 0.0;
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      const auto x = vector_at<kPoint>(points.x, tile);
      const auto s = vector_at<kPoint>(points.s, tile);
      products += pack_at(points.weight, tile) * dot(x, s);
      const Pack eta = nt_scaling(x, s, *n, *v).eta;
      const Pack inverse_p = 1.0 / ((*n).back() - (*n)[0]);
      const auto out = vector_at<kScaling>(points.scaling, tile);
      out[kInverseEtaSquared] = 1.0 / (eta * eta);
      out[kHeadRatio] = (*n)[0] * inverse_p;
      out[kInversePSquared] = inverse_p * inverse_p;
      for (std::size_t k = 1; k + 1 < (*n).size(); ++k) out[kSlope + k - 1] = (*n)[k] * inverse_p;
    }
    return high_part(sum_of(products));
  }

  void begin_edges(Cones<Scalar>& edges, Aim aim, const Slice<Scalar>& slice) const override {
    const std::size_t d = edges.x.entries() - 1;
    Temporary<kEdge> g(slice, 0, d + 1);
    Temporary<D> flow(slice, 0, d);
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      right_side(edges, tile, aim, slice, *g);
      const auto stiffness = vector_at<kScaling>(edges.scaling, tile);
      const auto dx = vector_at<kEdge>(edges.dx[aim.direction], tile);
      const auto ds = vector_at<kEdge>(edges.ds[aim.direction], tile);
      dx[0] = (*g)[0] - stiffness[kTilt] * apply_stiffness(stiffness, (*g).template subspan<1>());
      for (std::size_t k = 1; k < dx.size(); ++k) {
        dx[k] = 0.0;
        ds[k] = (*g)[k];
      }
      weighted_multiplier<kEdge>(edges, tile, aim.direction, *flow);
      scatter_flow(slice, tile, *flow);
    }
  }

  void absorb_edges(Cones<Scalar>& edges, int direction, const Scalar* more,
                    const Slice<Scalar>& slice) const override {
    Temporary<D> h(slice, 0, edges.x.entries() - 1);
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      const auto stiffness = vector_at<kScaling>(edges.scaling, tile);
      const auto dx = vector_at<kEdge>(edges.dx[direction], tile);
      const auto ds = vector_at<kEdge>(edges.ds[direction], tile);
      gather_differences(slice, tile, more, *h);
      for (std::size_t k = 1; k < dx.size(); ++k) dx[k] += (*h)[k - 1];
      dx[0] += stiffness[kTilt] * apply_stiffness(stiffness, *h);
      for (std::size_t k = 1; k < ds.size(); ++k) ds[k] -= (*h)[k - 1];
      weighted_multiplier<kEdge>(edges, tile, direction, *h);
      scatter_flow(slice, tile, *h);
    }
  }

  void begin_points(Cones<Scalar>& points, Aim aim, const Slice<Scalar>& slice) const override {
    const std::size_t d = points.x.entries() - 2;
    Temporary<kPoint> g(slice, 0, d + 2);
    Temporary<D> load(slice, 0, d);
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      right_side(points, tile, aim, slice, *g);
      const auto scaling = vector_at<kScaling>(points.scaling, tile);
      const auto dx = vector_at<kPoint>(points.dx[aim.direction], tile);
      const auto ds = vector_at<kPoint>(points.ds[aim.direction], tile);
      const Pack c = (*g).back() - (*g)[0];
      Pack dgamma = 0.5 * c * scaling[kInverseEtaSquared] * scaling[kInversePSquared];
      for (std::size_t k = 1; k + 1 < ds.size(); ++k) {
        dx[k] = 0.0;
        ds[k] = ((*g)[k] - scaling[kSlope + k - 1] * c) * scaling[kInverseEtaSquared];
        dgamma -= scaling[kSlope + k - 1] * ds[k];
      }
      dx[0] = dx.back() = (*g)[0] - scaling[kHeadRatio] * c - dgamma / scaling[kInverseEtaSquared];
      ds[0] = 0.0 - dgamma;
      ds.back() = dgamma;
      weighted_multiplier<kPoint>(points, tile, aim.direction, *load);
      scatter(slice.from + tile * kLanes, 1.0, *load, slice.sums, d);
    }
  }

  void absorb_points(Cones<Scalar>& points, int direction, const Scalar* more,
                     const Slice<Scalar>& slice) const override {
    Temporary<D> h(slice, 0, points.x.entries() - 2);
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      const auto scaling = vector_at<kScaling>(points.scaling, tile);
      const auto dx = vector_at<kPoint>(points.dx[direction], tile);
      const auto ds = vector_at<kPoint>(points.ds[direction], tile);
      gather_rows(slice, tile, more, *h);
      for (std::size_t k = 0; k < (*h).size(); ++k) {
        dx[k + 1] += (*h)[k];
        ds[k + 1] -= (*h)[k] * scaling[kInverseEtaSquared];
      }
      const Pack climb = dot(scaling.template subspan<kSlope>(), *h);
      dx[0] = dx.back() = dx[0] - climb;
      ds.back() += climb * scaling[kInverseEtaSquared];
      ds[0] = 0.0 - ds.back();
      weighted_multiplier<kPoint>(points, tile, direction, *h);
      scatter(slice.from + tile * kLanes, 1.0, *h, slice.sums, (*h).size());
    }
  }

  void assemble(const Tiles<Scalar>& weight, const Tiles<Scalar>& stiffness,
                BlockLayout<Scalar> layout, const Slice<Scalar>& slice) const override {
    const std::size_t d = D == kAnySize ? stiffness.entries() - kAxis : D;
    Temporary<D> column(slice, 0, d);
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      const auto h = vector_at<kScaling>(stiffness, tile);
      const Pack across = pack_at(weight, tile) * h[kAcross];
      const Pack along = pack_at(weight, tile) * h[kAlong];
      for (std::size_t k = 0; k < d; ++k) {
        for (std::size_t l = 0; l < d; ++l) {
          const Pack axial = h[kAxis + k] * h[kAxis + l];
          (*column)[l] = across * ((k == l ? 1.0 : 0.0) - axial) + along * axial;
        }
        scatter_to_ends(slice, tile, 1.0, *column, slice.sums + k * d, d * d);
        for (Index e = tile * kLanes; e < (tile + 1) * kLanes && e < slice.items; ++e) {
          Scalar* out =
              layout.values + layout.column_starts[slice.from[e] * d + k] + layout.slots[e] * d;
          for (std::size_t l = 0; l < d; ++l) out[l] = -lane((*column)[l], e - tile * kLanes);
        }
      }
    }
  }

  void multiply(const Scalar* stiffness, Index d, const Scalar* x,
                const Slice<Scalar>& slice) const override {
    const Index end = std::min(slice.end * kLanes, slice.items);
    for (Index e = slice.begin * kLanes; e < end; ++e) {
      const Scalar* h = stiffness + e * (d + kAxis);
      const Scalar* u = h + kAxis;
      const Scalar* p = x + slice.from[e] * d;
      const Scalar* q = x + slice.to[e] * d;
      Scalar* at_from = slice.sums + slice.from[e] * d;
      Scalar* at_to = slice.sums + slice.to[e] * d;
      if constexpr (D != std::dynamic_extent) {
        // A masked store of a short row would stall the next edge's load of it.
        std::array<Scalar, D> y;
        Scalar along = 0.0;
        for (std::size_t k = 0; k < D; ++k) along += u[k] * (y[k] = p[k] - q[k]);
        for (std::size_t k = 0; k < D; ++k) {
          const Scalar force = h[kAcross] * (y[k] - along * u[k]) + along * h[kAlong] * u[k];
          at_from[k] += force;
          at_to[k] -= force;
        }
        continue;
      }
      Pack products = 0.0;
      along_row(d, [&](Index k, auto load, auto) {
        products += load(u + k) * (load(p + k) - load(q + k));
      });
      const Pack along = sum_of(products);
      const Pack across = h[kAcross];
      const Pack axial = along * h[kAlong];
      along_row(d, [&](Index k, auto load, auto store) {
        const Pack axis = load(u + k);
        const Pack force = across * (load(p + k) - load(q + k) - along * axis) + axial * axis;
        store(load(at_from + k) + force, at_from + k);
        store(load(at_to + k) - force, at_to + k);
      });
    }
  }

  void openness(const Cones<Scalar>& edges, Scalar* ratios,
                const Slice<Scalar>& slice) const override {
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      const auto s = vector_at<kEdge>(edges.s, tile);
      const Pack room = larger(s[0] - root(tail_dot(s, s)), Pack(kTiny));
      reinterpret_cast<Pack*>(ratios)[tile] = vector_at<kEdge>(edges.x, tile)[0] / room;
    }
  }

  AdmmTotals admm_update(const Tiles<Scalar>& weight, Tiles<Scalar>& state, const Scalar* x,
                         double threshold, double relaxation,
                         const Slice<Scalar>& slice) const override {
    Temporary<D> y(slice, 0, state.entries());
    Temporary<D> old_v(slice, 1, state.entries());
    Pack mismatch = 0.0;
    Pack change = 0.0;
    Pack slack = 0.0;
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      const auto h = vector_at<D>(state, tile);
      const Pack w = pack_at(weight, tile);
      gather_differences(slice, tile, x, *y);
      const Pack old_factor = shrinkage(h, threshold);
      for (std::size_t k = 0; k < h.size(); ++k) {
        (*old_v)[k] = old_factor * h[k];
        h[k] += relaxation * ((*y)[k] - (*old_v)[k]);
      }
      const Pack factor = shrinkage(h, threshold);
      slack += w * (root(dot(*y, *y)) + (factor - 1.0) * (1 / threshold) * dot(*y, h));
      for (std::size_t k = 0; k < h.size(); ++k) {
        const Pack v = factor * h[k];
        mismatch += w * ((*y)[k] - v) * ((*y)[k] - v);
        change += w * (v - (*old_v)[k]) * (v - (*old_v)[k]);
        (*y)[k] = w * (v + v - h[k]);
      }
      scatter_flow(slice, tile, *y);
    }
    return {high_part(sum_of(mismatch)), high_part(sum_of(change)), high_part(sum_of(slack))};
  }
};

/// The kernels for D coordinates; kAnySize serves every dimension.
template <std::size_t D>
Kernels<Scalar> kernels_of_dimension() {
  static const ConePasses<extended_by(D, 1)> edge_cones;
  static const ConePasses<extended_by(D, 2)> point_cones;
  static const GraphPasses<D> graph;
  return {kLanes, &edge_cones, &point_cones, &graph};
}
