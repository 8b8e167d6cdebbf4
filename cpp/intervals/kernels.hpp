#pragma once

#include "estimators/kernels.hpp"

namespace hc {

// A fit that has been made: how, from what besides the series, and with what result.
struct Fitted {
  FitOptions options;
  FitInputs inputs;
  std::vector<Field> parameters;
};

// What limits are wanted for: a parameter, or the level at each probability.
struct Targets {
  int parameter = -1;  // its position, if a parameter
  std::vector<Field> probabilities;
  bool upper = true;  // they are probabilities of exceedance
  double level = 0.95;

  int count() const { return parameter < 0 ? static_cast<int>(probabilities.size()) : 1; }
};

struct Resampling {
  Index count;
  std::uint64_t seed;
};

// How the cut-off of a profile allows for a short record of n values.
struct Profiling {
  double bartlett;            // the chi-square cut-off is multiplied by 1 + this / n
  std::vector<Field> shifts;  // for each level, or none: its signed root moves up by this / sqrt(n)
  bool with_rate;  // the values are peaks, and their count is all that is known of their rate
};

// The rows of `limits` are the lower limits, then the upper ones. A last row is 1 where a limit is
// the end of a parameter's range.
HC_KERNEL(void profile_interval(const Batch&, const Fitted&, const Targets&, const Profiling&,
                                const Table& limits))

// Here the last row counts the refits that failed.
HC_KERNEL(void bootstrap_interval(const Batch&, const Fitted&, const Targets&, Resampling,
                                  bool parametric, bool accelerated, const Table& limits))

// The same for parametric percentiles, which need no data. The inputs are the parameters, then n.
HC_KERNEL(void parametric_interval(const FitOptions&, const Points&, const Targets&, Resampling,
                                   const Table& limits))

// Fits samples of n values from each point's parameters, with the same random numbers for all.
// The table has a row for each parameter of each sample.
HC_KERNEL(void simulate_fits(const FitOptions&, const Points& parameters, Index n, Resampling,
                             const Table& out))

enum FitStatistic {
  kKolmogorov,
  kAndersonDarling,
  kChiSquare,
  kCorrelation,
  kRme,
  kRae,
  kFitStatistics
};

// The rows are the statistics, their p-values, the count of failed refits, and 1 where there are
// too few distinct values, or heaps, for the chi-square's classes. Only those with a bit in
// `wanted` are computed. No `classes` means a number that suits the length.
HC_KERNEL(void test_fit(const Batch&, const Fitted&, unsigned wanted, int classes, Resampling,
                        const Table& out))

}  // namespace hc
