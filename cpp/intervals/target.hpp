// A likelihood with the quantity of interest in the place of one variable.
#pragma once

#include <algorithm>

#include "estimators/likelihood.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

using Point = std::array<Vec, kZeroMass>;

// A level loc + scale Q(shapes), or one variable itself.
struct Target {
  const Likelihood& likelihood;
  int size, replaced;
  std::optional<Tails> probability;

  Vec quantile(Point point, int i = 0, double by = 0, int j = 0, double also = 0) const {
    point[i] += by;
    point[j] += also;
    return likelihood.task.family.quantile(*probability,
                                           likelihood.parameters_at(point.data()).shape);
  }

  Vec value(const Point& point) const {
    return probability ? fma(exp(point[kScale]), quantile(point), point[kLoc]) : point[replaced];
  }

  // The replaced variable as a function of the others and of the target, which `point` holds in its
  // place. Q's derivatives, by differences, only steer the search.
  Jet<kZeroMass> substitute(const Point& point) const {
    constexpr double kStep = 1e-4;
    Jet<kZeroMass> h;
    for (Vec& entry : h.gradient) entry = 0.0;
    for (Vec& entry : h.hessian) entry = 0.0;
    h.value = point[replaced];
    h.gradient[replaced] = 1.0;
    if (!probability) return h;
    const Vec q = quantile(point), scale = replaced == kLoc ? exp(point[kScale]) : 0.0;
    const Vec factor = replaced == kLoc ? -scale : -1.0 / q;
    for (int i = kShape; i < size; ++i) {
      const Vec up = quantile(point, i, kStep), down = quantile(point, i, -kStep);
      h.gradient[i] = factor * (up - down) / (2 * kStep);
      h.hessian[packed(i, i)] = factor * (up - 2.0 * q + down) / (kStep * kStep);
      for (int j = kShape; j < i; ++j) {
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

  Point restored(const Vec* held) const {
    Point point;
    std::copy_n(held, size, point.begin());
    point[replaced] = substitute(point).value;
    return point;
  }

  // The likelihood with the target in place. Its own second derivatives are not needed.
  void operator()(const Vec* held, Expansion& out) const {
    Point point;
    std::copy_n(held, size, point.begin());
    const auto h = substitute(point);
    point[replaced] = h.value;
    likelihood(point.data(), out);
    const int r = replaced;
    const Vec slope = out.gradient[r], bend = out.hessian[packed(r, r)];
    for (int i = 0; i < size; ++i) {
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
};

}  // namespace hc::HC_LEVEL
