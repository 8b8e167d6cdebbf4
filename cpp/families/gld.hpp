// Generalised lambda, in the form of Freimer, Mudholkar, Kollia and Lin (1988):
// Z = ((1 - F)^-upper - 1) / upper - (F^-lower - 1) / lower. The shapes are lower and upper.
#pragma once

#include "families/gpd.hpp"
#include "families/logistic.hpp"

namespace hc::HC_LEVEL::gld {

inline Vec value_at(Vec log_p, Vec log_q, const Vec* shape) {
  return expm1_over(-log_q, shape[1]) - expm1_over(-log_p, shape[0]);
}

inline Vec quantile(Tails p, const Vec* shape) {
  return value_at(log_below(p), log_above(p), shape);
}
inline Interval support(const Vec* shape) {
  return {value_at(-kInf, 0.0, shape), value_at(0.0, -kInf, shape)};
}

// ln F from its logit.
inline Vec log_of_logit(Vec t) { return select(t < 0.0, t, 0.0) - log1p(exp(-abs(t))); }

inline Vec logit_at(Vec z, const Vec* shape) {
  const auto [low, high] = support(shape);
  const Mask inside = (z > low) & (z < high);
  const Vec target = compress(z);
  const auto excess = [&](Vec t) {
    return compress(value_at(log_of_logit(t), log_of_logit(-t), shape)) - target;
  };
  const Vec t = find_root(excess, select(inside, target, kNaN), -1e6, 1e6);
  return select(inside & (t == t), t, select(z < quantile({0.5, 0.5}, shape), -kInf, kInf));
}

inline Tails tails(Vec z, const Vec* shape) { return logistic::tails(logit_at(z, shape), nullptr); }

// ln(dZ/dF)
inline Vec log_slope_at(Vec log_p, Vec log_q, const Vec* shape) {
  const Vec a = -product_or_zero(1.0 + shape[0], log_p),
            b = -product_or_zero(1.0 + shape[1], log_q);
  return max(a, b) + log1p(exp(-abs(a - b)));
}

inline Vec log_quantile_slope(Tails p, const Vec* shape) {
  return log_slope_at(log_below(p), log_above(p), shape);
}

inline Vec log_density(Vec z, const Vec* shape) {
  const Vec t = logit_at(z, shape);
  const auto [low, high] = support(shape);
  return select((z < low) | (z > high) | (abs(z) == kInf), -kInf,
                -log_slope_at(log_of_logit(t), log_of_logit(-t), shape));
}

// Z = U - L, with each part a Pareto variable. Their own moments have closed forms; the mixed
// ones have tails light enough for quadrature whenever they are needed.
inline Moments moments(const Vec* shape) {
  Vec raw[5] = {0.0, 0.0, 0.0, 0.0, 0.0};
  for (const Node& node : probability_nodes()) {
    const Tails p{node.below, node.above};
    const Vec l = -expm1_over(-log_below(p), shape[0]), u = expm1_over(-log_above(p), shape[1]);
    const Vec both = node.weight * u * l;
    raw[2] += 2.0 * both;
    raw[3] += 3.0 * both * (u + l);
    raw[4] += both * (4.0 * (u * u + l * l) + 6.0 * u * l);
  }
  Vec lower = 1.0, upper = 1.0;
  for (int k = 1; k <= 4; ++k) {
    lower *= select(k * shape[0] >= 1.0, -kInf, -k / (1.0 - k * shape[0]));
    upper *= select(k * shape[1] >= 1.0, kInf, k / (1.0 - k * shape[1]));
    raw[k] = select(isfinite(lower + upper), raw[k] + lower + upper, k <= 2 ? lower + upper : kNaN);
  }
  return moments_from_raw(raw[1], raw[1], raw[2], raw[3], raw[4]);
}

inline LocationAndSpread lmoments(const Vec* shape) {
  const LocationAndSpread lower = gpd::lmoments(shape), upper = gpd::lmoments(shape + 1);
  return {upper.l1 - lower.l1, upper.l2 + lower.l2};
}

// One tail's share of l2, l3 and l4, and their derivatives, in v = ln(1 - shape).
struct Share {
  Vec l2, t3, t4, log_l2_slope, t3_slope, t4_slope;

  explicit Share(Vec v) {
    const Vec w = inlined::exp(v), a = 1.0 / (1.0 + w), b = 1.0 / (2.0 + w), c = 1.0 / (3.0 + w);
    l2 = a / w;
    t3 = (2.0 - w) * b;
    t4 = t3 * (3.0 - w) * c;
    log_l2_slope = -1.0 - w * a;
    t3_slope = -4.0 * w * b * b;
    t4_slope = t3_slope * (3.0 - w) * c - 6.0 * w * c * c * t3;
  }
};

// The equations have up to four solutions. Newton's method runs from a grid of starts, and the
// solution nearest the logistic, in ln(1 - shape), is kept.
inline void shape_from_lmoments(const Vec* ratios, Vec* shape) {
  constexpr double kStarts[] = {0.0, -1.5, 1.3, 2.6};
  Vec nearest = kInf, best_lower = kNaN, best_upper = kNaN;
  for (const double lower_start : kStarts) {
    for (const double upper_start : kStarts) {
      Vec lower = lower_start, upper = upper_start;
      Mask running = ratios[0] == ratios[0], solved(false);
      for (int i = 0; i < 40 && any(running); ++i) {
        const Share l(lower), u(upper);
        const Vec weight = u.l2 / (u.l2 + l.l2), other = 1.0 - weight, tilt = weight * other;
        const Vec f3 = weight * u.t3 - other * l.t3 - ratios[0],
                  f4 = weight * u.t4 + other * l.t4 - ratios[1];
        const Vec a = -tilt * l.log_l2_slope * (u.t3 + l.t3) - other * l.t3_slope;
        const Vec b = tilt * u.log_l2_slope * (u.t3 + l.t3) + weight * u.t3_slope;
        const Vec c = -tilt * l.log_l2_slope * (u.t4 - l.t4) + other * l.t4_slope;
        const Vec d = tilt * u.log_l2_slope * (u.t4 - l.t4) + weight * u.t4_slope;
        const Vec inverse = 1.0 / (a * d - b * c);
        const Vec step_lower = (b * f4 - d * f3) * inverse,
                  step_upper = (c * f3 - a * f4) * inverse;
        const Vec length = max(abs(step_lower), abs(step_upper)), share = min(1.0, 0.7 / length);
        lower = select(running, fma(share, step_lower, lower), lower);
        upper = select(running, fma(share, step_upper, upper), upper);
        solved |= running & (length < 1e-8);
        running &= (length >= 1e-8) & (abs(lower) + abs(upper) < 24.0);
      }
      const Mask nearer = solved & (square(lower) + square(upper) < nearest - 1e-6);
      nearest = select(nearer, square(lower) + square(upper), nearest);
      best_lower = select(nearer, lower, best_lower);
      best_upper = select(nearer, upper, best_upper);
    }
  }
  shape[0] = -expm1(best_lower);
  shape[1] = -expm1(best_upper);
}

inline constexpr Family kFamily{
    .name = "gld",
    .shapes = 2,
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = support,
    .moments = moments,
    .lmoments = lmoments,
    .log_quantile_slope = log_quantile_slope,
    .tail_weight = [](Vec, const Vec* shape) { return max(shape[0], shape[1]); },
    .shape_from_lmoments = shape_from_lmoments,
};

}  // namespace hc::HC_LEVEL::gld
