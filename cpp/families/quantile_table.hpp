#pragma once

#include "families/distribution.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

// A slow quantile function, interpolated in the logit to about 1e-6 of the spread.
class QuantileTable {
 public:
  explicit QuantileTable(const Distribution& parent)
      : parent_(parent), positive_(parent.family.starts_at_loc) {
    for (int i = 0; i < kNodes; i += kLanes) {
      const Vec logit = (lane_index() + (i - kNodes / 2)) * kStep;
      const Vec z = parent.family.quantile({1.0 / (1.0 + exp(-logit)), 1.0 / (1.0 + exp(logit))},
                                           parent.parameters.shape);
      (positive_ ? log(clamp(z, 1e-300, kInf)) : z).store(nodes_ + i);
    }
  }

  Vec operator()(Vec p) const {
    const Vec place = inlined::log(p / (1.0 - p)) * (1 / kStep) + kNodes / 2;
    const Mask beyond = (place < 1.0) | (place >= kNodes - 2.0);
    const Vec whole = floor(select(beyond, 1.0, place)), t = place - whole;
    const Lanes index = whole;
    Lanes near[4];
    for (int lane = 0; lane < kLanes; ++lane) {
      for (int k = 0; k < 4; ++k) near[k][lane] = nodes_[static_cast<int>(index[lane]) + k - 1];
    }
    const Vec z =
        (t + 1.0) * (t - 2.0) * 0.5 * (near[1].vec() * (t - 1.0) - near[2].vec() * t) +
        t * (t - 1.0) * (1.0 / 6) * (near[3].vec() * (t + 1.0) - near[0].vec() * (t - 2.0));
    const Vec x = parent_.value_at(positive_ ? exp(z) : z);
    return any(beyond) ? select(beyond, parent_.quantile({p, 1.0 - p}), x) : x;
  }

 private:
  static constexpr int kNodes = 192;
  static constexpr double kStep = 0.125;
  Distribution parent_;
  bool positive_;
  double nodes_[kNodes];
};

}  // namespace hc::HC_LEVEL
