// A value with its exact first and second derivatives.
#pragma once

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// Position of (i, j), j <= i, in a packed lower triangle of any size.
constexpr int packed(int i, int j) { return i * (i + 1) / 2 + j; }

constexpr int packed_pair(int i, int j) { return j <= i ? packed(i, j) : packed(j, i); }

template <int Variables, class Real = Vec>
struct Jet {
  static constexpr int kPairs = packed(Variables, 0);

  Real value;
  Real gradient[Variables];
  Real hessian[kPairs];
};

// A function of one variable at a point.
template <class Real>
struct DerivativesOf {
  Real value, first, second;
};
using Derivatives = DerivativesOf<Vec>;

// f(x), given f and its derivatives at the value of x.
template <int N, class Real>
HC_INLINE Jet<N, Real> chain(const DerivativesOf<Real>& f, const Jet<N, Real>& x) {
  Jet<N, Real> result;
  result.value = f.value;
  for (int i = 0; i < N; ++i) {
    result.gradient[i] = f.first * x.gradient[i];
    const Real curved = f.second * x.gradient[i];
    for (int j = 0; j <= i; ++j) {
      result.hessian[packed(i, j)] = fma(curved, x.gradient[j], f.first * x.hessian[packed(i, j)]);
    }
  }
  return result;
}

template <int N, class Real>
HC_INLINE Jet<N, Real> operator-(Jet<N, Real> a, const Jet<N, Real>& b) {
  a.value = a.value - b.value;
  for (int i = 0; i < N; ++i) a.gradient[i] = a.gradient[i] - b.gradient[i];
  for (int i = 0; i < a.kPairs; ++i) a.hessian[i] = a.hessian[i] - b.hessian[i];
  return a;
}

}  // namespace hc::HC_LEVEL
