// The gamma function, in forms that do not cancel as a shape parameter goes to 0.
#pragma once

#include "math/jet.hpp"

namespace hc::HC_LEVEL {

// (ln Gamma(x + h) - ln Gamma(x)) / h for positive x and x + h. At h = 0 it is digamma(x).
Vec log_gamma_slope(Vec x, Vec h);

// ln Gamma(x) - (x - 1/2) ln x + x - ln sqrt(2 pi), with its derivatives.
Derivatives stirling_remainder(Vec x);

inline constexpr double kLogRootTwoPi = 0.9189385332046728;

// Forward differences of a function at 0 with step h, each divided by h to its order.
struct Differences {
  Vec first, second, third, fourth;
};

// Those of ln Gamma(1 - t), the cumulant generating function of the Gumbel distribution.
// A difference of order k needs k h < 1.
Differences log_gamma_differences(Vec h);

// Those of -ln(1 - t), the same for the exponential distribution.
Differences log_differences(Vec h);

}  // namespace hc::HC_LEVEL
