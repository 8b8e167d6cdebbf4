// What code outside the SIMD levels may know of a family.
#pragma once

#include <string_view>

#include "simd/level.hpp"

namespace hc {

struct FamilyTraits {
  int parameters, shapes;
  bool has_loc, starts_at_loc, discrete, logarithmic;
  // Whether `Family` has the function of this name.
  bool likelihood, shape_from_lmoments, shape_from_lcv, shape_from_skew, shape_from_cv;
};

HC_KERNEL(FamilyTraits traits_of(std::string_view family))

}  // namespace hc
