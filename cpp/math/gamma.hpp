// The gamma function, in forms that do not cancel as a shape parameter goes to 0.
#pragma once

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// (ln Gamma(x + h) - ln Gamma(x)) / h for positive x and x + h. At h = 0 it is digamma(x).
Vec log_gamma_slope(Vec x, Vec h);

// Forward differences of a function at 0 with step h, each divided by h to its order.
struct Differences {
  Vec first, second, third, fourth;
};

// Those of ln Gamma(1 - t), the cumulant generating function of the Gumbel distribution.
// A difference of order k needs k h < 1.
Differences log_gamma_differences(Vec h);

}  // namespace hc::HC_LEVEL
