// A family with its parameters, in the units of the data.
#pragma once

#include "families/model.hpp"

namespace hc::HC_LEVEL {

// With `zeros`, the variable is 0 with probability `zero_mass`, and otherwise comes from the
// family, any negative value of which also counts as 0.
struct Distribution {
  const Family& family;
  Parameters parameters;
  bool zeros = false;

  Vec log_density(Vec x) const;
  Tails tails(Vec x) const;
  Vec quantile(Tails p) const;
  Interval support() const;

  // The rest are in summaries.simd.cpp.
  Moments moments() const;
  Vec entropy() const;
  void lmoments(int count, Trim trim, Vec* out) const;
  Vec weighted_moment(Vec i, Vec j, Vec k) const;

  Distribution without_zeros() const { return {family, parameters}; }
  Vec standardised(Vec x) const;
  Vec value_at(Vec z) const;
};

}  // namespace hc::HC_LEVEL
