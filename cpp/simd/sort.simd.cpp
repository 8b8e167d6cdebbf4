#include "simd/sort.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "batch/threads.hpp"
#include "simd/partition.hpp"
#include "simd/transpose.hpp"

namespace hc::HC_LEVEL {
namespace {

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

template <int First, int Size>
HC_INLINE void sort(Register* v) {
  if constexpr (Size > 1) {
    sort<First, Size / 2>(v);
    sort<First + Size / 2, Size / 2>(v);
    merge<First, Size>(v);
  }
}

HC_INLINE void load_block(const double* block, Register* v) {
  for (int i = 0; i < kSortBlock; ++i) v[i] = Register::load_unaligned(block + i * kLanes);
}

HC_INLINE void store_block(const Register* v, double* block) {
  for (int i = 0; i < kSortBlock; ++i) v[i].store_unaligned(block + i * kLanes);
}

void sort_block(double* block) {
  for (int half = 0; half < kLanes; half += kRegisterLanes) {
    Register v[kSortBlock];
    load_block(block + half, v);
    sort<0, kSortBlock>(v);
    store_block(v, block + half);
  }
}

void merge_blocks(double* low, double* high) {
  for (int half = 0; half < kLanes; half += kRegisterLanes) {
    Register v[2 * kSortBlock];
    load_block(low + half, v);
    load_block(high + half, v + kSortBlock);
    merge<0, 2 * kSortBlock>(v);
    store_block(v, low + half);
    store_block(v + kSortBlock, high + half);
  }
}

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

// Collects the short runs that partitioning leaves, and sorts them a lane each.
class Leaves {
 public:
  static constexpr int kLongest = 128;

  void add(double* values, std::int64_t count) {
    if (count < 2) return;
    runs_[used_] = values;
    counts_[used_] = count;
    if (++used_ == kLanes) flush();
  }

  void flush() {
    if (used_ == 0) return;
    const std::int64_t longest = *std::max_element(counts_, counts_ + used_);
    for (; used_ < kLanes; ++used_) runs_[used_] = runs_[0], counts_[used_] = 0;
    alignas(64) double rows[kLongest * kLanes];
    const auto for_each_square = [&](auto move) HC_HOT {
      for (int lane = 0; lane < kLanes; lane += kRegisterLanes) {
        for (int i = 0; i < longest; i += kRegisterLanes) {
          move(rows + i * kLanes + lane, runs_ + lane, counts_ + lane, i);
        }
      }
    };
    for_each_square([](double* square, auto runs, auto counts, int i) HC_HOT {
      Register v[kRegisterLanes];
      for (int k = 0; k < kRegisterLanes; ++k) v[k] = load_first(runs[k] + i, counts[k] - i);
      transpose(v);
      for (int k = 0; k < kRegisterLanes; ++k) v[k].store_unaligned(square + k * kLanes);
    });
    sort_lanes(rows, longest);
    for_each_square([](double* square, auto runs, auto counts, int i) HC_HOT {
      Register v[kRegisterLanes];
      for (int k = 0; k < kRegisterLanes; ++k) v[k] = Register::load_unaligned(square + k * kLanes);
      transpose(v);
      for (int k = 0; k < kRegisterLanes; ++k) store_first(v[k], runs[k] + i, counts[k] - i);
    });
    used_ = 0;
  }

 private:
  double* runs_[kLanes];
  std::int64_t counts_[kLanes];
  int used_ = 0;
};

void quicksort(double* values, std::int64_t count, int depth_left, Leaves& leaves) {
  while (count > Leaves::kLongest) {
    if (depth_left-- == 0) return std::sort(values, values + count);
    if (count > 1 << 16) allow_interrupt();
    const double pivot = choose_pivot(values, count);
    auto done = partition_below(values, count, pivot);
    if (done > 0) {
      quicksort(values, done, depth_left, leaves);
    } else {  // The pivot is the least value: all its copies are then in place.
      done = pivot == kInf ? count : partition_below(values, count, std::nextafter(pivot, kInf));
    }
    values += done;
    count -= done;
  }
  leaves.add(values, count);
}

}  // namespace

// A network stays a sorting network when its items are sorted blocks and its comparators merge
// two of them. Blocks fit in registers, which saves most loads and stores. The network here is
// Batcher's merge exchange (Knuth, The Art of Computer Programming 3, 5.2.2).
void sort_lanes(double* rows, std::int64_t count) {
  const int blocks = static_cast<int>((count + kSortBlock - 1) / kSortBlock);
  for (auto row = count; row < blocks * kSortBlock; ++row) Vec(kInf).store(rows + row * kLanes);
  const auto block = [=](int i) { return rows + i * kSortBlock * kLanes; };
  for (int i = 0; i < blocks; ++i) sort_block(block(i));
  const int top = static_cast<int>(std::bit_ceil(static_cast<unsigned>(blocks)) / 2);
  for (int p = top; p > 0; p /= 2) {
    for (int q = top, r = 0, distance = p;; distance = q - p, q /= 2, r = p) {
      for (int i = 0; i + distance < blocks; ++i) {
        if ((i & p) == r) merge_blocks(block(i), block(i + distance));
      }
      if (q == p) break;
    }
  }
}

void sort_values(double* values, std::int64_t count) {
  Leaves leaves;
  const int depth = 2 * static_cast<int>(std::bit_width(static_cast<std::uint64_t>(count)));
  quicksort(values, count, depth, leaves);
  leaves.flush();
}

}  // namespace hc::HC_LEVEL
