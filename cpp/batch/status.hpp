#pragma once

#include <cstdint>

namespace hc {

// The codes of hydrocore.Status. Users store them, so they never change.
enum class Status : std::uint8_t {
  kOk = 0,
  kTooFew = 1,
  kConstant = 2,
  kOutOfSupport = 3,
  kNoSolution = 4,
  kNotConverged = 5,
  kMissing = 6,
};

}  // namespace hc
