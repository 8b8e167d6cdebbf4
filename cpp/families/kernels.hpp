#pragma once

#include <string>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

struct ModelName {
  std::string family;
  bool zeros;  // whether a last parameter gives the probability of 0
};

// How many of the smallest and of the largest values L-moments leave out.
struct Trim {
  int low = 0, high = 0;

  bool any() const { return low + high > 0; }
};

// kDraw is kPpf strictly between 0 and 1, and may be good to 11 digits only.
enum class Function { kLogPdf, kPdf, kCdf, kSf, kPpf, kIsf, kDraw };
enum class Property { kSupport, kMoments, kEntropy };

constexpr int value_count(Property property) {
  return property == Property::kSupport ? 2 : property == Property::kMoments ? 4 : 1;
}

// The inputs are the argument, then the parameters.
HC_KERNEL(void evaluate(const ModelName&, Function, const Points&, const Table& out))

// The inputs are the parameters.
HC_KERNEL(void property(const ModelName&, Property, const Points&, const Table& out))
HC_KERNEL(void family_lmoments(const ModelName&, int count, Trim, const Points&, const Table& out))

// E[X^i F^j (1 - F)^k]. The inputs are i, j and k, then the parameters.
HC_KERNEL(void family_weighted_moment(const ModelName&, const Points&, const Table& out))

}  // namespace hc
