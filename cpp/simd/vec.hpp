// Vec holds one double for each series of a tile; Mask one truth value.
#pragma once

#include <cstdint>
#include <limits>

#include "simd/register.hpp"

#ifdef _MSC_VER
#define HC_INLINE __forceinline
#define HC_HOT
#else
#define HC_INLINE inline __attribute__((always_inline))
#define HC_HOT __attribute__((always_inline))  // for the lambda in an inner loop
#endif

namespace hc::HC_LEVEL {

using Register = xsimd::batch<double>;
inline constexpr int kRegisterLanes = Register::size;
inline constexpr int kLanes = 2 * kRegisterLanes;
inline constexpr double kInf = std::numeric_limits<double>::infinity();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

struct Mask {
  Register::batch_bool_type lo, hi;

  Mask() = default;
  HC_INLINE explicit Mask(bool value) : lo(value), hi(value) {}
  HC_INLINE Mask(Register::batch_bool_type low, Register::batch_bool_type high)
      : lo(low), hi(high) {}
  HC_INLINE Mask(const Mask& other) : lo(other.lo), hi(other.hi) {}  // as for Vec
  HC_INLINE Mask& operator=(const Mask& other) {
    lo = other.lo, hi = other.hi;
    return *this;
  }
};

// Two registers, because the formulas are long chains of dependent operations: a second,
// independent chain fills the gaps that the latency of the first leaves.
struct Vec {
  Register lo, hi;

  Vec() = default;
  HC_INLINE Vec(double value) : lo(value), hi(value) {}
  HC_INLINE Vec(Register low, Register high) : lo(low), hi(high) {}
  // GCC turns a defaulted copy into small moves through the stack, which triples the time of a fit.
  HC_INLINE Vec(const Vec& other) : lo(other.lo), hi(other.hi) {}
  HC_INLINE Vec& operator=(const Vec& other) {
    lo = other.lo, hi = other.hi;
    return *this;
  }

  template <class Real>
  HC_INLINE static Vec load(const Real* values) {
    return {Register::load_unaligned(values), Register::load_unaligned(values + kRegisterLanes)};
  }
  HC_INLINE void store(double* values) const {
    lo.store_unaligned(values);
    hi.store_unaligned(values + kRegisterLanes);
  }
};

// The lanes of a Vec as plain numbers.
struct Lanes {
  double values[kLanes];

