// Wakeby (Houghton 1978): with e = -ln(1 - F), Z = alpha A + gamma B for A = (1 - e^(-beta e)) /
// beta and B = (e^(delta e) - 1) / delta. The shapes are alpha, beta, gamma and delta.
#pragma once

#include "families/exponential.hpp"
#include "families/gpd.hpp"

namespace hc::HC_LEVEL::wakeby {

inline Vec value_at(Vec e, const Vec* shape) {
  const Vec first = product_or_zero(shape[0], expm1_over(e, -shape[1]));
  const Vec second = product_or_zero(shape[2], expm1_over(e, shape[3]));
  return select(second == kInf, kInf, first + second);
}

inline Interval support(const Vec* shape) { return {0.0, value_at(kInf, shape)}; }

// Solved for ln e, which keeps both tails accurate.
inline Vec exponential_at(Vec z, const Vec* shape) {
  const Mask inside = (z > 0.0) & (z < support(shape).high);
  const Vec log_z = log(z), start = clamp(log_z - log(abs(shape[0]) + shape[2]), -700.0, 0.0);
  const auto excess = [&](Vec t) { return log(clamp(value_at(exp(t), shape), 0.0, kInf)) - log_z; };
  const Vec e = exp(find_root(excess, select(inside, start, kNaN), -750.0, 710.0));
  return select(inside, e, select(z <= 0.0, 0.0, kInf));
}

// ln(dZ/dF) = ln(alpha e^((1 - beta) e) + gamma e^((1 + delta) e)), by its leading term.
inline Vec log_slope_at(Vec e, const Vec* shape) {
  const Vec lead = select(shape[2] > 0.0, shape[3], -shape[1]);
  const Vec decay = product_or_zero(shape[0], expm1(product_or_zero(-shape[1] - lead, e)));
  return product_or_zero(1.0 + lead, e) + log((shape[0] + shape[2]) + decay);
}

inline Vec log_quantile_slope(Tails p, const Vec* shape) {
  return log_slope_at(-log_above(p), shape);
}

inline Vec log_density(Vec z, const Vec* shape) {
  const Mask outside = (z < 0.0) | (z > support(shape).high) | (z == kInf);
  return select(outside, -kInf, -log_slope_at(exponential_at(z, shape), shape));
}

inline Tails tails(Vec z, const Vec* shape) {
  return exponential::tails(exponential_at(z, shape), nullptr);
}
inline Vec quantile(Tails p, const Vec* shape) { return value_at(0.0 - log_above(p), shape); }

// E[g(e)] = E[g'(e)] when g(0) = 0, and so E[A^i B^j] follows from the two products before it.
inline Moments moments(const Vec* shape) {
  Vec terms[5][5], raw[5];  // terms[i][j] = E[(alpha A)^i (gamma B)^j] (i + j)! / (i! j!)
  const Vec lead = select(shape[2] > 0.0, shape[3], -shape[1]);
  terms[0][0] = 1.0;
  for (int order = 1; order <= 4; ++order) {
    raw[order] = 0.0;
    for (int i = 0, j = order; i <= order; ++i, --j) {
      const Vec sum =
          (i > 0 ? shape[0] * terms[i - 1][j] : 0.0) + (j > 0 ? shape[2] * terms[i][j - 1] : 0.0);
      terms[i][j] = product_or_zero(sum, order / (1.0 + i * shape[1] - j * shape[3]));
      raw[order] += terms[i][j];
    }
    raw[order] = select(order * lead >= 1.0, order <= 2 ? kInf : kNaN, raw[order]);
  }
  return moments_from_raw(raw[1], raw[1], raw[2], raw[3], raw[4]);
}

inline LocationAndSpread lmoments(const Vec* shape) {
  const Vec minus_beta = -shape[1];
  const LocationAndSpread a = gpd::lmoments(&minus_beta), b = gpd::lmoments(shape + 3);
  return {product_or_zero(shape[0], a.l1) + product_or_zero(shape[2], b.l1),
          product_or_zero(shape[0], a.l2) + product_or_zero(shape[2], b.l2)};
}

// The expected least of j values is m(j) = alpha / (j + beta) + gamma / (j - delta) + loc. So
// m(j) (j + beta)(j - delta) is quadratic in j, and its third differences vanish: two linear
// equations for the sum and product of beta and -delta.
inline void shape_from_lmoments(const Vec* ratios, Vec* shape) {
  const Vec t3 = ratios[0], t4 = ratios[1], t5 = ratios[2];
  const Vec m[] = {0.0, -1.0, 0.5 * t3 - 1.5, t3 - 0.2 * t4 - 1.8,
                   (20.0 * t3 - 7.0 * t4 + t5) / 14.0 - 2.0};
  Vec d[2][3];  // third differences of m(j) j^power, from j = 1 and from j = 2
  for (int from = 0; from < 2; ++from) {
    for (int power = 0; power < 3; ++power) {
      const auto at = [&](int i) { return m[from + i] * std::pow(from + i + 1, power); };
      d[from][power] = at(3) - at(0) - 3.0 * (at(2) - at(1));
    }
  }
  const Vec determinant = d[0][1] * d[1][0] - d[1][1] * d[0][0];
  const Vec sum = (d[1][2] * d[0][0] - d[0][2] * d[1][0]) / determinant;
  const Vec product = (d[1][1] * d[0][2] - d[0][1] * d[1][2]) / determinant;
  const Vec gap = sqrt(sum * sum - 4.0 * product),
            larger = 0.5 * (sum + select(sum < 0.0, -gap, gap));
  const Vec beta = select(sum < 0.0, product / larger, larger);
  const Vec delta = -select(sum < 0.0, larger, product / larger);
  // l2 = 1 and l3 = tau3 fix the two coefficients.
  const Vec alpha = (1.0 + beta) * (2.0 + beta) * (3.0 + beta) *
                    ((1.0 + delta) - (3.0 - delta) * t3) / (4.0 * gap);
  const Vec gamma = -(1.0 - delta) * (2.0 - delta) * (3.0 - delta) *
                    ((1.0 - beta) - (3.0 + beta) * t3) / (4.0 * gap);
  const Mask valid =
      (abs(determinant) > 1e-13) & (delta < 1.0) & (gamma >= 0.0) & (alpha + gamma >= 0.0);
  shape[0] = select(valid, alpha, kNaN), shape[1] = beta, shape[2] = gamma, shape[3] = delta;
}

inline constexpr Family kFamily{
    .name = "wakeby",
    .shapes = 4,
    .has_scale = false,
    .shapes_with_units = 0b0101,
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = support,
    .moments = moments,
    .lmoments = lmoments,
    .log_quantile_slope = log_quantile_slope,
    .tail_weight = [](Vec,
                      const Vec* shape) { return select(shape[2] > 0.0, shape[3], -shape[1]); },
    .shape_from_lmoments = shape_from_lmoments,
};

}  // namespace hc::HC_LEVEL::wakeby
