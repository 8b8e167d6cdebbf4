#include "intervals/target.hpp"

#include <algorithm>

#include "families/shared.hpp"

namespace hc::HC_LEVEL {

Vec Target::quantile(Point point, int i, double by, int j, double also) const {
  point[i] += by;
  point[j] += also;
  const Vec p = surface.rate < 0 ? chance->value : chance->value * exp(-point[surface.rate]);
  return surface.family.quantile(tails_of(select(p < 1.0, p, kNaN), chance->upper),
                                 parameters_at(surface.family, point.data()).shape);
}

Vec Target::value(const Point& point) const {
  return chance ? fma(exp(point[kScale]), quantile(point), point[kLoc]) : point[replaced];
}

Expansion Target::substitute(const Point& point) const {
  constexpr double kStep = 1e-4;
  Expansion h;
  std::fill_n(h.gradient, size(), Vec(0.0));
  std::fill_n(h.hessian, packed(size(), 0), Vec(0.0));
  h.value = point[replaced];
  h.gradient[replaced] = 1.0;
  if (!chance) return h;
  const Vec q = quantile(point), scale = replaced == kLoc ? exp(point[kScale]) : 0.0;
  const Vec factor = replaced == kLoc ? -scale : -1.0 / q;
  for (int i = kShape; i < size(); ++i) {
    if (!moves_quantile(i)) continue;
    const Vec up = quantile(point, i, kStep), down = quantile(point, i, -kStep);
    h.gradient[i] = factor * (up - down) / (2 * kStep);
    h.hessian[packed(i, i)] = factor * (up - 2.0 * q + down) / (kStep * kStep);
    for (int j = kShape; j < i; ++j) {
      if (!moves_quantile(j)) continue;
      const Vec cross = quantile(point, i, kStep, j, kStep) - up - quantile(point, j, kStep) + q;
      h.hessian[packed(i, j)] = factor * cross / (kStep * kStep);
    }
    for (int j = kShape; j <= i && replaced == kScale; ++j)
      h.hessian[packed(i, j)] += h.gradient[i] * h.gradient[j];
    if (replaced == kLoc) h.hessian[packed(i, kScale)] = h.gradient[i];
  }
  if (replaced == kLoc) {
    h.value -= scale * q;
    h.gradient[kScale] = h.hessian[packed(kScale, kScale)] = -scale * q;
  } else {
    const Vec inverse = 1.0 / (point[kScale] - point[kLoc]);
    h.value = -log(q * inverse);
    h.gradient[kScale] = inverse;
    h.gradient[kLoc] = -inverse;
    h.hessian[packed(kLoc, kLoc)] = -inverse * inverse;
  }
  return h;
}

Point Target::restored(const Vec* held) const {
  Point point;
  std::copy_n(held, size(), point.begin());
  point[replaced] = substitute(point).value;
  return point;
}

void Target::operator()(const Vec* held, Expansion& out) const {
  Point point;
  std::copy_n(held, size(), point.begin());
  const Expansion h = substitute(point);
  point[replaced] = h.value;
  surface.problem.function(point.data(), out);
  const int r = replaced;
  const Vec slope = out.gradient[r], bend = out.hessian[packed(r, r)];
  for (int i = 0; i < size(); ++i) {
    if (i == r) continue;
    out.gradient[i] += slope * h.gradient[i];
    for (int j = 0; j <= i; ++j) {
      if (j == r) continue;
      out.hessian[packed(i, j)] += out.hessian[packed_pair(i, r)] * h.gradient[j] +
                                   out.hessian[packed_pair(j, r)] * h.gradient[i] +
                                   bend * h.gradient[i] * h.gradient[j] +
                                   slope * h.hessian[packed(i, j)];
    }
  }
  out.gradient[r] = slope * h.gradient[r];
}

}  // namespace hc::HC_LEVEL
