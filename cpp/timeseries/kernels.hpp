#pragma once

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

// Autocorrelations, or partial ones, at lags 0 to `last_lag`.
HC_KERNEL(void autocorrelation(const Batch&, Index last_lag, bool partial, const Table& out))

}  // namespace hc
