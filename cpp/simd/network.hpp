// Sorting networks on registers, which order each lane by itself.
#pragma once

#include "simd/vec.hpp"

namespace hc::HC_LEVEL::network {

HC_INLINE void order(Register& low, Register& high) {
  const Register smaller = xsimd::min(low, high);
  high = xsimd::max(low, high);
  low = smaller;
}

// Batcher's odd-even merge of the two sorted halves of v[First], v[First + Step], ...
template <int First, int Size, int Step = 1>
HC_INLINE void merge(Register* v) {
  if constexpr (2 * Step < Size) {
    merge<First, Size, 2 * Step>(v);
    merge<First + Step, Size, 2 * Step>(v);
    for (int i = First + Step; i + Step < First + Size; i += 2 * Step) order(v[i], v[i + Step]);
  } else {
    order(v[First], v[First + Step]);
  }
}

// The size is a power of 2.
template <int Size>
HC_INLINE void sort(Register* v) {
  if constexpr (Size > 1) {
    sort<Size / 2>(v);
    sort<Size / 2>(v + Size / 2);
    merge<0, Size>(v);
  }
}

}  // namespace hc::HC_LEVEL::network
