#include "estimators/direct.hpp"
#include "estimators/likelihood.hpp"
#include "families/logistic.hpp"
#include "sample/moments.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

Summit summit_at(Vec loc, Vec log_scale, Vec shape, Vec value) {
  Summit summit;
  summit.found = isfinite(value);
  summit.escaped = Mask(false);
  summit.point[kLoc] = loc, summit.point[kScale] = log_scale, summit.point[kShape] = shape;
  summit.at.value = value;
  for (int i = 0; i < 3; ++i) summit.at.gradient[i] = 0.0;
  for (int i = 0; i < packed(3, 0); ++i) summit.at.hessian[i] = 0.0;
  return summit;
}

Summit search_plainly(const Family& family, Sample& sample) {
  const FitOptions options{};
  const Task task(Model(family, false), options, [](std::size_t) { return Vec(0.0); });
  return search_likelihood(Likelihood{task, sample}, sample);
}

// The sum of ln(rate x) by one logarithm, for factors within 1e±30. Moving the product's exponent
// aside is exact, so the result is the same however the values lie.
Vec log_of_product(const Sample& sample, Vec rate) {
  Vec product = 1.0, exponent = 0.0;
  for (Index i = 0, count = sample.in_order ? sample.places() : sample.rows; i < count; ++i) {
    const Vec x = sample.in_order ? Vec(sample.data[i]) : sample.row(i);
    product *= select(x < kInf, x * rate, 1.0);
    if (i % 8 == 7 || i + 1 == count) {
      const auto [fraction, power] = inlined::split_exponent(product);
      product = fraction, exponent += power;
    }
  }
  const Vec sum = inlined::log_of_normal(product, exponent);
  return sample.in_order ? sum : sample.total(sum);
}

}  // namespace

Summit normal_maximum(Sample& sample) {
  const SampleMoments moments = sample_moments(sample, 0);
  const Vec log_scale = log(moments.std), n = sample.n;
  Summit summit = summit_at(moments.mean, log_scale, 0.0, -n * (log_scale + kLogRootTwoPi + 0.5));
  summit.at.hessian[packed(0, 0)] = -n / square(moments.std);
  summit.at.hessian[packed(1, 1)] = -2.0 * n;
  return summit;
}

Summit exponential_maximum(Sample& sample) {
  const Vec log_scale = log(sample.sum([](Vec x) { return x; }) / sample.n);
  Summit summit = summit_at(0.0, log_scale, 0.0, -sample.n * (log_scale + 1.0));
  summit.at.hessian[packed(1, 1)] = -sample.n;
  return summit;
}

// With z = rate x - shift the log-likelihood is concave, so a point where Newton's steps vanish is
// the maximum. They need no logarithm; the safeguarded search takes over if they do not settle.
Summit logistic_maximum(Sample& sample) {
  const SampleMoments moments = sample_moments(sample, 0);
  const Vec n = sample.n;
  Vec loc = moments.mean, scale = moments.std * (std::numbers::sqrt3 / std::numbers::pi);
  Vec curvature[3] = {1.0, 0.0, 1.0};
  Mask running = sample.outcome.ok();
  for (int count = 0; count < 8 && any(running); ++count) {
    const Vec rate = 1.0 / scale;
    const auto [t, tz, w, wz, wzz] = sample.sums<5>([&](Vec x, Vec, Vec* term) HC_HOT {
      const Vec z = (x - loc) * rate, above = 1.0 / (1.0 + inlined::exp(z));
      term[0] = fma(-2.0, above, 1.0);
      term[1] = term[0] * z;
      term[2] = 2.0 * above * (1.0 - above);
      term[3] = term[2] * z;
      term[4] = term[3] * z;
    });
    const Vec inverse = 1.0 / (w * (wzz + n) - wz * wz);
    const Vec shift = ((wzz + n) * t + wz * (n - tz)) * inverse;
    const Vec stretch = (wz * t + w * (n - tz)) * inverse;
    const Vec next = scale / (1.0 + clamp(stretch, -0.5, kInf));
    curvature[0] = select(running, w, curvature[0]);
    curvature[1] = select(running, wz, curvature[1]);
    curvature[2] = select(running, wzz + n, curvature[2]);
    loc = select(running, fma(shift, next, loc), loc);
    scale = select(running, next, scale);
    running &= !(abs(shift) + abs(stretch) < 1e-6);
  }
  const Vec rate = 1.0 / scale, log_scale = log(scale);
  const Vec value = sample.sum(
      [&](Vec x) HC_HOT { return logistic::log_density_derivatives((x - loc) * rate).value; });
  Summit summit = summit_at(loc, log_scale, 0.0, value - n * log_scale);
  summit.at.hessian[packed(0, 0)] = -curvature[0] * rate * rate;
  summit.at.hessian[packed(1, 0)] = -curvature[1] * rate;
  summit.at.hessian[packed(1, 1)] = -curvature[2];
  if (any(running)) {
    Sample hard = sample;
    adopt(summit, search_plainly(find_family("logistic"), hard), running, 2);
  }
  return summit;
}

