// Partitioning and selection of one run of values, none of them NaN.
#pragma once

#include <cstdint>
#include <span>

namespace hc::HC_LEVEL {

// Moves the values below the pivot to the front, and counts them.
std::int64_t partition_below(double* values, std::int64_t count, double pivot);

// A value near the median.
double choose_pivot(const double* values, std::int64_t count);

// Finds the values of ascending ranks, from 0, and leaves the run in some other order.
void select_ranks(double* values, std::int64_t count, std::span<const std::int64_t> ranks,
                  double* out);

// The same for ranks that lie close together, by a bracket that may miss them: it then returns
// false. Otherwise it overwrites the run. It needs room for a copy.
bool select_close_ranks(double* values, std::int64_t count, std::span<const std::int64_t> ranks,
                        double* room, double* out);

}  // namespace hc::HC_LEVEL
