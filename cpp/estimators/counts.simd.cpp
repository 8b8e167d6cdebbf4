#include "estimators/counts.hpp"

#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

Parameters match_counts(const Task& task, const SampleMoments& moments) {
  Parameters p = task.held.values;
  if (task.family.shapes == 2 && !task.held.has(kShape)) {
    const Vec mean = moments.mean;
    const Vec trials =
        task.held.has(kShape + 1) ? mean / p.shape[1] : mean * mean / (mean - square(moments.std));
    p.shape[0] = select((trials >= 0.5) & (trials < 1e12), floor(trials + 0.5), kNaN);
  }
  task.family.shape_from_mean(moments.mean, p.shape);
  return p;
}

Vec likeliest_trials(Sample& sample) {
  const SampleMoments moments = sample_moments(sample, 0);
  const Vec mean = moments.mean;
  sample.outcome.require(square(moments.std) < mean * (1 - 1e-12), Status::kNoSolution);
  // Whether the profile likelihood is higher at n + 1. It has one peak.
  const auto rises = [&](Vec n) {
    const Vec choices = sample.sum([&](Vec x) { return -log1p(-x / (n + 1.0)); }) / sample.n;
    return choices - mean * log1p(1.0 / n) + (n + 1.0 - mean) * log1p(-mean / (n + 1.0)) -
               (n - mean) * log1p(-mean / n) >
           0.0;
  };
  const Vec limit = 1e5 * sample.max;  // beyond it that difference is lost in rounding
  Vec low = sample.max - 1.0, high = sample.max;
  for (Mask running = sample.outcome.ok(); any(running &= (high < limit) & rises(high));) {
    low = select(running, high, low);
    high = select(running, 2.0 * high, high);
  }
  sample.outcome.require(high < limit, Status::kNoSolution);
  for (int i = 0; i < 64; ++i) {
    const Mask open = sample.outcome.ok() & (high - low > 1.0);
    if (!any(open)) break;
    const Vec middle = floor(0.5 * (low + high));
    const Mask below_peak = rises(middle);
    low = select(open & below_peak, middle, low);
    high = select(open & !below_peak, middle, high);
  }
  return high;
}

}  // namespace hc::HC_LEVEL
