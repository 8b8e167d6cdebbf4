// The multiple Grubbs-Beck test (Cohn and others 2013).
#pragma once

#include "bulletin17c/years.hpp"

namespace hc::bulletin17c {

struct LowOutliers {
  double threshold;             // the smallest value kept, or -infinity if there is no outlier
  std::vector<double> pvalues;  // from the smallest peak
};

class GrubbsBeck {
 public:
  LowOutliers run(const Years& years);

  // One value of the order statistic, in the integral for a p-value.
  struct Node {
    double weight, slope, offset, shift, df;
    double exact_share;  // of the node's cell, the part that takes the exact noncentral t
  };

 private:
  // The nodes depend on the length of the record and the rank alone.
  std::map<std::size_t, std::vector<std::vector<Node>>> nodes_;
};

}  // namespace hc::bulletin17c
