#include "estimators/cautions.hpp"

#include "families/distribution.hpp"
#include "families/shared.hpp"

namespace hc::HC_LEVEL {
namespace {

Tails one_in_100() { return tails_of(0.01, true); }

}  // namespace

Judge::Judge(const Family& family) : family_(family) {
  if (const Family* plain = family.shapes == 0 ? &family : family.bent_from)
    reduced_ = plain->quantile(one_in_100(), nullptr);
}

Vec Judge::excludes_data(const Parameters& fit, Interval extent) const {
  const Interval support = Distribution{family_, fit}.support();
  return flag(Caution::kExcludesData, (extent.low < support.low) | (extent.high > support.high));
}

Vec Judge::heavy_tail(const Parameters& fit, Interval extent) const {
  if (family_.discrete) return 0.0;
  const Mask far = is_far(fit, fma(kFarRanges, extent.high - extent.low, extent.high));
  const Mask no_mean =
      family_.tail_weight ? family_.tail_weight(fit.scale, fit.shape) >= 1.0 : Mask(false);
  return flag(Caution::kFarBeyondData, far) + flag(Caution::kNoMean, no_mean);
}

// The quantile of some families costs as much as a quick fit, so each takes its cheapest way.
Mask Judge::is_far(const Parameters& fit, Vec far) const {
  const Distribution fitted{family_, fit};
  if (family_.shapes == 0) return fitted.value_at(reduced_) > far;
  if (family_.bent_from) return fitted.value_at(expm1_over(reduced_, fit.shape[0])) > far;
  if (family_.rare_ceiling && !any(fitted.value_at(family_.rare_ceiling(fit.shape)) > far))
    return Mask(false);
  return fitted.quantile(one_in_100()) > far;
}

}  // namespace hc::HC_LEVEL
