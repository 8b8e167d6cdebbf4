#pragma once

#include <cstdint>

namespace hc {

// The bits of hydrocore.Caution that kernels set. Users store them, so they never change.
enum class Caution : std::uint16_t {
  kExcludesData = 1,
  kNoMean = 2,
  kFarBeyondData = 4,
  kSecondMaximum = 8,
  kUnsetLimit = 16,
  kTies = 64,
  kNotCalibrated = 512,
  kAtPriorEnd = 1024,
};

// A level is far beyond a record if it passes it by this many times its range.
inline constexpr double kFarRanges = 10;

}  // namespace hc
