#pragma once

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// Transposes a square of kRegisterLanes registers.
HC_INLINE void transpose(Register* v) {
#if XSIMD_WITH_AVX512F
  // xsimd does this one through memory, a value at a time.
  Register pairs[8], fours[8];
  for (int i = 0; i < 8; i += 2) {
    pairs[i] = _mm512_unpacklo_pd(v[i], v[i + 1]);
    pairs[i + 1] = _mm512_unpackhi_pd(v[i], v[i + 1]);
  }
  for (const int i : {0, 1, 4, 5}) {
    fours[i] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0x88);
    fours[i + 2] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0xdd);
  }
  for (int i = 0; i < 4; ++i) {
    v[i] = _mm512_shuffle_f64x2(fours[i], fours[i + 4], 0x88);
    v[i + 4] = _mm512_shuffle_f64x2(fours[i], fours[i + 4], 0xdd);
  }
#else
  xsimd::transpose(v, v + kRegisterLanes);
#endif
}

}  // namespace hc::HC_LEVEL
