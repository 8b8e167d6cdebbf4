#pragma once

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// A probability and its complement, each to full relative accuracy.
struct Tails {
  Vec below, above;
};

inline Tails swapped(Tails p) { return {p.above, p.below}; }

inline Tails select(Mask m, Tails yes, Tails no) {
  return {select(m, yes.below, no.below), select(m, yes.above, no.above)};
}

}  // namespace hc::HC_LEVEL
