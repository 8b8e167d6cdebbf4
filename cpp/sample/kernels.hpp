#pragma once

#include <optional>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

// The i-th smallest of n values, from 1, has probability (i - a) / (n + b).
struct PlottingPosition {
  double a, b;
};

struct OrderOptions {
  int count;
  std::optional<PlottingPosition> position;  // none: the unbiased estimator
  int low = 0, high = 0;                     // values trimmed, in unbiased L-moments
};

// With `ratios`, orders from 3 are divided by l2.
HC_KERNEL(void lmoments(const Batch&, const OrderOptions&, bool ratios, const Table& out))

// b_r, weighted by powers of F, or with `exceedance` a_r, by powers of 1 - F.
HC_KERNEL(void pwm(const Batch&, const OrderOptions&, bool exceedance, const Table& out))

}  // namespace hc