Summit gumbel_min_maximum(Sample& sample) {
  sample.negate();
  Summit summit = gumbel_maximum(sample);
  summit.point[kLoc] = -summit.point[kLoc];
  summit.at.hessian[packed(1, 0)] = -summit.at.hessian[packed(1, 0)];
  return summit;
}

// ln(shape) - digamma(shape) = ln(mean) - mean(ln x) is nearly linear in 1 / shape. Newton's
// iteration needs three steps from Minka's (2002) approximation.
Summit gamma_maximum(Sample& sample) {
  const Vec n = sample.n, mean = sample.sum([](Vec x) { return x; }) / n, rate = 1.0 / mean;
  Vec gap = -log_of_product(sample, rate) / n;
  // A small gap is a difference of larger terms, which must then cancel value by value.
  const Mask delicate = sample.outcome.ok() & !((gap > 0.01) & (sample.min * rate > 1e-30));
  if (any(delicate)) {
    const auto term = [&](Vec x) HC_HOT { return (x * rate - 1.0) - inlined::log(x * rate); };
    gap = select(delicate, sample.sum(term) / n, gap);
  }
  const Vec root = sqrt(square(gap - 3.0) + 24.0 * gap);
  Vec inverse = select(gap < 3.0, 12.0 * gap / (3.0 - gap + root), 0.5 * (root + gap - 3.0)), step;
  Derivatives rest;
  for (int i = 0; i < 3; ++i) {
    rest = stirling_remainder(1.0 / inverse);
    step = (gap - 0.5 * inverse + rest.first) / (0.5 + rest.second / square(inverse));
    inverse += step;
  }
  const Vec a = 1.0 / inverse, log_a = log(a), log_scale = log(mean) - log_a;
  Summit summit =
      summit_at(0.0, log_scale, log_a,
                n * ((1.0 - a) * gap - 0.5 * log_a - kLogRootTwoPi - rest.value - log_scale));
  summit.found &= abs(step) < 1e-7 * inverse;
  summit.at.hessian[packed(1, 1)] = summit.at.hessian[packed(2, 1)] = -n * a;
  summit.at.hessian[packed(2, 2)] = -n * (a + 0.5 + a * a * rest.second);
  return summit;
}

// The logarithm of a Weibull variable is a Gumbel for minima, with scale 1 / shape.
Summit weibull_maximum(Sample& sample) {
  sample.transform([](Vec x) HC_HOT { return inlined::log(x); });
  const Vec log_product = sample.sum([](Vec x) { return x; });
  const Summit logs = gumbel_min_maximum(sample);
  Summit summit =
      summit_at(0.0, logs.point[kLoc], -logs.point[kScale], logs.at.value - log_product);
  summit.found &= logs.found;
  summit.at.hessian[packed(1, 1)] = logs.at.hessian[packed(0, 0)];
  summit.at.hessian[packed(2, 1)] = -logs.at.hessian[packed(1, 0)];
  summit.at.hessian[packed(2, 2)] = logs.at.hessian[packed(1, 1)];
  return summit;
}

// Minus a Weibull variable is a GEV of shape -1 / shape, whose likelihood has no long curved ridge.
Summit weibull3_maximum(Sample& sample) {
  Family mirror = find_family("gev");
  mirror.scan.edge_refuses = false;
  mirror.scan.grid = mirror.scan.grid.first(8);  // up to shape 0
  sample.negate();
  const Summit gev = search_plainly(mirror, sample);
  const Vec shape = -1.0 / gev.point[kShape], log_shape = log(shape);
  sample.outcome.require(shape > 0.0, Status::kNoSolution);
  const Vec scale = exp(gev.point[kScale]) * shape;
  Summit summit =
      summit_at(-gev.point[kLoc] - scale, gev.point[kScale] + log_shape, log_shape, gev.at.value);
  summit.found &= gev.found;
  summit.rivalled = gev.rivalled;

  // The GEV's variables are (-loc - scale, ln scale - ln shape, -1 / shape).
  const Vec jacobian[3][3] = {{-1.0, -scale, 0.0}, {0.0, 1.0, -1.0}, {0.0, 0.0, 1.0 / shape}};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j <= i; ++j) {
      for (int k = 0; k < 3; ++k) {
        for (int l = 0; l < 3; ++l) {
          summit.at.hessian[packed(i, j)] +=
              jacobian[k][i] * jacobian[l][j] * gev.at.hessian[packed_pair(k, l)];
        }
      }
    }
  }
  return summit;
}

}  // namespace hc::HC_LEVEL
