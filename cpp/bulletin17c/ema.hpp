// The expected moments algorithm (Cohn, Lane and Baier 1997).
#pragma once

#include "batch/status.hpp"
#include "bulletin17c/years.hpp"

namespace hc::bulletin17c {

class ExpectedMoments {
 public:
  explicit ExpectedMoments(const Years& years);

  // The regional skew counts as so many years; as infinitely many, it is the skew.
  Status solve(double regional_skew, double regional_years, Moments& fit) const;

 private:
  Moments step(const Moments& now, double regional_skew, double regional_years) const;

  Tally intervals_;
  double n_, measured_ = 0, mean_ = 0, squares_ = 0, cubes_ = 0;  // about the measured mean
};

// PeakFQ's factor on the weight of the regional skew: 1 without censoring, and less with it.
double censoring_factor(const Tally& perception, const Moments& fit);

// HEC-SSP's factor: the record length at which the skew has its plain error, over the actual one.
double record_length_factor(double n, double skew);

// Bulletin 17B's mean square error of the skew of a complete record.
double plain_skew_mse(double n, double skew);

}  // namespace hc::bulletin17c
