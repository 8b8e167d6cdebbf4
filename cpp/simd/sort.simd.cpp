#include "simd/sort.hpp"

#include <bit>

#include "simd/network.hpp"

namespace hc::HC_LEVEL {
namespace {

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
    network::sort<kSortBlock>(v);
    store_block(v, block + half);
  }
}

void merge_blocks(double* low, double* high) {
  for (int half = 0; half < kLanes; half += kRegisterLanes) {
    Register v[2 * kSortBlock];
    load_block(low + half, v);
    load_block(high + half, v + kSortBlock);
    network::merge<0, 2 * kSortBlock>(v);
    store_block(v, low + half);
    store_block(v + kSortBlock, high + half);
  }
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

}  // namespace hc::HC_LEVEL
