// The gamma distribution's probabilities and quantiles, with a shape in each lane.
#pragma once

#include "math/tails.hpp"

namespace hc::HC_LEVEL {

class IncompleteGamma {
 public:
  // A value, and its relative excess over the mean. Each has digits that the other lacks: the first
  // near 0, and the second at a large shape.
  struct Place {
    Vec x, excess;
  };

  explicit IncompleteGamma(Vec shape);

  Tails tails(Place place) const;
  Place quantile(Tails p) const;

 private:
  struct Local {
    Tails p;
    Vec slope;  // of the probability in ln x
  };

  Local evaluate(Place place, Mask lanes) const;
  Place first_guess(Tails p) const;

  Vec a_, inverse_, spread_;  // the last is 1 / sqrt(a)
  // The slope is this times exp(a ln x - x), or for a large shape times exp(-a eta^2 / 2).
  Vec factor_;
  Mask large_, usual_;
};

}  // namespace hc::HC_LEVEL
