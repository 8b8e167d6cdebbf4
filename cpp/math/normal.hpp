#pragma once

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// The standard normal value with these chances below and above it. The smaller one decides.
Vec normal_quantile(Vec below, Vec above);

inline Vec normal_quantile(Vec below) { return normal_quantile(below, 1.0 - below); }

}  // namespace hc::HC_LEVEL
