// Numbers of twice the precision, as the sum of two doubles (Dekker 1971).
#pragma once

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

struct Wide {
  Vec head, tail;

  Wide() = default;
  HC_INLINE explicit Wide(Vec value) : head(value), tail(0.0) {}
  HC_INLINE Wide(Vec value, Vec rest) : head(value), tail(rest) {}
  HC_INLINE explicit operator Vec() const { return head + tail; }
};

// The leading 26 bits, whose products are exact: not every level has a fused multiply-add.
HC_INLINE Vec leading_half(Vec a) {
  const Vec spread = a * (0x1p27 + 1);
  return spread - (spread - a);
}

HC_INLINE Wide operator+(Wide a, Wide b) {
  const Vec sum = a.head + b.head, part = sum - a.head;
  return {sum, (a.head - (sum - part)) + (b.head - part) + (a.tail + b.tail)};
}

HC_INLINE Wide operator*(Wide a, Wide b) {
  const Vec a1 = leading_half(a.head), a2 = a.head - a1;
  const Vec b1 = leading_half(b.head), b2 = b.head - b1;
  const Vec product = a.head * b.head;
  const Vec error = fma(a2, b2, fma(a2, b1, fma(a1, b2, fma(a1, b1, -product))));
  return {product, fma(a.head, b.tail, fma(a.tail, b.head, error))};
}

HC_INLINE Wide operator/(Wide a, Vec b) {
  const Vec quotient = a.head / b;
  return {quotient, Vec(a + Wide(quotient) * Wide(-b)) / b};
}

}  // namespace hc::HC_LEVEL
