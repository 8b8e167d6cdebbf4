// Pearson III with mean 0 and variance 1, and log-Pearson III.
// With s = skew / 2 and a = 1 / s^2, the variable a (1 + s Z) has a gamma distribution of shape a.
#pragma once

#include "families/bound_form.hpp"
#include "families/normal.hpp"
#include "families/pearson3_lskew.hpp"
#include "math/incomplete_gamma.hpp"

namespace hc::HC_LEVEL::pearson3 {

// s, kept so far from 0 that powers of a stay finite, and no farther.
inline Vec half_skew(const Vec* shape) {
  return select(abs(shape[0]) < 2e-20, 1e-20, 0.5 * shape[0]);
}

// (ln(1 + s z) - s z) / s^2, which is -z^2 / 2 for the normal.
inline Vec exponent(Vec z, Vec s) {
  return select(s * z < -0.5, (log1p_over(z, s) - z) / s, z * (z * log1p_remainder2(s * z)));
}

inline Vec log_density(Vec z, const Vec* shape) {
  const Vec s = half_skew(shape), a = 1.0 / (s * s);
  // At the bound, the power a - 1 of the distance decides.
  const Vec at_bound = select(a > 1.0, -kInf, select(a < 1.0, kInf, 0.0));
  const Vec value =
      exponent(z, s) - s * log1p_over(z, s) - kLogRootTwoPi - stirling_remainder(a).value;
  return select((s * z < -1.0) | (abs(z) == kInf), -kInf, select(s * z == -1.0, at_bound, value));
}

inline Interval support(const Vec* shape) {
  const Vec bound = -2.0 / shape[0];
  return {select(shape[0] > 0.0, bound, -kInf), select(shape[0] < 0.0, bound, kInf)};
}

inline Tails tails(Vec z, const Vec* shape) {
  const Vec s = half_skew(shape), a = 1.0 / (s * s);
  const Tails p = IncompleteGamma(a).tails({a * one_plus_product(s, z), s * z});
  return select(s > 0.0, p, swapped(p));
}

inline Vec quantile(Tails p, const Vec* shape) {
  const Vec s = half_skew(shape), inverse = 1.0 / s;
  const Vec z =
      IncompleteGamma(inverse * inverse).quantile(select(s > 0.0, p, swapped(p))).excess * inverse;
  const Interval bounds = support(shape);
  return select(p.below == 0.0, bounds.low,
                select(p.above == 0.0, bounds.high, clamp(z, bounds.low, bounds.high)));
}

inline Moments moments(const Vec* shape) { return {0.0, 1.0, shape[0], 1.5 * square(shape[0])}; }

// ln(Gamma(a + 1/2) / (Gamma(a) sqrt(a))), which is ln(l2 sqrt(pi)).
inline Vec log_spread(Vec a) {
  return 0.5 * (log1p_over(1.0, 0.5 / a) - 1.0) + stirling_remainder(a + 0.5).value -
         stirling_remainder(a).value;
}

inline LocationAndSpread lmoments(const Vec* shape) {
  return {0.0, std::numbers::inv_sqrtpi * exp(log_spread(1.0 / square(half_skew(shape))))};
}

inline Vec entropy(const Vec* shape) {
  const Vec a = 1.0 / square(half_skew(shape));
  const Derivatives rest = stirling_remainder(a);
  return kLogRootTwoPi + rest.value + (1.0 - a) * (rest.first - 0.5 / a);
}

// The cumulant generating function is -(ln(1 - s t) + s t) / s^2.
inline Differences cgf_differences(Vec step, const Vec* shape) {
  const Vec s = 0.5 * shape[0];
  const Differences d = log_differences(s * step);
  return {-step * log1p_remainder2(-s * step), d.second, s * d.third, s * s * d.fourth};
}

inline Vec shape_from_skew(Vec skew) { return skew; }

// The log-density is W - ln(1 + s z) + a constant, with W as in `exponent`.
template <class Real>
struct Density {
  static constexpr int kShapes = 1;
  Real s, inverse;
  DerivativesOf<Real> constant;  // in s

  explicit Density(const Vec* shape) : s(half_skew(shape)), inverse(1.0 / s) {
    const Vec half = half_skew(shape), a = 1.0 / (half * half), slope = -2.0 * a / half;
    const Derivatives rest = stirling_remainder(a);
    constant = {Real(-kLogRootTwoPi - rest.value), Real(-rest.first * slope),
                Real(-(rest.second * slope * slope + 6.0 * a * a * rest.first))};
  }

  HC_INLINE Stretch<Real> first_stage(Real z) const { return stretch_of(z, s); }
  HC_INLINE int second_stage(const Stretch<Real>&) const { return 0; }

