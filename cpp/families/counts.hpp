// The discrete families: Poisson, binomial, and geometric (the trial of the first success).
#pragma once

#include "families/gamma.hpp"

namespace hc::HC_LEVEL {
namespace counts {

// The least whole number whose distribution function reaches p, by doubling and then halving.
template <Tails (*TailsAt)(Vec, const Vec*), Interval (*Support)(const Vec*)>
Vec quantile(Tails p, const Vec* shape) {
  // Whichever tail the caller gave is exact, and is compared as given, so that the quantile of
  // cdf(k) and the inverse of sf(k) are k. A complement that has lost digits is not compared.
  const Mask below_exact = p.above == 1.0 - p.below, above_exact = p.below == 1.0 - p.above;
  const auto reaches = [&](Vec k) {
    const Tails at = TailsAt(k, shape);
    return ((at.below >= p.below) & (below_exact | !above_exact)) |
           ((at.above <= p.above) & above_exact);
  };
  const Interval bounds = Support(shape);
  const Mask valid = (p.above > 0.0) & (TailsAt(bounds.low, shape).below >= 0.0);
  Vec low = bounds.low - 1.0, high = bounds.low;
  for (Mask running = valid; any(running &= (high < 0x1p60) & !reaches(high));) {
    low = select(running, high, low);
    high = select(running, 2.0 * high + 1.0, high);
  }
  for (int i = 0; i < 64 && any(high - low > 1.0); ++i) {
    const Vec middle = floor(0.5 * (low + high));
    const Mask open = high - low > 1.0, enough = reaches(middle);
    high = select(open & enough, middle, high);
    low = select(open & !enough, middle, low);
  }
  return select(valid, high, select(p.above == 0.0, bounds.high, kNaN));
}

inline Vec only_whole(Vec k, Interval support, Vec value) {
  return select((k == floor(k)) & (k >= support.low) & (k <= support.high) & (k < kInf), value,
                -kInf);
}

struct Slopes {
  Vec first, second;
};

// The last shape is the only continuous variable: `Score` gives the two derivatives in it.
template <int Shapes, Vec (*LogMass)(Vec, const Vec*), Slopes (*Score)(Vec, const Vec*)>
struct Density {
  static constexpr int kShapes = Shapes;
  const Vec* shape;

  explicit Density(const Vec* values) : shape(values) {}

