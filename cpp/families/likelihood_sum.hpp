// From a family's log-density in (z, shapes) to the log-likelihood in (loc, ln scale, shapes).
#pragma once

#include "batch/staged_sums.hpp"
#include "families/family.hpp"

namespace hc::HC_LEVEL {

// With u = rate z, r is 1 / (1 + u), and the logarithm is that of 1 + u.
template <class Real>
struct Stretch {
  Real z, r, logarithm;
};

template <class Real>
HC_INLINE Stretch<Real> stretch_of(Real z, Real rate) {
  const Real u = rate * z;
  return {z, 1.0 / (1.0 + u), inlined::log1p(u)};
}

// `Density(shape)(z)` gives the Jet of the log-density. With z = (x - loc) / scale, a derivative
// in loc is -1 / scale times that in z, and one in ln scale is -z times it. A density may come
// in the stages of `staged_sums`.
template <class Density, class Real = Vec>
void likelihood_sum(const Sample& sample, const Vec* point, Expansion& out) {
  constexpr int kSize = 2 + Density::kShapes, kHessian = 1 + kSize;
  const Density density(point + 2);
  const Vec loc = point[0], rate = exp(-point[1]);
  const Real own_loc(loc), own_rate(rate);
  const auto z_at = [&](Index i) HC_HOT {
    return (row_in<Real>(sample, sample.data, i) - own_loc) * own_rate;
  };
  const auto add = [&](Real z, const auto& g, Real* term) HC_HOT {
    Real *gradient = term + 1, *hessian = term + kHessian;
    term[0] = g.value;
    gradient[0] = g.gradient[0];
    gradient[1] = z * g.gradient[0];
    hessian[packed(0, 0)] = g.hessian[0];
    hessian[packed(1, 0)] = z * g.hessian[0];
    hessian[packed(1, 1)] = z * hessian[packed(1, 0)];
    for (int i = 2; i < kSize; ++i) {
      gradient[i] = g.gradient[i - 1];
      hessian[packed(i, 0)] = g.hessian[packed(i - 1, 0)];
      hessian[packed(i, 1)] = z * g.hessian[packed(i - 1, 0)];
      for (int j = 2; j <= i; ++j) hessian[packed(i, j)] = g.hessian[packed(i - 1, j - 1)];
    }
  };
  std::array<Vec, kHessian + packed(kSize, 0)> sums;
  if constexpr (requires { density.first_stage(own_loc); }) {
    sums = staged_sums<Real, kHessian + packed(kSize, 0)>(
        sample, [&](Index i) HC_HOT { return density.first_stage(z_at(i)); },
        [&](const auto& a) HC_HOT { return density.second_stage(a); },
        [&](Index, const auto& a, const auto& b, Real* term)
            HC_HOT { add(a.z, density(a, b), term); });
  } else {
    sums = sample.row_sums<kHessian + packed(kSize, 0)>(
        [&](Index i, Vec, Vec* term) HC_HOT { add(z_at(i), density(z_at(i)), term); });
  }
  const Vec *gradient = sums.data() + 1, *hessian = sums.data() + kHessian;
  out.value = sums[0] - sample.n * point[1];
  out.gradient[0] = -rate * gradient[0];
  out.gradient[1] = -gradient[1] - sample.n;
  out.hessian[packed(0, 0)] = rate * rate * hessian[packed(0, 0)];
  out.hessian[packed(1, 0)] = rate * (hessian[packed(1, 0)] + gradient[0]);
  out.hessian[packed(1, 1)] = hessian[packed(1, 1)] + gradient[1];
  for (int i = 2; i < kSize; ++i) {
    out.gradient[i] = gradient[i];
    out.hessian[packed(i, 0)] = -rate * hessian[packed(i, 0)];
    out.hessian[packed(i, 1)] = -hessian[packed(i, 1)];
    for (int j = 2; j <= i; ++j) out.hessian[packed(i, j)] = hessian[packed(i, j)];
  }
}

// The compiler drops the derivatives, which are not used. The stages are as in `staged_sums`.
template <class Density>
Vec rough_values(std::span<const double> values, Vec given_loc, Vec scale, const Vec* shape) {
  constexpr std::size_t kBlock = 32;
  const Density density(shape);
  const Rough loc(given_loc), rate(1.0 / scale);
  Rough standardised[kBlock], logarithms[kBlock];
  Vec total = double(values.size()) * inlined::log(rate.vec());
  for (std::size_t begin = 0; begin < values.size(); begin += kBlock) {
    const std::size_t size = std::min(kBlock, values.size() - begin);
    for (std::size_t i = 0; i < size; ++i)
      standardised[i] = (Rough(values[begin + i]) - loc) * rate;
    for (std::size_t i = 0; i < size; ++i)
      logarithms[i] = density.first_stage(standardised[i]).logarithm;
    Rough sum = 0.0;
    for (std::size_t i = 0; i < size; ++i) {
      Stretch<Rough> own = density.first_stage(standardised[i]);
      own.logarithm = logarithms[i];
      sum = sum + density(own, density.second_stage(own)).value;
    }
    total += sum.vec();
  }
  return total;
}

// The `Density` of a family with no shape.
template <Derivatives (*LogDensity)(Vec)>
struct PlainDensity {
  static constexpr int kShapes = 0;

  explicit PlainDensity(const Vec*) {}

  HC_INLINE Jet<1> operator()(Vec z) const {
    const Derivatives g = LogDensity(z);
    return {g.value, {g.first}, {g.second}};
  }
};

}  // namespace hc::HC_LEVEL
