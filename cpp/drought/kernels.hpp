#pragma once

#include "families/kernels.hpp"

namespace hc {

// The standard normal value of each point's probability. The inputs are the value, the family's
// parameters, and with `zeros` the share q of zeros and the probability that a zero is given.
// A positive value then has the probability q + (1 - q) F.
HC_KERNEL(void normal_scores(const ModelName&, const Points&, const Table& out))

// Row 0 counts each series' runs below its threshold. Then come `room` rows each of their first
// places, lengths, summed deficits, least values, and 1 where a gap or an end cuts them short.
inline constexpr int kRunMeasures = 5;
HC_KERNEL(void runs_below(const Batch&, const Field& threshold, Index room, const Table& out))

}  // namespace hc