  HC_INLINE Jet<2, Real> operator()(const Stretch<Real>& own, int) const {
    const Real z = own.z, u = s * z, r = own.r, log_stretch = own.logarithm;
    const Real zr = z * r, zr2 = zr * zr, sr = s * r, z2r = z * zr, z3r2 = z * zr2;
    // 2W + s W' = -z^2 r and 3W' + s W'' = z^3 r^2: forwards, or from the series of W'' backwards.
    const auto near = abs(u) < (kIsRough<Real> ? 0.15 : 0.05);
    const Real direct = (log_stretch - u) * inverse * inverse;
    const Real direct_first = -fma(2.0, direct, z2r) * inverse;
    const Real series = (z * z) * (z * z) *
                        polynomial(u, -0.5, 1.2, -2, 20. / 7, -3.75, 14. / 3, -5.6, 72. / 11, -7.5);
    const Real second = select(near, series, fma(-3.0, direct_first, z3r2) * inverse);
    const Real first = select(near, fma(-s, series, z3r2) * (1.0 / 3), direct_first);
    const Real w = select(near, -0.5 * fma(s, first, z2r), direct);
    return {w - log_stretch + constant.value,
            {-zr - sr, 0.5 * (first - zr + constant.first)},
            {sr * sr - r * r, 0.5 * (zr2 - r * r), 0.25 * (second + zr2 + constant.second)}};
  }
};

// The best scale puts the mean at that of the values. With v as in LogDistance, each then adds
// (a - 1) v + a ln a - a - ln Gamma(a) to the log-likelihood.
inline void bound_likelihood(const Distances& distances, const Vec* point, Expansion& out) {
  const LogDistance log_distance(distances, point);
  const auto [v, first, second] = staged_sums<Rough, 3>(
      distances.above_low, [&](Index i) HC_HOT { return log_distance(i); }, [](Rough) { return 0; },
      [&](Index i, Rough value, int, Rough* term) HC_HOT {
        const auto own = log_distance.with_derivatives(i, value);
        term[0] = own.value, term[1] = own.first, term[2] = own.second;
      });
  const Vec n = distances.above_low.n, a = 4.0 / square(point[2]), by_skew = -2.0 * a / point[2];
  const Derivatives rest = stirling_remainder(a);
  out.value = (a - 1.0) * v + n * (0.5 * log(a) - kLogRootTwoPi - rest.value);
  out.gradient[0] = (a - 1.0) * first, out.gradient[1] = 0.0;
  out.gradient[2] = by_skew * (v + n * (0.5 / a - rest.first));
  std::fill_n(out.hessian, packed(3, 0), Vec(0.0));
  out.hessian[0] = (a - 1.0) * second, out.hessian[3] = by_skew * first;
  log_distance.add_jacobian(out);
}

inline constexpr BoundForm kBoundForm{
    .likelihood = bound_likelihood,
    .has_shift = false,
    .depth =
        [](Vec skew, Vec chance) {
          const Vec s = 0.5 * abs(skew);
          return s * (1.2 * (1.0 - s * s) - s * log(chance));
        },
    .log_scale = [](Vec, Vec skew) { return log(0.5 * abs(skew)); },
    .bound_rate = 0.5,
};

// The frequency factor is concave in the skew, so it lies under its tangent at 0.
inline Vec rare_ceiling(const Vec* shape) { return fma(0.74, max(shape[0], 0.0), 2.33); }

// At skew 2 or -2 it is an exponential distribution that falls away from an extreme value.
inline Vec edge_value(const Sample& sample, Vec) {
  const Vec mean = sample.sum([](Vec x) { return x; }) / sample.n;
  return -sample.n * (log(min(mean - sample.min, sample.max - mean)) + 1.0);
}

inline constexpr double kSkewGrid[] = {-1.99, -1.96, -1.88, -1.73, -1.5, -1.2, -0.8, -0.4, 0.0,
                                       0.4,   0.8,   1.2,   1.5,   1.73, 1.88, 1.96, 1.99};

inline constexpr Family kFamily{
    .name = "pearson3",
    .shapes = 1,
    .slow_quantile = true,
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = support,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = entropy,
    .cgf_differences = cgf_differences,
    .rare_ceiling = rare_ceiling,
    .shape_from_lmoments = shape_from_lmoments,
    .shape_from_skew = shape_from_skew,
    .likelihood = likelihood_sum<Density<Vec>>,
    .rough_likelihood = likelihood_sum<Density<Rough>, Rough>,
    .rough_values = rough_values<Density<Rough>>,
    // Beyond these the density is infinite at the bound.
    .ranges = {{.longest_step = 0.5, .low = -2.0, .high = 2.0}},
    .scan = {.grid = kSkewGrid, .bound_form = &kBoundForm, .edge_value = edge_value},
    .entropy_solution = pearson3_entropy,
};

inline constexpr Family kLogFamily = [] {
  Family family = of_logarithms(kFamily, "logpearson3", std::numbers::ln10);
  family.tail_weight = [](Vec scale, const Vec* shape) {
    return 0.5 * std::numbers::ln10 * scale * shape[0];
  };
  return family;
}();

}  // namespace hc::HC_LEVEL::pearson3
