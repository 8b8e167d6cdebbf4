#pragma once

#include <optional>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

// The batch holds the measured peaks, a position a year. These arrays go with it, and may be
// absent.
struct FloodRecords {
  std::optional<Source> low, high;              // bounds of a peak, which override it; else NaN
  std::optional<Source> seen_from, seen_up_to;  // the perception thresholds
  std::optional<Source> historic;
};

enum class SkewUse { kStation, kBulletin, kPeakFq, kHecSsp, kRegional };

struct SkewInputs {
  SkewUse use;
  Field regional, regional_mse;
};

// The p-values of the smallest peaks follow these rows.
enum FloodRow {
  kMeanLog,
  kStdLog,
  kSkew,
  kStationSkew,
  kStationMse,
  kThreshold,
  kLowOutliers,
  kLeastFlow,  // of those measured, above the low outliers
  kLargestFlow,
  kDryShare,  // of the systematic record
  kFloodCautions,
  kFloodRows
};

// `threshold` is NaN where the multiple Grubbs-Beck test is to find it.
HC_KERNEL(void fit_bulletin17c(const Batch&, const FloodRecords&, const SkewInputs&,
                               const Field& threshold, Index pvalues, const Table& out))

// `fitted` holds the three moments, the threshold, and whether the test set that. The result has a
// lower and an upper limit for each probability of exceedance.
HC_KERNEL(void bulletin17c_limits(const Batch&, const FloodRecords&, const SkewInputs&,
                                  const std::vector<Field>& fitted,
                                  const std::vector<double>& probabilities, double level,
                                  const Table& out))

// Probabilities of exceedance, a row a year; NaN for a year with no flood of its own.
HC_KERNEL(void hirsch_stedinger(const Batch&, const FloodRecords&, Index rows, const Table& out))

}  // namespace hc
