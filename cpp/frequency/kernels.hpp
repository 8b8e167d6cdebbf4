#pragma once

#include <array>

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

// A run length that is to follow from the extremal index.
inline constexpr Index kRunByIntervals = -1;

struct PeakOptions {
  double sign;          // -1 for peaks below the threshold
  const double* times;  // for each position in time order
  bool decluster;
  double separation;
  double trough;             // NaN: the flow must fall to the threshold between peaks
  std::optional<Index> run;  // it must stay there for this many values
  double longest_gap;        // a longer one counts as such a fall
};

// Row 0 counts each series' peaks. The next `room` rows take their values, and the last `room`
// their places in the series; both are padded with NaN.
HC_KERNEL(void threshold_peaks(const Batch&, const Field& threshold, const PeakOptions&, Index room,
                               const Table& out))

// A threshold that leaves at least so many peaks, where the next value beyond it would not.
HC_KERNEL(void threshold_for_count(const Batch&, const Field& count, const PeakOptions&,
                                   const Table& out))

// The rows are the estimate by intervals, the run length, and the numbers of exceedances and peaks.
HC_KERNEL(void extremal_index(const Batch&, const Field& threshold, const PeakOptions&,
                              const Table& out))

// What a covariate moves: loc, ln scale, the shape, or the log of a factor on loc and scale both.
inline constexpr int kFactor = 3, kParts = 4;

// The values are a whole record, and the GEV is that of its annual maxima (Smith 1989).
struct PointProcess {
  Field threshold, values_a_year;
};

struct CovariateModel {
  std::string family;  // the loc of a "gpd" is 0, and has no covariates
  std::array<std::vector<Source>, kParts> of_part;
  std::optional<PointProcess> process;

  int slopes() const {
    int count = 0;
    for (const auto& sources : of_part) count += int(sources.size());
    return count;
  }
};

inline constexpr int kMostCovariates = 8;

struct CovariateTables {
  Table coefficients;  // the constant and the slopes of each part in turn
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

// A fit, and some climates. `at` has the first covariate in each of them, then the next.
struct Climates {
  std::vector<Field> coefficients, at;
  std::vector<Field> thresholds;  // what was taken from the values of each climate
};

// The levels at which the climates' chances of passing, or else -ln(1 - chance), add up to each
// total. The rows are the lower limits, the levels, and the upper limits.
HC_KERNEL(void design_life_limits(const Batch&, const CovariateModel&, const Climates&,
                                  const Targets& totals, bool adds_chances, const Profiling&,
                                  const Table& out))

// The rows are the limits of the level that is as rare in the second climate as the event is in
// the first, and then those of the event's chance in the first over that in the second.
HC_KERNEL(void attribution_limits(const Batch&, const CovariateModel&, const Climates&,
                                  const Field& event, const Targets&, const Profiling&,
                                  const Table& out))

}  // namespace hc
