#pragma once

#include "intervals/kernels.hpp"

namespace hc {

// Each group of the batch is one period, led by enough earlier values to fill a window.
struct ExtremeOptions {
  bool largest;
  Index window;        // values in each moving mean
  const Index* leads;  // for each group, how many of its first values belong to the period before
  const Index* ticks;  // for each position in time order, its count of time steps
};

// The rows are the extreme moving mean, the place in its group where that window ends, and the
// number of whole windows.
HC_KERNEL(void period_extremes(const Batch&, const ExtremeOptions&, const Table& out))

struct PeakOptions {
  Field threshold;
  const double* times;  // for each position in time order
  bool decluster;
  double separation;
  double trough;       // NaN: the flow must fall to the threshold between peaks
  double longest_gap;  // a longer one counts as such a fall
};

// Row 0 counts each series' peaks. The next `room` rows take their values, and the last `room`
// their places in the series; both are padded with NaN.
HC_KERNEL(void threshold_peaks(const Batch&, const PeakOptions&, Index room, const Table& out))

struct CovariateModel {
  std::string family;
  bool fixed_loc;  // at 0, with no covariates
  std::vector<Source> of_loc, of_log_scale;
};

inline constexpr int kMostCovariates = 8;

struct CovariateTables {
  Table coefficients;  // loc and its slopes, ln scale and its slopes, and any shape
  Table loglik, covariance;
  Table extents;  // the least and the largest of the values, and then of each covariate
  std::uint16_t* cautions;
};

// `stationary` has the loc, scale and any shape of the fit without covariates.
HC_KERNEL(void fit_covariates(const Batch&, const CovariateModel&,
                              const std::vector<Field>& stationary, const CovariateTables& out))

// `at` has the points of the first covariate, then those of the next. The rows of `limits` run over
// the side, the probability and the point.
HC_KERNEL(void covariate_limits(const Batch&, const CovariateModel&,
                                const std::vector<Field>& coefficients,
                                const std::vector<Field>& at, const Targets&, const Profiling&,
                                const Table& limits))

}  // namespace hc
