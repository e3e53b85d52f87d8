// ConeKernels for cones of Size entries. It follows packs.inc and the cone algebra.

template <std::size_t Size>
class ConePasses final : public ConeKernels<Scalar> {
 public:
  ProbeTotals probe(const Cones<Scalar>& cones, std::span<const Step> steps,
                    const Slice<Scalar>& slice) const override {
    Pack products[Formulation::kMaxProbes];
    Pack least[Formulation::kMaxProbes];
    for (std::size_t p = 0; p < steps.size(); ++p) {
      products[p] = 0.0;
      least[p] = 1 / kTiny;
    }
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      const Pack weight = pack_at(cones.weight, tile);
      for (std::size_t p = 0; p < steps.size(); ++p) {
        const Pair pair = pair_after(cones, tile, steps[p]);
        products[p] += weight * pair.product;
        least[p] = smaller(
            least[p], smallest_eigenvalue(larger(pair.product, Pack(kTiny)), pair.det_product));
      }
    }
    ProbeTotals totals;
    for (std::size_t p = 0; p < steps.size(); ++p) {
      totals.weighted_products[p] = high_part(sum_of(products[p]));
      totals.least_eigenvalues[p] = high_part(least_of(least[p]));
    }
    return totals;
  }

  double squared_deviation(const Cones<Scalar>& cones, Step step, double mu,
                           const Slice<Scalar>& slice) const override {
    double total = 0;
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      // The eigenvalues are P +- sqrt(P^2 - D), so their squared deviations need no root.
      const Pair pair = pair_after(cones, tile, step);
      const Pack offset = pair.product - mu;
      Pack squares = offset * offset + (pair.product * pair.product - pair.det_product);
      for (int l = 0; l < kLanes && tile * kLanes + l < slice.items; ++l) {
        total += high_part(lane(squares, l));
      }
    }
    return 2 * total / (mu * mu);
  }

  double inverse_step(const Cones<Scalar>& cones, Step step,
                      const Slice<Scalar>& slice) const override {
    Temporary<Size> direction(slice, 0, cones.x.entries());
    Pack most = 0.0;
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      combine(cones.dx, tile, step, *direction);
      most = larger(most, inverse_step_to_boundary(vector_at<Size>(cones.x, tile), *direction));
      combine(cones.ds, tile, step, *direction);
      most = larger(most, inverse_step_to_boundary(vector_at<Size>(cones.s, tile), *direction));
    }
    return -high_part(least_of(0.0 - most));
  }

  void move(Cones<Scalar>& cones, Step step, const Slice<Scalar>& slice) const override {
    for (Index tile = slice.begin; tile < slice.end; ++tile) {
      const auto x = vector_at<Size>(cones.x, tile);
      const auto s = vector_at<Size>(cones.s, tile);
      for (std::size_t k = 0; k < x.size(); ++k) {
        x[k] += change(cones.dx, tile, step, k);
        s[k] += change(cones.ds, tile, step, k);
      }
    }
  }

 private:
  using Directions = std::array<Tiles<Scalar>, 2>;

  /// X . S and det X det S. The latter is zero unless both lie inside the cone.
  struct Pair {
    Pack product;
    Pack det_product;
  };

  static SONCLUST_INLINE Pack change(const Directions& directions, Index tile, Step step,
                                     std::size_t k) {
    const Pack first = step.first * vector_at<Size>(directions[0], tile)[k];
    return step.second == 0 ? first : first + step.second * vector_at<Size>(directions[1], tile)[k];
  }

  static SONCLUST_INLINE void combine(const Directions& directions, Index tile, Step step,
                                      std::span<Pack, Size> out) {
    for (std::size_t k = 0; k < out.size(); ++k) out[k] = change(directions, tile, step, k);
  }

  static SONCLUST_INLINE Pair pair_after(const Cones<Scalar>& cones, Index tile, Step step) {
    const auto x = vector_at<Size>(cones.x, tile);
    const auto s = vector_at<Size>(cones.s, tile);
    const Pack zero = 0.0;
    const Pack x0 = larger(x[0] + change(cones.dx, tile, step, 0), zero);
    const Pack s0 = larger(s[0] + change(cones.ds, tile, step, 0), zero);
    Pack product = x0 * s0;
    Pack det_x = x0 * x0;
    Pack det_s = s0 * s0;
    for (std::size_t k = 1; k < x.size(); ++k) {
      const Pack xk = x[k] + change(cones.dx, tile, step, k);
      const Pack sk = s[k] + change(cones.ds, tile, step, k);
      product += xk * sk;
      det_x -= xk * xk;
      det_s -= sk * sk;
    }
    return {product, larger(det_x, zero) * larger(det_s, zero)};
  }
};