  Lanes() = default;
  HC_INLINE Lanes(Vec v) { v.store(values); }
  HC_INLINE double& operator[](int lane) { return values[lane]; }
  HC_INLINE double operator[](int lane) const { return values[lane]; }
  HC_INLINE Vec vec() const { return Vec::load(values); }
};

#define HC_BINARY(Result, Operand, op) \
  HC_INLINE Result operator op(Operand a, Operand b) { return {a.lo op b.lo, a.hi op b.hi}; }
#define HC_ARITHMETIC(Type, op) \
  HC_BINARY(Type, Type, op)     \
  HC_INLINE Type& operator op## = (Type & a, Type b) { return a = a op b; }
HC_ARITHMETIC(Vec, +)
HC_ARITHMETIC(Vec, -)
HC_ARITHMETIC(Vec, *)
HC_ARITHMETIC(Vec, /)
HC_ARITHMETIC(Mask, &)
HC_ARITHMETIC(Mask, |)
HC_BINARY(Mask, Vec, <)
HC_BINARY(Mask, Vec, <=)
HC_BINARY(Mask, Vec, >)
HC_BINARY(Mask, Vec, >=)
HC_BINARY(Mask, Vec, ==)
#undef HC_ARITHMETIC
#undef HC_BINARY

HC_INLINE Mask operator!(Mask m) { return {!m.lo, !m.hi}; }
HC_INLINE bool any(Mask m) { return xsimd::any(m.lo | m.hi); }
HC_INLINE bool all(Mask m) { return xsimd::all(m.lo & m.hi); }

// As a product, because xsimd loses the sign of zero at some levels.
HC_INLINE Vec operator-(Vec a) { return a * -1.0; }
HC_INLINE Vec abs(Vec a) { return {xsimd::abs(a.lo), xsimd::abs(a.hi)}; }
HC_INLINE Vec sqrt(Vec a) { return {xsimd::sqrt(a.lo), xsimd::sqrt(a.hi)}; }
HC_INLINE Vec floor(Vec a) { return {xsimd::floor(a.lo), xsimd::floor(a.hi)}; }
HC_INLINE Vec square(Vec a) { return a * a; }
HC_INLINE Mask isnan(Vec a) { return !(a == a); }
HC_INLINE Mask isfinite(Vec a) { return abs(a) < kInf; }

// a * b + c, in one rounding where the processor can.
HC_INLINE Vec fma(Vec a, Vec b, Vec c) {
  return {xsimd::fma(a.lo, b.lo, c.lo), xsimd::fma(a.hi, b.hi, c.hi)};
}

HC_INLINE Vec select(Mask m, Vec yes, Vec no) {
  return {xsimd::select(m.lo, yes.lo, no.lo), xsimd::select(m.hi, yes.hi, no.hi)};
}

// Processors differ over the minimum of a NaN; clamp is the form that always keeps it.
HC_INLINE Vec min(Vec a, Vec b) { return {xsimd::min(a.lo, b.lo), xsimd::min(a.hi, b.hi)}; }
HC_INLINE Vec max(Vec a, Vec b) { return {xsimd::max(a.lo, b.lo), xsimd::max(a.hi, b.hi)}; }
HC_INLINE Vec clamp(Vec x, Vec low, Vec high) {
  return select(x < low, low, select(x > high, high, x));
}

// Asks for the cache line so many bytes ahead, which need not exist, for this level of the cache.
template <int Level = 1>
HC_INLINE void prefetch([[maybe_unused]] const void* address, [[maybe_unused]] std::int64_t ahead) {
#ifdef __GNUC__
  __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<std::uintptr_t>(address) + ahead), 0,
                     4 - Level);
#endif
}

HC_INLINE double first_lane(Vec a) { return Lanes(a)[0]; }

// Reductions over the lanes.
HC_INLINE double lane_sum(Vec a) { return xsimd::reduce_add(a.lo + a.hi); }
HC_INLINE double lane_min(Vec a) { return xsimd::reduce_min(xsimd::min(a.lo, a.hi)); }
HC_INLINE double lane_max(Vec a) { return xsimd::reduce_max(xsimd::max(a.lo, a.hi)); }

inline constexpr double kLaneNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
static_assert(kLanes <= 16);
HC_INLINE Vec lane_index() { return Vec::load(kLaneNumbers); }

// Applies integer arithmetic to the bit pattern of each lane.
template <class Function>
HC_INLINE Vec map_bits(Vec a, Function f) {
  return {xsimd::bitwise_cast<double>(f(xsimd::bitwise_cast<std::uint64_t>(a.lo))),
          xsimd::bitwise_cast<double>(f(xsimd::bitwise_cast<std::uint64_t>(a.hi)))};
}

// Applies a scalar function to each lane, for what has no vector form.
template <class Function, class... Vecs>
Vec each_lane(Function f, const Vecs&... arguments) {
  Lanes result;
  [&](const auto&... lanes) {
    for (int lane = 0; lane < kLanes; ++lane) result[lane] = f(lanes[lane]...);
  }(Lanes(arguments)...);
  return result.vec();
}

// c0 + x (c1 + x (c2 + ...)).
template <class Real, class... Rest>
HC_INLINE Real polynomial([[maybe_unused]] Real x, double c0, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return c0;
  } else {
    return fma(polynomial(x, rest...), x, c0);
  }
}

}  // namespace hc::HC_LEVEL
