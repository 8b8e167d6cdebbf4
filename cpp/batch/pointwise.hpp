#pragma once

#include "batch/batch.hpp"
#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

inline constexpr int kMostPointValues = 32;  // inputs, and likewise outputs, of one point

// Calls `kernel(inputs, outputs)` on a vector of points at a time, and fills a row of the table
// with each output.
void for_each_point(const Points& points, const Table& table, int outputs, double nanoseconds_each,
                    FunctionRef<void(const Vec*, Vec*)> kernel);

}  // namespace hc::HC_LEVEL
