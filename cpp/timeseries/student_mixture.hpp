// A weighted mixture of Student's t distributions that share their degrees of freedom.
#pragma once

#include "timeseries/process.hpp"

namespace hc::HC_LEVEL {

class StudentMixture {
 public:
  // There is a component in each lane. The weights add up to 1.
  StudentMixture(Vecs weights, Index df, double tail);

  Vecs locations, scales;

  double mean() const;
  double variance() const;

  // The value with the chance `tail` below it (side -1) or above it (side 1).
  double limit(double side) const;

 private:
  struct Point {
    Vec above, density;
  };
  Point standard(Vec t) const;

  Vecs weights_;
  double df_, tail_, deviate_;
  int series_df_;
  Numbers series_;
  double log_peak_;
};

}  // namespace hc::HC_LEVEL
