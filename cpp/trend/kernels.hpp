#pragma once

#include <optional>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

enum class Dependence {
  kNone,
  kHamedRao,
  kYueWang,
  kPrewhiten,
  kTrendFree,
  kBetweenSeasons,
  kAuto
};

struct KendallOptions {
  std::optional<Source> time;    // by default the position, over the period
  std::optional<Source> season;  // by default the position, modulo the period
  std::optional<Source> step;    // whole numbers from 0 that count the lags; by default the rank
  Index period = 1;
  Dependence dependence = Dependence::kNone;
  Index last_lag = 0;     // of the autocorrelations that correct the variance
  Index exact_up_to = 0;  // values
  bool with_slope = true;
  double normal_deviate = 0;  // of the slope's limits
};

// The exact tail is P(S' >= |S|), and the exact point P(S' = S); NaN where they are not computed.
enum KendallRow {
  kScore,
  kVariance,
  kTau,
  kExactTail,
  kExactPoint,
  kSlope,
  kLowerSlope,
  kUpperSlope,
  kIntercept,
  kScoreDf,   // of the t that an automatic correction refers to
  kLagOne,    // the autocorrelation that a published correction found
  kAdjacent,  // for prewhitening: the share of values that follow another with no gap
  kKendallCautions,
  kKendallRows
};

HC_KERNEL(void kendall(const Batch&, const KendallOptions&, const Table& out))

// The rows are Pettitt's statistic, the position of the last value before the jump, the means
// before and after it, and the share of the variance of the ranks that ties leave.
HC_KERNEL(void pettitt(const Batch&, const Table& out))

// The rows are H and its degrees of freedom. `classes` numbers the sample of each value from 0.
HC_KERNEL(void kruskal_wallis(const Batch&, const Source& classes, Index count, const Table& out))

// The rows are the number of turning points, and of values once repeats are merged.
HC_KERNEL(void turning_points(const Batch&, const Table& out))

}  // namespace hc
