// Single precision, for data that have no more, and for the early steps of a search.
// Rough holds a Vec in one register.
#pragma once

#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

using Floats = xsimd::batch<float>;
static_assert(Floats::size == kLanes);

HC_INLINE Floats to_floats(Vec v) {
#if XSIMD_WITH_AVX512DQ
  return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(v.lo)), _mm512_cvtpd_ps(v.hi),
                            1);
#elif XSIMD_WITH_AVX && !XSIMD_WITH_AVX512F
  return _mm256_set_m128(_mm256_cvtpd_ps(v.hi), _mm256_cvtpd_ps(v.lo));
#else
  return Floats::load_unaligned(Lanes(v).values);
#endif
}

HC_INLINE Vec to_doubles(Floats v) {
#if XSIMD_WITH_AVX512DQ
  return {_mm512_cvtps_pd(_mm512_castps512_ps256(v)),
          _mm512_cvtps_pd(_mm512_extractf32x8_ps(v, 1))};
#elif XSIMD_WITH_AVX && !XSIMD_WITH_AVX512F
  return {_mm256_cvtps_pd(_mm256_castps256_ps128(v)), _mm256_cvtps_pd(_mm256_extractf128_ps(v, 1))};
#else
  float values[kLanes];
  v.store_unaligned(values);
  return Vec::load(values);
#endif
}

using RoughMask = Floats::batch_bool_type;

struct Rough {
  Floats all;

  Rough() = default;
  HC_INLINE Rough(double value) : all(float(value)) {}
  HC_INLINE Rough(Floats values) : all(values) {}
  HC_INLINE explicit Rough(Vec values) : all(to_floats(values)) {}
  HC_INLINE Rough(const Rough& other) : all(other.all) {}  // as for Vec
  HC_INLINE Rough& operator=(const Rough& other) {
    all = other.all;
    return *this;
  }
  HC_INLINE static Rough load(const float* values) { return Floats::load_unaligned(values); }
  HC_INLINE Vec vec() const { return to_doubles(all); }
};

HC_INLINE Rough operator+(Rough a, Rough b) { return a.all + b.all; }
HC_INLINE Rough operator-(Rough a, Rough b) { return a.all - b.all; }
HC_INLINE Rough operator*(Rough a, Rough b) { return a.all * b.all; }
HC_INLINE Rough operator/(Rough a, Rough b) { return a.all / b.all; }
HC_INLINE RoughMask operator<(Rough a, Rough b) { return a.all < b.all; }
HC_INLINE RoughMask operator>(Rough a, Rough b) { return a.all > b.all; }
HC_INLINE RoughMask operator==(Rough a, Rough b) { return a.all == b.all; }
HC_INLINE Rough operator-(Rough a) { return a * -1.0; }
HC_INLINE Rough abs(Rough a) { return xsimd::abs(a.all); }
HC_INLINE Rough min(Rough a, Rough b) { return xsimd::min(a.all, b.all); }
HC_INLINE Rough max(Rough a, Rough b) { return xsimd::max(a.all, b.all); }
HC_INLINE Rough fma(Rough a, Rough b, Rough c) { return xsimd::fma(a.all, b.all, c.all); }
HC_INLINE Rough select(RoughMask m, Rough yes, Rough no) {
  return xsimd::select(m, yes.all, no.all);
}

template <class Function>
HC_INLINE Rough map_bits(Rough a, Function f) {
  return xsimd::bitwise_cast<float>(f(xsimd::bitwise_cast<std::uint32_t>(a.all)));
}

// The methods are those for Vec, with Chebyshev fits of lower degree.
namespace inlined {

// Saturates at e^-40 and e^40, so that products stay within range.
HC_INLINE Rough exp(Rough x) {
  constexpr double kBiasedRounder = 0x1.8p23 + 127;
  x = min(max(x, -40.0), 40.0);
  const Rough rounded = fma(x, std::numbers::log2e, kBiasedRounder);
  const Rough r = fma(rounded - kBiasedRounder, -std::numbers::ln2, x);
  const Rough r2 = r * r, even = polynomial(r2, 1, 0.5, 0.0416665501, 0.00139266911);
  return fma(polynomial(r2, 1, 0.166665769, 0.00836318662), r, even) *
         map_bits(rounded, [](auto bits) HC_HOT { return bits << 23; });
}

inline constexpr auto kRootHalf = std::bit_cast<std::uint32_t>(std::numbers::sqrt2_v<float> / 2);
inline constexpr auto kToOne = std::bit_cast<std::uint32_t>(1.0f) - kRootHalf;

// For a finite x; NaN below the normal positive numbers.
HC_INLINE Rough log(Rough x) {
  const Rough f =
      map_bits(x, [](auto bits) HC_HOT { return ((bits + kToOne) & 0x7fffffu) + kRootHalf; }) - 1.0;
  const Rough k =
      map_bits(x, [](auto bits) HC_HOT { return ((bits + kToOne) >> 23) | 0x4b000000u; }) -
      (0x1p23 + 127);
  const Rough f2 = f * f;
  const Rough even = polynomial(f2, -0.499999971, -0.250011477, -0.165884885, -0.14159647);
  const Rough odd = polynomial(f2, 0.333336706, 0.199720497, 0.148347868, 0.0878726551);
  return select(x > 1e-37, fma(k, std::numbers::ln2, fma(fma(odd, f, even), f2, f)), kNaN);
}

HC_INLINE Rough log1p(Rough x) {
  const Rough u = 1.0 + x;
  return fma(x - (u - 1.0), 1.0 / u, log(u));
}

}  // namespace inlined
}  // namespace hc::HC_LEVEL
