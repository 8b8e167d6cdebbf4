// What is known of each year's peak, in log10 of the flow.
#pragma once

#include <compare>
#include <limits>
#include <map>
#include <vector>

#include "batch/layout.hpp"

namespace hc::bulletin17c {

inline constexpr double kEndless = std::numeric_limits<double>::infinity();

struct Range {
  double low = -kEndless, high = kEndless;

  auto operator<=>(const Range&) const = default;
};

struct Year {
  Range flow, perception;
  bool systematic;
  Index position;

  bool measured() const { return flow.low == flow.high; }
};
using Years = std::vector<Year>;

// The number of years with each range.
using Tally = std::map<Range, double>;

struct Moments {
  double mean, std, skew;

  Range standardised(Range range) const {
    return {(range.low - mean) / std, (range.high - mean) / std};
  }
};

// Censors the years below the threshold, and returns their number.
Index censor_below(Years& years, double threshold);

Tally tally_perception(const Years& years);

// Hirsch and Stedinger's (1987) probabilities of exceedance, with Weibull's formula between the
// thresholds; NaN for a year that lies below its own.
std::vector<double> plotting_positions(const Years& years);

}  // namespace hc::bulletin17c
