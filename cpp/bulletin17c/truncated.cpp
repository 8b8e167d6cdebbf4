#include "bulletin17c/truncated.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "math/special.hpp"

namespace hc::bulletin17c {
namespace {

// Below this skew the first Edgeworth term is good to 1e-8, and the gamma function no better.
constexpr double kNearNormal = 2e-4;

double normal_density(double z) {
  return std::exp(-0.5 * z * z) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

double tail(bool upper, double z, double skew) {
  if (std::isinf(z)) return (z < 0) == upper;
  const double side = upper ? 1 : -1;
  if (std::abs(skew) < kNearNormal)
    return 0.5 * std::erfc(side * z / std::numbers::sqrt2) +
           side * skew / 6 * (z * z - 1) * normal_density(z);
  const double shape = 4 / (skew * skew);
  return special::gamma_tail(upper == (skew > 0), shape + 2 * z / skew, shape);
}

// (1 + skew z / 2) times the density.
double flux(double z, double skew) {
  if (std::isinf(z)) return 0;
  if (std::abs(skew) < kNearNormal) return normal_density(z) * (1 + skew / 6 * z * z * z);
  const double shape = 4 / (skew * skew), y = shape + 2 * z / skew;
  return y * special::gamma_density(y, shape) / std::sqrt(shape);
}

}  // namespace

std::array<double, 3> Part::moved(double shift, double scale) const {
  const double a = scale * power[1], b = scale * scale * power[2],
               c = scale * scale * scale * power[3];
  return {shift + a, shift * (shift + 2 * a) + b, shift * (shift * (shift + 3 * a) + 3 * b) + c};
}

// The derivative of the flux is -z times the density, so integration by parts gives each power from
// the two before. Unlike the usual sums of incomplete gamma functions, it does not cancel at skew
// 0.
Part part_of(Range range, double skew) {
  const auto [low, high] = range;
  const bool upper = low > 0 || high == kEndless;
  Part part{std::abs(tail(upper, low, skew) - tail(upper, high, skew)), {1}};
  if (!(part.probability > 1e-280 && high - low > 1e-5)) {
    const double z = high - low > 1e-5    ? std::clamp(0.0, low, high)
                     : std::isfinite(low) ? 0.5 * (low + high)
                                          : 0;
    for (int k = 1; k < 7; ++k) part.power[k] = part.power[k - 1] * z;
    return part;
  }
  double at_low = flux(low, skew) / part.probability, at_high = flux(high, skew) / part.probability;
  for (int k = 0; k < 6; ++k) {
    part.power[k + 1] =
        (k ? k * (part.power[k - 1] + 0.5 * skew * part.power[k]) : 0) + at_low - at_high;
    at_low *= at_low == 0 ? 0 : low, at_high *= at_high == 0 ? 0 : high;
  }
  return part;
}

}  // namespace hc::bulletin17c
