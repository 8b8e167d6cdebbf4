#pragma once

#include <string_view>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

enum class Function { kLogPdf, kPdf, kCdf, kSf, kPpf, kIsf };
enum class Property { kSupport, kMoments, kEntropy };

constexpr int value_count(Property property) {
  return property == Property::kSupport ? 2 : property == Property::kMoments ? 4 : 1;
}

// The inputs are the argument, then the parameters.
HC_KERNEL(void evaluate(std::string_view family, Function, const Points&, const Table& out))

// The inputs are the parameters.
HC_KERNEL(void property(std::string_view family, Property, const Points&, const Table& out))
HC_KERNEL(void family_lmoments(std::string_view family, int count, const Points&, const Table& out))

}  // namespace hc
