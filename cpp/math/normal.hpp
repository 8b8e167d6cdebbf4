#pragma once

#include "math/tails.hpp"

namespace hc::HC_LEVEL {

// The standard normal value with these chances below and above it. The smaller one decides.
Vec normal_quantile(Vec below, Vec above);

inline Vec normal_quantile(Vec below) { return normal_quantile(below, 1.0 - below); }

Tails normal_tails(Vec z);

// P(Z > z) exp(z^2 / 2), for z from 0 to 90.
Vec scaled_normal_tail(Vec z);

}  // namespace hc::HC_LEVEL