  Jet<1 + Shapes> operator()(Vec k) const {
    Jet<1 + Shapes> g;
    for (Vec& entry : g.gradient) entry = 0.0;
    for (Vec& entry : g.hessian) entry = 0.0;
    const auto [first, second] = Score(k, shape);
    g.value = LogMass(k, shape);
    g.gradient[Shapes] = first;
    g.hessian[packed(Shapes, Shapes)] = second;
    return g;
  }
};

}  // namespace counts

namespace poisson {

inline Vec log_density(Vec k, const Vec* rate) {
  const Vec order = k + 1.0;
  return counts::only_whole(k, half_line(rate), gamma::log_density(rate[0], &order));
}

inline Tails tails(Vec x, const Vec* rate) {
  return both_tails(special::poisson_tail, x > rate[0], floor(x), rate[0]);
}

inline Moments moments(const Vec* rate) {
  return {rate[0], rate[0], 1.0 / sqrt(rate[0]), 1.0 / rate[0]};
}
inline void shape_from_mean(Vec mean, Vec* rate) { rate[0] = mean; }
inline counts::Slopes score(Vec k, const Vec* rate) {
  return {k / rate[0] - 1.0, -k / square(rate[0])};
}

inline constexpr Family kFamily{
    .name = "poisson",
    .shapes = 1,
    .has_loc = false,
    .has_scale = false,
    .discrete = true,
    .link = Link::kLog,
    .log_density = log_density,
    .tails = tails,
    .quantile = counts::quantile<tails, half_line>,
    .support = half_line,
    .moments = moments,
    .shape_from_mean = shape_from_mean,
    .likelihood = likelihood_sum<counts::Density<1, log_density, score>>,
    .ranges = {{.longest_step = 1.0, .low = -30.0, .high = 40.0}},
};

}  // namespace poisson

// The shapes are the number of trials and the probability of success.
namespace binomial {

inline Interval support(const Vec* shape) { return {0.0, shape[0]}; }

// Two Poisson counts, given their sum: this form does not cancel for many trials.
inline Vec log_density(Vec k, const Vec* shape) {
  const Vec n = shape[0], successes = n * shape[1], failures = n * (1.0 - shape[1]);
  const Vec value = poisson::log_density(k, &successes) + poisson::log_density(n - k, &failures) -
                    poisson::log_density(n, &n);
  return counts::only_whole(k, support(shape), value);
}

inline Tails tails(Vec x, const Vec* shape) {
  return both_tails(special::binomial_tail, x > shape[0] * shape[1], floor(x), shape[0], shape[1]);
}

inline Moments moments(const Vec* shape) {
  const Vec p = shape[1], q = 1.0 - p, variance = shape[0] * p * q;
  return {shape[0] * p, variance, (q - p) / sqrt(variance), (1.0 - 6.0 * p * q) / variance};
}

inline void shape_from_mean(Vec mean, Vec* shape) { shape[1] = mean / shape[0]; }

inline counts::Slopes score(Vec k, const Vec* shape) {
  const Vec p = shape[1], q = 1.0 - p, failures = shape[0] - k;
  return {k / p - failures / q, -k / (p * p) - failures / (q * q)};
}

inline constexpr Family kFamily{
    .name = "binomial",
    .shapes = 2,
    .has_loc = false,
    .has_scale = false,
    .discrete = true,
    .link = Link::kLogit,
    .log_density = log_density,
    .tails = tails,
    .quantile = counts::quantile<tails, support>,
    .support = support,
    .moments = moments,
    .shape_from_mean = shape_from_mean,
    .likelihood = likelihood_sum<counts::Density<2, log_density, score>>,
    .ranges = {{}, {.longest_step = 1.0, .low = -30.0, .high = 20.0}},
};

}  // namespace binomial

namespace geometric {

inline Interval support(const Vec*) { return {1.0, kInf}; }

inline Vec log_density(Vec k, const Vec* p) {
  return counts::only_whole(k, support(p), log(p[0]) + product_or_zero(k - 1.0, log1p(-p[0])));
}

inline Tails tails(Vec x, const Vec* p) {
  return swapped(tails_from_log_below(product_or_zero(clamp(floor(x), 0.0, kInf), log1p(-p[0]))));
}

inline Moments moments(const Vec* shape) {
  const Vec p = shape[0], q = 1.0 - p;
  return {1.0 / p, q / (p * p), (2.0 - p) / sqrt(q), 6.0 + p * p / q};
}

inline Vec entropy(const Vec* p) {
  return -log(p[0]) - product_or_zero(1.0 - p[0], log1p(-p[0])) / p[0];
}
inline void shape_from_mean(Vec mean, Vec* p) { p[0] = 1.0 / mean; }

inline counts::Slopes score(Vec k, const Vec* p) {
  const Vec as_binomial[] = {k, p[0]};
  return binomial::score(1.0, as_binomial);
}

inline constexpr Family kFamily{
    .name = "geometric",
    .shapes = 1,
    .has_loc = false,
    .has_scale = false,
    .discrete = true,
    .link = Link::kLogit,
    .log_density = log_density,
    .tails = tails,
    .quantile = counts::quantile<tails, support>,
    .support = support,
    .moments = moments,
    .entropy = entropy,
    .shape_from_mean = shape_from_mean,
    .likelihood = likelihood_sum<counts::Density<1, log_density, score>>,
    .ranges = {{.longest_step = 1.0, .low = -40.0, .high = 20.0}},
};

}  // namespace geometric
}  // namespace hc::HC_LEVEL
