#pragma once

#include <optional>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

enum class Objective { kErrors, kKge, kRme, kRae, kHmle };

struct ObjectiveInputs {
  Objective objective;
  Source observed;
  std::optional<Source> expected;  // the flows that weight HMLE; by default those observed
  bool shared;                     // whether every series has the same of both
  double offset;
  Field lowest, highest;  // lambda; equal to hold it
};

// The batch holds the simulations. The rows are, by objective:
//   errors: the root mean square and the mean of the errors, and the observed mean and deviation
//   KGE:    the correlation, and the ratios of the deviations and of the means
//   RME, RAE: the value
//   HMLE:   the value, and lambda
inline constexpr int kObjectiveRows[] = {4, 3, 1, 1, 2};
HC_KERNEL(void score(const Batch&, const ObjectiveInputs&, const Table& out))

}  // namespace hc
