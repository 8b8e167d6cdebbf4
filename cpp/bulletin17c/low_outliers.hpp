// The multiple Grubbs-Beck test (Cohn and others 2013).
#pragma once

#include "bulletin17c/years.hpp"
#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

struct LowOutliers {
  double threshold;             // the smallest value kept, or -infinity if there is no outlier
  std::vector<double> pvalues;  // from the smallest peak
};

class GrubbsBeck {
 public:
  LowOutliers run(const bulletin17c::Years& years);

  // A value of the order statistic in each lane, in the integral for a p-value.
  struct Nodes {
    Vec weight, slope, offset, shift, df;
    Vec exact_share;  // of a node's cell, the part that takes the exact noncentral t
  };

 private:
  // The nodes depend on the length of the record and the rank alone.
  std::map<std::size_t, std::vector<std::vector<Nodes>>> nodes_;
};

}  // namespace hc::HC_LEVEL
