// Sorting of one run: partitions, down to pieces that a network sorts in registers.
#include <algorithm>
#include <bit>
#include <cmath>

#include "batch/threads.hpp"
#include "simd/network.hpp"
#include "simd/partition.hpp"
#include "simd/sort.hpp"
#include "simd/transpose.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr int kLongestLeaf = 32 * kRegisterLanes;

// The first `count` values, which may be none or more than a register holds; then infinities.
HC_INLINE Register load_first(const double* values, std::int64_t count) {
  const auto wanted = Register::load_unaligned(kLaneNumbers) < Register(double(count));
#if XSIMD_WITH_AVX512F
  return _mm512_mask_loadu_pd(Register(kInf), wanted, values);
#elif XSIMD_WITH_AVX2
  return xsimd::select(wanted, Register(_mm256_maskload_pd(values, _mm256_castpd_si256(wanted))),
                       Register(kInf));
#else
  double loaded[kRegisterLanes] = {};
  std::copy_n(values, std::clamp<std::int64_t>(count, 0, kRegisterLanes), loaded);
  return xsimd::select(wanted, Register::load_unaligned(loaded), Register(kInf));
#endif
}

HC_INLINE void store_first(Register x, double* values, std::int64_t count) {
#if XSIMD_WITH_AVX512F
  _mm512_mask_storeu_pd(values, Register::load_unaligned(kLaneNumbers) < Register(double(count)),
                        x);
#else
  if (count >= kRegisterLanes) return x.store_unaligned(values);
  double all[kRegisterLanes];
  x.store_unaligned(all);
  for (int i = 0; i < count; ++i) values[i] = all[i];
#endif
}

// Lane i takes the value of lane i ^ Bits.
template <int Bits>
HC_INLINE Register exchanged(Register x) {
#if XSIMD_WITH_AVX512F
  return _mm512_permutexvar_pd(
      _mm512_setr_epi64(Bits, 1 ^ Bits, 2 ^ Bits, 3 ^ Bits, 4 ^ Bits, 5 ^ Bits, 6 ^ Bits, 7 ^ Bits),
      x);
#elif XSIMD_WITH_AVX2
  return _mm256_permute4x64_pd(x, 0b11'10'01'00 ^ (Bits * 0b01'01'01'01));
#else
  static_assert(kRegisterLanes == 2);
  return xsimd::zip_lo(xsimd::zip_hi(x, x), x);
#endif
}

// The lanes whose number has this bit come from `set`, and the others from `clear`.
template <int Bit>
HC_INLINE Register blended(Register clear, Register set) {
  [[maybe_unused]] constexpr int kMask = Bit == 1 ? 0xaa : Bit == 2 ? 0xcc : 0xf0;
#if XSIMD_WITH_AVX512F
  return _mm512_mask_blend_pd(kMask, clear, set);
#elif XSIMD_WITH_AVX2
  return _mm256_blend_pd(clear, set, kMask & 0xf);
#else
  return xsimd::zip_lo(clear, xsimd::zip_hi(set, set));
#endif
}

// The steps of a bitonic merge that compare lanes, from this far apart down to neighbours.
template <int Distance>
HC_INLINE Register order_lanes(Register x) {
  if constexpr (Distance == 0) {
    return x;
  } else {
    const Register other = exchanged<Distance>(x);
    return order_lanes<Distance / 2>(blended<Distance>(xsimd::min(x, other), xsimd::max(x, other)));
  }
}

// Those that compare rows.
template <int Rows>
HC_INLINE void order_rows(Register* v) {
  if constexpr (Rows > 1) {
    for (int i = 0; i < Rows / 2; ++i) network::order(v[i], v[i + Rows / 2]);
    order_rows<Rows / 2>(v);
    order_rows<Rows / 2>(v + Rows / 2);
  }
}

// Merges sorted runs of Width lanes in pairs, until one is left. A run goes down one lane and then
// down the next, so that most comparisons are of whole registers.
template <int Rows, int Width = 1>
HC_INLINE void merge_lanes(Register* v) {
  if constexpr (Width < kRegisterLanes) {
    for (int i = 0; i < Rows / 2; ++i) {
      Register low = v[i], high = exchanged<2 * Width - 1>(v[Rows - 1 - i]);
      network::order(low, high);
      v[i] = order_lanes<Width / 2>(blended<Width>(low, high));
      v[Rows - 1 - i] = order_lanes<Width / 2>(exchanged<2 * Width - 1>(blended<Width>(high, low)));
    }
    order_rows<Rows>(v);
    merge_lanes<Rows, 2 * Width>(v);
  }
}

// By the smallest network of at least so many rows that holds the values.
template <int Rows>
void sort_leaf(double* values, std::int64_t count) {
  if constexpr (Rows * kRegisterLanes < kLongestLeaf) {
    if (count > Rows * kRegisterLanes) return sort_leaf<2 * Rows>(values, count);
  }
  Register v[Rows];
  for (int i = 0; i < Rows; ++i)
    v[i] = load_first(values + i * kRegisterLanes, count - i * kRegisterLanes);
  network::sort<Rows>(v);
  merge_lanes<Rows>(v);
  for (int row = 0; row < Rows; row += kRegisterLanes) {
    transpose(v + row);
    for (int lane = 0; lane < kRegisterLanes; ++lane) {
      const int at = lane * Rows + row;
      store_first(v[row + lane], values + at, count - at);
    }
  }
}

void quicksort(double* values, std::int64_t count, int depth_left) {
  while (count > kLongestLeaf) {
    if (depth_left-- == 0) return std::sort(values, values + count);
    if (count > 1 << 16) allow_interrupt();
    const double pivot = choose_pivot(values, count);
    auto done = partition_below(values, count, pivot);
    if (done > 0) {
      quicksort(values, done, depth_left);
    } else {  // The pivot is the least value: all its copies are then in place.
      done = pivot == kInf ? count : partition_below(values, count, std::nextafter(pivot, kInf));
    }
    values += done;
    count -= done;
  }
  sort_leaf<kRegisterLanes>(values, count);
}

}  // namespace

void sort_values(double* values, std::int64_t count) {
  quicksort(values, count, 2 * static_cast<int>(std::bit_width(static_cast<std::uint64_t>(count))));
}

}  // namespace hc::HC_LEVEL
