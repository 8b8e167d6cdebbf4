// Random numbers addressed by (seed, stream, position), so that no thread or batch changes them.
#pragma once

#include <cstdint>

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// SplitMix64 (Steele, Lea and Flood 2014), with each stream starting from a mixed key.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::uint64_t stream)
      : key_(mix(mix(seed) + stream * kGolden)) {}

  // Strictly between 0 and 1, and its complement is exact.
  double uniform(std::uint64_t position) const {
    return double(static_cast<std::int64_t>(mix(key_ + position * kGolden) >> 11 | 1)) * 0x1p-53;
  }

 private:
  static constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;

  static std::uint64_t mix(std::uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
  }

  std::uint64_t key_;
};

}  // namespace hc::HC_LEVEL
