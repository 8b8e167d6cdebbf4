// Small pieces that several families use.
#pragma once

#include "families/family.hpp"
#include "math/quadrature.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

inline Interval whole_line(const Vec*) { return {-kInf, kInf}; }

inline Interval half_line(const Vec*) { return {0.0, kInf}; }

// The family of variables whose logarithms belong to `parent`.
constexpr Family of_logarithms(Family parent, std::string_view name, double log_of_base) {
  parent.name = name;
  parent.log_of_base = log_of_base;
  return parent;
}

// ln(p.below). Near 1, the complement supplies the digits that `below` has lost.
inline Vec log_below(Tails p) {
  const Vec below = select(p.above < 0.5, 1.0 - p.above, p.below);
  return log(below) + select(p.above < 0.5, ((1.0 - below) - p.above) / below, 0.0);
}

inline Tails tails_of(Vec probability, bool upper) {
  return upper ? Tails{1.0 - probability, probability} : Tails{probability, 1.0 - probability};
}

inline Vec log_above(Tails p) { return log_below(swapped(p)); }

// For a value that is not positive. One reduction of it serves both tails.
inline Tails tails_from_log_below(Vec value) {
  if (!all(value > -inlined::kExpNormalRange)) return {exp(value), 0.0 - expm1(value)};
  const auto [k, rest] = inlined::split_exp(value);
  const Vec power = inlined::power_of_two(k);
  return {(1.0 + rest) * power, 0.0 - fma(power, rest, power - 1.0)};
}

// Both tails from a scalar function that gives either.
template <class Function, class... Vecs>
Tails both_tails(Function f, Mask upper, const Vecs&... arguments) {
  const Vec tail = each_lane([&](double flag, auto... rest) { return f(flag != 0, rest...); },
                             select(upper, 1.0, 0.0), arguments...);
  // The caller's guess of the smaller tail can be wrong for a very skewed distribution.
  Vec other = 1.0 - tail;
  if (any(tail > 0.9)) {
    const Vec direct = each_lane([&](double flag, auto... rest) { return f(flag == 0, rest...); },
                                 select(upper, 1.0, 0.0), arguments...);
    other = select(tail > 0.9, direct, other);
  }
  return select(upper, Tails{other, tail}, Tails{tail, other});
}

inline Vec erf(Vec x) {
  return each_lane([](double value) { return std::erf(value); }, x);
}

// From the mean and the next three moments about any point that lies `offset` below the mean.
inline Moments moments_from_raw(Vec mean, Vec offset, Vec second, Vec third, Vec fourth) {
  const Vec d = offset, variance = second - d * d;
  return {mean, select(second == kInf, kInf, variance),
          (third - d * (3.0 * second - 2.0 * d * d)) / (variance * sqrt(variance)),
          (fourth - d * (4.0 * third - d * (6.0 * second - 3.0 * d * d))) / square(variance) - 3.0};
}

}  // namespace hc::HC_LEVEL
