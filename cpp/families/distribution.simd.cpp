#include "families/distribution.hpp"

#include "families/shared.hpp"

namespace hc::HC_LEVEL {

Vec Distribution::standardised(Vec x) const {
  if (family.log_of_base != 0) x = log(clamp(x, 0.0, kInf)) / family.log_of_base;
  return (x - parameters.loc) / parameters.scale;
}

Vec Distribution::value_at(Vec z) const {
  const Vec x = fma(parameters.scale, z, parameters.loc);
  return family.log_of_base != 0 ? exp(x * family.log_of_base) : x;
}

Vec Distribution::log_density(Vec x) const {
  Vec value = family.log_density(standardised(x), parameters.shape) - log(parameters.scale);
  if (family.log_of_base != 0) value = select(x <= 0.0, -kInf, value - log(x * family.log_of_base));
  if (!zeros) return value;
  const Vec mass = parameters.zero_mass;
  return select(x > 0.0, value + log1p(-mass), select(x == 0.0, log(mass), -kInf));
}

Tails Distribution::tails(Vec x) const {
  const Tails p = family.tails(standardised(x), parameters.shape);
  if (!zeros) return p;
  const Vec mass = parameters.zero_mass;
  return select(x < 0.0, Tails{0.0, 1.0},
                Tails{fma(1.0 - mass, p.below, mass), (1.0 - mass) * p.above});
}

Vec Distribution::quantile(Tails p) const {
  if (!zeros) return value_at(family.quantile(p, parameters.shape));
  const Vec mass = parameters.zero_mass;
  const Tails rest{clamp((p.below - mass) / (1.0 - mass), 0.0, 1.0),
                   clamp(p.above / (1.0 - mass), 0.0, 1.0)};
  const Mask dry = (mass > 0.0) & ((p.below <= mass) | (p.above >= 1.0 - mass));
  return select(dry, 0.0, clamp(without_zeros().quantile(rest), 0.0, kInf));
}

Interval Distribution::support() const {
  const Interval z = family.support(parameters.shape);
  const Interval x{value_at(z.low), value_at(z.high)};
  if (!zeros) return x;
  return {select(parameters.zero_mass > 0.0, 0.0, clamp(x.low, 0.0, kInf)),
          clamp(x.high, 0.0, kInf)};
}

}  // namespace hc::HC_LEVEL
