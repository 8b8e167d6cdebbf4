#include "families/family.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

Derivatives from_link(Link link, Vec variable) {
  if (link == Link::kIdentity) return {variable, 1.0, 0.0};
  const Vec e = exp(variable);
  if (link == Link::kLog) return {e, e, e};
  const Vec q = 1.0 / (1.0 + e), p = e * q;
  return {p, p * q, p * q * (q - p)};
}

Vec to_link(Link link, Vec shape) {
  if (link == Link::kIdentity) return shape;
  return log(link == Link::kLog ? shape : shape / (1.0 - shape));
}

}  // namespace hc::HC_LEVEL
