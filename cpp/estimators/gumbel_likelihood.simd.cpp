#include "estimators/direct.hpp"

#include "families/gumbel.hpp"

namespace hc::HC_LEVEL {

// With y = x - min and weights e^(-y / scale), the location drops out of the likelihood equations:
//   G(scale) = scale - mean(y) + weighted mean(y) = 0,   G' = 1 + weighted variance / scale^2.
// G rises through one root in (0, mean(y)). Newton's iteration, with Halley's correction for the
// curvature of G, starts from the moment estimate and is kept inside that bracket.
Summit gumbel_maximum(Sample& sample) {
  constexpr int kMostSteps = 100;
  constexpr double kTolerance = 1e-5;  // on the last step, whose own error is about its cube
  const Vec n = sample.n, least = sample.min;
  const auto [sum, squares] = sample.sums<2>([&](Vec x, Vec, Vec* term) HC_HOT {
    term[0] = x - least;
    term[1] = square(x - least);
  });
  const Vec mean = sum / n;
  Vec low = 0.0, high = mean;
  Vec scale = min(sqrt((squares / n - mean * mean) * (1 / gumbel::kVariance)), high);
  // At the last scale tried: the weights' sum, the first three weighted cumulants of y / scale, and
  // the step as a share of the scale.
  Vec weight = 1.0, centre = 0.0, spread = 0.0, lean = 0.0, step = 0.0;
  Mask running = sample.outcome.ok();
  // Sets those at the current scale, and returns G / scale.
  const auto find_step = [&](auto exponential) HC_HOT {
    const Vec rate = -1.0 / scale;
    const auto [s0, s1, s2, s3] = sample.sums<4>([&](Vec x, Vec, Vec* term) HC_HOT {
      const Vec exponent = (x - least) * rate;
      term[0] = exponential(exponent);
      for (int k = 1; k < 4; ++k) term[k] = term[k - 1] * exponent;
    });
    const Vec share = 1.0 / s0;
    weight = s0;
    centre = -s1 * share;
    spread = s2 * share - centre * centre;
    lean = -s3 * share - centre * (3.0 * spread + centre * centre);
    const Vec excess = 1.0 + centre + mean * rate, slope = 1.0 + spread;
    step =
        -excess * slope / max(slope * slope - excess * (0.5 * lean - spread), 0.5 * slope * slope);
    return excess;
  };
  // Two rough steps nearly always leave only one to be taken in full precision.
  for (int count = 0; count < 2; ++count) {
    find_step([](Vec x) HC_HOT { return inlined::rough_exp(x); });
    scale = min(scale * max(1.0 + step, 0.25), high);
  }
  for (int count = 0; count < kMostSteps && any(running); ++count) {
    // A finished lane keeps its scale, and so repeats its last values.
    const Vec excess = find_step([](Vec x) HC_HOT { return inlined::exp(x); });
    running &= !(abs(step) < kTolerance);
    low = select(excess < 0.0, scale, low);
    high = select(excess > 0.0, scale, high);
    const Vec next = fma(scale, step, scale);
    scale = select(running, select((next > low) & (next <= high), next, 0.5 * (low + high)), scale);
  }

  // The last step needs no pass of its own: ln(weight) is a cumulant generating function.
  const Vec shift = step / (1.0 + step);
  const Vec offset = -(log(weight / n) + shift * (centre + 0.5 * shift * spread));
  scale = fma(scale, step, scale);  // and loc = min + scale * offset
  centre = fma(shift, spread, centre) * (1.0 - shift);
  spread = fma(shift, lean, spread) * square(1.0 - shift);
  const Vec tilt = centre - offset;  // the mean of z e^-z
  Summit summit;
  summit.found = !running;
  summit.escaped = Mask(false);
  summit.point[0] = fma(scale, offset, least);
  summit.point[1] = log(scale);
  summit.at.value = -n * (summit.point[1] + mean / scale - offset + 1.0);
  summit.at.gradient[0] = summit.at.gradient[1] = 0.0;
  summit.at.hessian[packed(0, 0)] = -n / (scale * scale);
  summit.at.hessian[packed(1, 0)] = -n * tilt / scale;
  summit.at.hessian[packed(1, 1)] = -n * (1.0 + spread + tilt * tilt);
  return summit;
}

}  // namespace hc::HC_LEVEL
