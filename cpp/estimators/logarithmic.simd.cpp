// Let ln X have mean mu, standard deviation sigma and skew 2b / sigma. Then, with the differences D
// of -ln(1 - t) at step b,
//   ln E[X] = mu + sigma^2 lift(b),   ln(1 + cv^2) = sigma^2 D.second,
// and the third difference of ln E[X^k] is sigma^2 b D.third. Their ratios depend on b alone.
#include "estimators/logarithmic.hpp"

#include "math/roots.hpp"
#include "math/special.hpp"
#include "sample/lmoments.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

Vec lift(Vec b) { return -log1p_remainder2(-b); }

// The b below `pole` at which a rising function is 0.
Vec solve_for_b(double pole, FunctionRef<Vec(Vec)> rising) {
  const auto b_at = [&](Vec v) { return -pole * expm1(v); };
  return b_at(find_root([&](Vec v) { return -rising(b_at(v)); }, 0.0, -30.0, 20.0));
}

Parameters from_mean(const Task& task, Vec mean, Vec variance_of_log, Vec b) {
  const double base = task.family.log_of_base;
  if (task.held.has(kScale)) variance_of_log = square(base * task.held.values.scale);
  Parameters p;
  p.loc = (log(mean) - variance_of_log * lift(b)) / base;
  p.scale = sqrt(variance_of_log) / base;
  p.shape[0] = 2.0 * b / sqrt(variance_of_log);
  return p;
}

// Rao (1980): the mean of the values and of their logarithms, and the variance of one of the two.
Parameters mixed_moments(const Task& task, Sample& sample) {
  const SampleMoments real = sample_moments(sample, task.options.ddof);
  sample.transform([&](Vec x) { return log(x / real.mean); });
  const SampleMoments logs = sample_moments(sample, task.options.ddof);
  const Vec gap = -logs.mean;
  const Vec ratio =
      gap / (task.options.variant == 1 ? log1p(square(real.std / real.mean)) : square(logs.std));
  const Vec b =
      task.options.variant == 1
          ? solve_for_b(0.5,
                        [&](Vec x) { return log(ratio * log_differences(x).second / lift(x)); })
          : solve_for_b(1.0, [&](Vec x) { return log(lift(x) / ratio); });
  return from_mean(task, real.mean, gap / lift(b), b);
}

}  // namespace

// l2 / l1 = erf(sigma / 2)
Parameters match_real_lmoments(const Task& task, Vec l1, Vec l2) {
  const Vec lcv = select((l1 > 0.0) & (l2 < l1 * (1 - 1e-10)), l2 / l1, kNaN);
  return from_mean(task, l1, square(2.0 * each_lane(special::inverse_erf, lcv)), 0.0);
}

// Chow's relations for the lognormal, and Bobee's (1975) for the log-Pearson III.
Parameters match_real_moments(const Task& task, const SampleMoments& moments) {
  const Vec cv = moments.std / moments.mean, second = log1p(cv * cv);
  if (task.family.shapes == 0) return from_mean(task, moments.mean, second, 0.0);
  const Vec ratio = log1p(cv * cv * fma(cv, moments.skew, 3.0)) / second - 3.0;
  const Vec b = solve_for_b(1.0 / 3, [&](Vec x) {
    const Differences d = log_differences(x);
    return x * d.third / d.second - ratio;
  });
  return from_mean(task, moments.mean, second / log_differences(b).second, b);
}

Parameters fit_real_values(const Task& task, Sample& sample) {
  const Vec unit = sample.standardise(false).scale;
  Parameters p;
  if (task.options.method == Method::kLMoments) {
    Vec values[2];
    sample.sort();
    sample_lmoments(sample, 2, values);
    p = match_real_lmoments(task, values[0], values[1]);
  } else if (task.options.method == Method::kMoments) {
    p = match_real_moments(task, sample_moments(sample, task.options.ddof));
  } else {
    p = mixed_moments(task, sample);
  }
  p.loc += log(unit) / task.family.log_of_base;
  return p;
}

}  // namespace hc::HC_LEVEL
