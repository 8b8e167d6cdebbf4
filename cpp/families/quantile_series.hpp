#pragma once

#include "families/distribution.hpp"
#include "math/chebyshev.hpp"
#include "math/normal.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

// A slow quantile function at one shape, as a series in the normal deviate, to about 1e-11.
class QuantileSeries {
 public:
  QuantileSeries(const Family& family, const Vec* shape) : positive_(family.starts_at_loc) {
    series_ = Fit::interpolate([&](Vec x) {
      const Vec z = family.quantile(normal_tails(kWidest * x), shape);
      return positive_ ? log(z) : z;
    });
    const auto is_negligible = [&](int k) { return std::abs(series_[k]) < 1e-12; };
    while (terms_ > 2 && is_negligible(terms_ - 1) && is_negligible(terms_ - 2)) terms_ -= 2;
  }

  bool converges() const { return terms_ <= kMostTerms - 4; }

  // The distribution has the family and the shape that the series was made for.
  Vec operator()(const Distribution& distribution, Vec p) const {
    const Vec x = normal_quantile(p, 1.0 - p) * (1 / kWidest), sum = Fit::at(series_, terms_, x);
    const Interval bounds = distribution.family.support(distribution.parameters.shape);
    const Vec value =
        distribution.value_at(positive_ ? inlined::exp(sum) : clamp(sum, bounds.low, bounds.high));
    const Mask beyond = abs(x) > 1.0;
    return any(beyond) ? select(beyond, distribution.quantile({p, 1.0 - p}), value) : value;
  }

 private:
  static constexpr int kMostTerms = 64;
  static constexpr double kWidest = 3.7;
  using Fit = Chebyshev<kMostTerms>;

  bool positive_;
  Fit::Series series_;
  int terms_ = kMostTerms;
};

}  // namespace hc::HC_LEVEL
