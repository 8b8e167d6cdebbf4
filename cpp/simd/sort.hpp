#pragma once

#include <cstdint>

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// The network sorts whole blocks of this many rows.
inline constexpr int kSortBlock = 8;

// Sorts each lane of `count` rows. The rows up to the next whole block are overwritten.
void sort_lanes(double* rows, std::int64_t count);

// Sorts one long run of values, none of them NaN.
void sort_values(double* values, std::int64_t count);

}  // namespace hc::HC_LEVEL
