// Small pieces that several families use.
#pragma once

#include "families/family.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

inline Interval whole_line(const Vec*) { return {-kInf, kInf}; }

// ln(p.below). Near 1, the complement supplies the digits that `below` has lost.
inline Vec log_below(Tails p) {
  return log(p.below) + select(p.below > 0.5, ((1.0 - p.below) - p.above) / p.below, 0.0);
}

}  // namespace hc::HC_LEVEL
