#include "estimators/direct.hpp"
#include "families/model.hpp"
#include "math/roots.hpp"
#include "sample/moments.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

// The mean of z is Euler's constant, and that of e^-z is 1.
void gumbel_entropy(Sample& sample, Vec* parameters) {
  const SampleMoments moments = sample_moments(sample, 0);
  const auto excess = [&](Vec log_rate) {
    const Vec rate = exp(log_rate);
    const Vec weights =
        sample.sum([&](Vec x) HC_HOT { return inlined::exp((sample.min - x) * rate); });
    return log(weights / sample.n) + rate * (moments.mean - sample.min) - std::numbers::egamma;
  };
  const Vec start = select(sample.outcome.ok(), log(1.28 / moments.std), kNaN);
  parameters[kScale] = exp(-find_root(excess, start, start - 20.0, start + 20.0));
  parameters[kLoc] = moments.mean - std::numbers::egamma * parameters[kScale];
}

void gumbel_min_entropy(Sample& sample, Vec* parameters) {
  sample.negate();
  gumbel_entropy(sample, parameters);
  parameters[kLoc] = -parameters[kLoc];
}

// The constraints on ln x and x^shape are those of the Gumbel for minima on the logarithms.
void weibull_entropy(Sample& sample, Vec* parameters) {
  sample.transform([](Vec x) { return log(x); });
  gumbel_min_entropy(sample, parameters);
  parameters[kShape] = 1.0 / parameters[kScale];
  parameters[kScale] = exp(parameters[kLoc]);
  parameters[kLoc] = 0.0;
}

// The constraints are the mean, the variance and the mean logarithm of the distance to the bound.
// With s = skew / 2 and a = 1 / s^2, the last is mean(ln(1 + s z)) = digamma(a) - ln a. Both sides
// start as -s^2 / 2; what is left, over s^3, has no false root at 0.
void pearson3_entropy(Sample& sample, Vec* parameters) {
  const SampleMoments moments = sample_moments(sample, 0);
  sample.transform([&](Vec x) { return (x - moments.mean) / moments.std; });
  const auto excess = [&](Vec s) {
    const Vec sum = sample.sum([&](Vec z) { return z * z * z * log1p_remainder3(s * z); });
    const Vec expected =
        select(abs(s) < 1e-20, 0.0, stirling_remainder(1.0 / (s * s)).first / (s * s * s));
    return expected - sum / sample.n;
  };
  const Vec low = -1.0 / sample.max, high = -1.0 / sample.min;
  const Vec start =
      select(sample.outcome.ok(), clamp(0.5 * moments.skew, 0.9 * low, 0.9 * high), kNaN);
  parameters[kLoc] = moments.mean;
  parameters[kScale] = moments.std;
  parameters[kShape] = 2.0 * find_root(excess, start, low, high);
}

}  // namespace hc::HC_LEVEL
