#include "batch/sample.hpp"

#include "simd/sort.hpp"

namespace hc::HC_LEVEL {

Mask Sample::has_three_levels() const {
  Mask found(false);
  for (Index i = 0; i < rows && !all(found); ++i) {
    found |= (row(i) > min) & (row(i) < max);
    if (along) found = Mask(any(found));
  }
  return found;
}

void Sample::add_in_order(const Lanes* terms, Index row_count, int terms_per_row, int count,
                          double* out) {
  for (Index i = 0; i < row_count; ++i, terms += terms_per_row) {
    for (int k = 0; k < count; ++k) {
      double sum = out[k];
      for (const double term : terms[k].values) sum += term;
      out[k] = sum;
    }
  }
}

void Sample::count_rows() {
  const auto most = static_cast<Index>(lane_max(select(outcome.ok(), n, 0.0)));
  rows = along ? (most + kLanes - 1) / kLanes : most;
  full_rows =
      along ? most / kLanes : static_cast<Index>(lane_min(select(outcome.ok(), n, double(most))));
}

void Sample::sort() {
  if (sorted || rows == 0) return;
  along ? sort_values(data, static_cast<Index>(lane_max(n))) : sort_lanes(data, rows);
  sorted = true;
}

void Sample::negate() {
  transform([](Vec x) { return -x; });
  std::swap(min, max);
  sorted = false;
}

void Sample::pack() {
  const Lanes counts = n;
  for (int s = 0; s < series(); ++s) {
    if (counts[s] == double(places())) continue;
    double* out = data + s;
    const Index stride = step();
    const double* const end = out + places() * stride;
    for (const double* in = out; in < end; in += stride) {
      const double x = *in;
      *out = x;
      out += x < kInf ? stride : 0;
    }
    for (; out < end; out += stride) *out = kInf;
  }
  count_rows();
}

Units Sample::standardise(bool shift) {
  const Vec origin = shift ? clamp(0.0, min, max) : 0.0;
  const Vec range = clamp(shift ? max - min : abs(max) + abs(min), 0x1p-1022, 0x1p1022);
  const Vec scale = map_bits(range, [](auto bits) { return bits >> 52 << 52; });
  const Vec factor = 1.0 / scale;  // a power of two, so exact
  for (Index i = 0; i < rows; ++i) ((row(i) - origin) * factor).store(data + i * kLanes);
  min = (min - origin) * factor;
  max = (max - origin) * factor;
  return {origin, scale};
}

}  // namespace hc::HC_LEVEL
