#pragma once

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

// The rows are each series' sum and its least value.
HC_KERNEL(void sum_values(const Batch&, const Table& out))

enum class Separation { kLyneHollick, kEckhardt, kTurningPoints };

struct BaseflowOptions {
  Separation method;
  Field constant;  // the filter's alpha, or the recession constant
  Field bfi_max;
  Index count;  // of passes, or of the values in a block
};

// `baseflow` has a row for each series. The rows of `sums` are those of the baseflow and of the
// flow where there is baseflow, and the number of those steps.
HC_KERNEL(void separate_baseflow(const Batch&, const BaseflowOptions&, const Table& baseflow,
                                 const Table& sums))

}  // namespace hc
