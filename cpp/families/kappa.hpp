// Kappa (Hosking 1994): the bent form of a parent with F(y) = (1 - h e^-y)^(1 / h), which is
// logistic, Gumbel or exponential for h = -1, 0 or 1.
#pragma once

#include "families/gev.hpp"

namespace hc::HC_LEVEL::kappa {

namespace parent {

inline Vec log_cdf(Vec y, Vec h) { return log1p_over(-exp(-y), h); }
inline Interval support(const Vec* h) { return {log(clamp(h[0], 0.0, kInf)), kInf}; }

inline Vec log_density(Vec y, const Vec* h) {
  // Where e^-y overflows, ln F is (y - ln|h|) / |h| for a negative h.
  const Vec log_below =
      select((h[0] < 0.0) & (y < -700.0), (log(-h[0]) - y) / h[0], log_cdf(y, h[0]));
  return select(y < support(h).low, -kInf, product_or_zero(1.0 - h[0], log_below) - y);
}

inline Tails tails(Vec y, const Vec* h) {
  // Near the bound of a positive h, 1 - h e^-y cancels.
  const Vec distance = clamp(y - support(h).low, 0.0, kInf);
  return tails_from_log_below(
      select(distance < 0.5, log(-expm1(-distance)) / h[0], log_cdf(y, h[0])));
}

inline Vec quantile(Tails p, const Vec* h) {
  const Vec log_p = log_below(p), power = h[0] * log_p;
  const Vec far = select(h[0] > 0.0, log(h[0]), log(-h[0]) - power) - log1p(-exp(-abs(power)));
  return select(abs(power) > 1.0, far, -log(-expm1_over(log_p, h[0])));
}

inline constexpr Family kFamily{.name = "",
                                .log_density = log_density,
                                .tails = tails,
                                .quantile = quantile,
                                .support = support,
                                .moments = nullptr};

// ln E[e^(t Y)] / t for the largest of r values, less the part -log_gamma_slope(1, -t).
inline Vec cgf_part(double r, Vec t, Vec h) {
  const Vec size = clamp(abs(h), 1e-17, kInf), m = r / size;
  return log(size) + log_gamma_slope(select(h < 0.0, m, 1.0 + m), select(h < 0.0, t, -t));
}

inline Vec cgf_over(Vec t, Vec h) { return cgf_part(1, t, h) - log_gamma_slope(1.0, -t); }

}  // namespace parent

inline constexpr auto quantile = warp::quantile<parent::kFamily>;

// The moment of order k exists if k times this is below 1. A negative h and shape make the lower
// tail heavy.
inline Vec heaviness(const Vec* shape) {
  return max(shape[0], select(shape[1] < 0.0, shape[0] * shape[1], 0.0));
}

inline Moments moments(const Vec* shape) {
  const Vec s = shape[0], tail = heaviness(shape);
  Vec f[5];
  for (int k = 1; k <= 4; ++k) f[k] = k * parent::cgf_over(k * s, shape[1]);
  const Differences cgf{f[1], (f[2] - 2.0 * f[1]) / s, (f[3] - 3.0 * (f[2] - f[1])) / (s * s),
                        (f[4] - 4.0 * (f[3] + f[1]) + 6.0 * f[2]) / (s * s * s)};
  const Moments direct = warp::moments(cgf, s, tail);
  // Those differences cancel at a small shape, where the tails are light enough for quadrature.
  const Mask light = (abs(s) < 0.1) & (tail < 0.2);
  if (!any(light)) return direct;
  Vec sums[3] = {0.0, 0.0, 0.0};
  for (const Node& node : probability_nodes()) {
    const Vec d = quantile({node.below, node.above}, shape) - direct.mean;
    Vec term = node.weight * d;
    for (Vec& sum : sums) sum += term *= d;
  }
  const Moments summed = moments_from_raw(direct.mean, 0.0, sums[0], sums[1], sums[2]);
  return {direct.mean, select(light, summed.variance, direct.variance),
          select(light, summed.skew, direct.skew),
          select(light, summed.excess_kurtosis, direct.excess_kurtosis)};
}

// The entropy of the parent is E[Y] + 1 - h, and bending adds shape E[Y].
inline Vec entropy(const Vec* shape) {
  return (1.0 + shape[0]) * parent::cgf_over(0.0, shape[1]) + 1.0 - shape[1];
}

// The expected largest of r values, less the mean, over 1 + shape * mean.
struct Gains {
  Vec s, h, first;

