#include "families/traits.hpp"

#include "families/family.hpp"

namespace hc::HC_LEVEL {

FamilyTraits traits_of(std::string_view name) {
  const Family& family = find_family(name);
  return {.parameters = family.has_loc + family.has_scale + family.shapes,
          .shapes = family.shapes,
          .has_loc = family.has_loc,
          .starts_at_loc = family.starts_at_loc,
          .discrete = family.discrete,
          .logarithmic = family.log_of_base != 0,
          .likelihood = family.likelihood != nullptr,
          .shape_from_lmoments = family.shape_from_lmoments != nullptr,
          .shape_from_lcv = family.shape_from_lcv != nullptr,
          .shape_from_skew = family.shape_from_skew != nullptr,
          .shape_from_cv = family.shape_from_cv != nullptr};
}

}  // namespace hc::HC_LEVEL
