#pragma once

#include <optional>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

struct RegressionInputs {
  std::vector<Source> columns;
  std::optional<Source> weights;
  const double* covariance;  // of the errors at all positions on the sample axis, or null
  bool intercept;
  std::vector<Field> included;  // for each column, 0 where a series leaves it out; empty for none
  bool nonnegative;             // the constraints apply to every coefficient but the intercept
  std::optional<double> total;
};

struct RegressionTables {
  Table coefficients;  // any intercept first
  Table root;          // U, row by row, with U U' the inverse of X'WX for the centred columns
  Table centres, lows, highs;  // of each column, over the rows used
  Table sums;  // the residual and the total sum of squares, and the number of free coefficients
};

// The batch holds the responses. A row is used if it has every value and a positive weight.
HC_KERNEL(void regress(const Batch&, const RegressionInputs&, const RegressionTables& out))

}  // namespace hc
