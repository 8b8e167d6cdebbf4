#pragma once

#include <optional>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

struct RegressionInputs {
  std::vector<Source> columns;
  std::optional<Source> weights;
  bool intercept;
};

struct RegressionTables {
  Table coefficients;  // any intercept first
  Table root;          // U, row by row, with U U' the inverse of X'WX for the centred columns
  Table centres, lows, highs;  // of each column, over the rows used
  Table sums;                  // the residual and the total sum of squares
};

// The batch holds the responses. A row is used if it has every value and a positive weight.
HC_KERNEL(void regress(const Batch&, const RegressionInputs&, const RegressionTables& out))

}  // namespace hc
