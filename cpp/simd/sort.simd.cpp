#include "simd/sort.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "simd/partition.hpp"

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

// Collects the short runs that partitioning leaves, and sorts them a lane each.
class Leaves {
 public:
  static constexpr int kLongest = 64;

  void add(double* values, std::int64_t count) {
    if (count < 2) return;
    for (int i = 0; i < count; ++i) rows_[i * kLanes + used_] = values[i];
    for (auto i = count; i < kLongest; ++i) rows_[i * kLanes + used_] = kInf;
    runs_[used_] = values;
    counts_[used_] = count;
    if (++used_ == kLanes) flush();
  }

  void flush() {
    if (used_ == 0) return;
    sort_lanes(rows_, *std::max_element(counts_, counts_ + used_));
    for (int lane = 0; lane < used_; ++lane) {
      for (int i = 0; i < counts_[lane]; ++i) runs_[lane][i] = rows_[i * kLanes + lane];
    }
    used_ = 0;
  }

 private:
  alignas(64) double rows_[kLongest * kLanes] = {};
  double* runs_[kLanes];
  std::int64_t counts_[kLanes];
  int used_ = 0;
};

void quicksort(double* values, std::int64_t count, int depth_left, Leaves& leaves) {
  while (count > Leaves::kLongest) {
    if (depth_left-- == 0) return std::sort(values, values + count);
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
