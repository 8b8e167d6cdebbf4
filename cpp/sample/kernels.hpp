#pragma once

#include <optional>
#include <vector>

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

// b_r with the values at or below the threshold counted as 0.
HC_KERNEL(void partial_pwm(const Batch&, int count, const Field& threshold, const Table& out))

// E[X^i F^j (1 - F)^k], for j and k from 0 to kMostTrimmed.
HC_KERNEL(void weighted_moment(const Batch&, double i, double j, double k, const Table& out))

// The rows are the fields of hydrocore.Description, from `min` to `stderr_skew`, and `lcv`.
inline constexpr int kDescribed = 15;
HC_KERNEL(void describe(const Batch&, double ddof, const Table& out))

// Straight lines between the values at their plotting positions, and the extremes beyond those.
HC_KERNEL(void sample_quantiles(const Batch&, const std::vector<Field>& probabilities,
                                PlottingPosition, const Table& out))

struct Classes {
  std::vector<Index> least_sizes;  // rising: a series has one class for each that its n reaches
  std::vector<double> edges;       // empty: equal classes over each series' range
};

// Classes that a series does not have are empty, and lie at its largest value.
HC_KERNEL(void frequency_table(const Batch&, const Classes&, const Table& edges,
                               const Table& counts))

HC_KERNEL(void boxcox_lambda(const Batch&, const Table& out))

}  // namespace hc