  Gains(Vec shape, Vec h_value) : s(shape), h(h_value), first(parent::cgf_part(1, s, h)) {}
  Vec operator()(double r) const { return expm1_over(parent::cgf_part(r, s, h) - first, s); }
};

inline LocationAndSpread lmoments(const Vec* shape) {
  const Vec s = shape[0], c = parent::cgf_over(s, shape[1]);
  const Mask heavy = heaviness(shape) >= 1.0;
  return {select(heavy, s * kInf, expm1_over(c, s)),
          select(heavy, kInf, exp(s * c) * Gains(s, shape[1])(2))};
}

// For a given h, tau3 rises with the shape; along that curve, tau4 falls from the logistic's line
// at h = -1. Above that line the solution is absent or not unique, and is refused.
inline void shape_from_lmoments(const Vec* ratios, Vec* shape) {
  const Vec t3 = ratios[0], t4 = ratios[1], logistic_t4 = (1.0 + 5.0 * t3 * t3) / 6.0;
  const Mask possible = (t4 < logistic_t4 + 1e-12) & (t4 > (5.0 * t3 * t3 - 1.0) / 4.0);
  Vec guess = log(1.0 - t3);  // ln(1 - shape)
  const auto shape_at = [&](Vec h) {
    const auto excess = [&](Vec v) {
      const Gains gain(1.0 - exp(v), h);
      return t3 + 3.0 - 2.0 * gain(3) / gain(2);
    };
    return find_root(excess, select(possible & (h == h), guess, kNaN), -30.0,
                     select(h < 0.0, log1p(-1.0 / h), 12.0));
  };
  // Each solution starts the next. That makes a lane depend on how often it is asked, so a lane
  // that is asked about the same h again keeps its answer.
  Vec last_h = kNaN, last = kNaN;
  const auto remembered = [&](Vec h) {
    const Mask same = h == last_h;
    last = select(same, last, shape_at(select(same, kNaN, h)));
    last_h = h;
    guess = select(last == last, last, guess);
    return 1.0 - exp(last);
  };
  const auto excess = [&](Vec u) {
    const Vec h = exp(u) - 2.0;
    const Gains gain(remembered(h), h);
    const Vec value = t4 - 6.0 - 5.0 * (gain(4) - 2.0 * gain(3)) / gain(2);
    return select(isnan(value), 1.0, value);  // the shape has run off: h is too large
  };
  const Mask on_line = t4 > logistic_t4 - 1e-12;
  const Vec u = find_root(excess, select(possible & !on_line, std::numbers::ln2, kNaN), 0.0, 5.0);
  const Vec h = exp(u) - 2.0, s = remembered(h);
  const Mask solved = abs(excess(u)) < 1e-9;
  shape[0] = select(possible & on_line, t3, select(solved, s, kNaN));
  shape[1] = select(on_line, -1.0, h);
}

struct Density {
  static constexpr int kShapes = 2;
  warp::Unbend<Vec> by_shape, by_h;
  Vec rest;  // 1 - h

  explicit Density(const Vec* shape) : by_shape(shape[0]), by_h(shape[1]), rest(1.0 - shape[1]) {}

  HC_INLINE Jet<3> operator()(Vec z) const {
    const auto [y, log_stretch] = by_shape(z);
    // ln F as a function of t = -e^-y and h, then of y and h.
    const Vec t = -inlined::exp(-y.value);
    const Jet<2> f = by_h(t).y;
    const Vec f_y = -t * f.gradient[0], f_yy = t * t * f.hessian[0] - f_y;
    const Vec cross = -f_y - rest * t * f.hessian[1];
    const Derivatives in_y{fma(rest, f.value, -y.value), fma(rest, f_y, -1.0), rest * f_yy};
    const Jet<2> g = chain(in_y, y) - log_stretch;
    return {g.value,
            {g.gradient[0], g.gradient[1], fma(rest, f.gradient[1], -f.value)},
            {g.hessian[0], g.hessian[1], g.hessian[2], cross * y.gradient[0], cross * y.gradient[1],
             fma(rest, f.hessian[2], -2.0 * f.gradient[1])}};
  }
};

// At shape -1 and h = 1 it is uniform.
inline Vec edge_value(const Sample& sample, Vec) {
  return -sample.n * log(sample.max - sample.min);
}

inline constexpr double kShapeGrid[] = {-0.99, -0.9, -0.7, -0.4, 0.0, 0.3, 0.6, 1.0};
inline constexpr double kHGrid[] = {-19.0, -14.0, -11.0, -9.0, -7.5, -6.0, -4.0, -2.5, -1.6, -1.0,
                                    -0.6,  -0.3,  0.0,   0.2,  0.4,  0.6,  0.75, 0.87, 0.95, 0.99};

inline constexpr Family kFamily{
    .name = "kappa",
    .shapes = 2,
    .log_density = warp::log_density<parent::kFamily>,
    .tails = warp::tails<parent::kFamily>,
    .quantile = quantile,
    .support = warp::support<parent::kFamily>,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = entropy,
    .tail_weight = [](Vec, const Vec* shape) { return heaviness(shape); },
    .shape_from_lmoments = shape_from_lmoments,
    .likelihood = likelihood_sum<Density>,
    // Below shape -1 and above h = 1 the density is infinite at a bound.
    .ranges = {{.longest_step = 0.5, .low = -1.0, .high = 5.5},
               {.longest_step = 1.0, .low = -20.0, .high = 1.0}},
    .scan = {.grid = kHGrid,
             .first_grid = kShapeGrid,
             .always_below = 200,
             .edge_value = edge_value},
};

}  // namespace hc::HC_LEVEL::kappa
