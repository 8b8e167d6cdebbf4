// The quick search for other maxima of a likelihood, along a grid of shapes.
#pragma once

#include "estimators/likelihood.hpp"

namespace hc::HC_LEVEL {

// Whether the family has the form for it, and nothing but a bound is given.
bool can_scan_from_bound(const Likelihood& likelihood);

struct Scanned {
  Mask turns;   // the profile turns from rising to falling somewhere
  Mask failed;  // the scan did not settle, and says nothing
};

// Scans the given lanes, and climbs from each turn that `best` does not account for.
Scanned scan_from_bound(const Likelihood& likelihood, const Problem& problem, Mask lanes,
                        Summit& best);

// How far the profile may yet rise, for each unit of slope, beyond the end of a grid.
inline double reach_beyond(const Variable& range, double last_shape, int way) {
  const double rest = std::abs((way < 0 ? range.low : range.high) - last_shape);
  return 2 * way * std::min(rest, 0.1 * std::abs(last_shape));
}

}  // namespace hc::HC_LEVEL
