// A family with its parameters, in the units of the data.
#pragma once

#include "families/family.hpp"

namespace hc::HC_LEVEL {

struct Distribution {
  const Family& family;
  Parameters parameters;

  Vec log_density(Vec x) const;
  Tails tails(Vec x) const;
  Vec quantile(Tails p) const;
  Interval support() const;
  Moments moments() const;
  Vec entropy() const;
  void lmoments(int count, Vec* out) const;
};

}  // namespace hc::HC_LEVEL
