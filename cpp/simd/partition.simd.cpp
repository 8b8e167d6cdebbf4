#include "simd/partition.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {
namespace {

using Count = std::int64_t;

#if XSIMD_WITH_AVX2
// For each mask, the permutation that puts its lanes first. AVX2 moves half a double at a time.
constexpr auto kOrders = [] {
  constexpr int kParts = 8 / kRegisterLanes;
  std::array<std::array<std::uint8_t, 8>, 1 << kRegisterLanes> orders{};
  for (int mask = 0; mask < 1 << kRegisterLanes; ++mask) {
    int place = 0;
    for (const int wanted : {1, 0}) {
      for (int part = 0; part < 8; ++part) {
        if ((mask >> part / kParts & 1) == wanted) orders[mask][place++] = std::uint8_t(part);
      }
    }
  }
  return orders;
}();

HC_INLINE Register marked_first(Register x, std::uint64_t mask) {
  const __m128i order = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(&kOrders[mask]));
#if XSIMD_WITH_AVX512F
  return _mm512_permutexvar_pd(_mm512_cvtepu8_epi64(order), x);
#else
  return _mm256_castps_pd(
      _mm256_permutevar8x32_ps(_mm256_castpd_ps(x), _mm256_cvtepu8_epi32(order)));
#endif
}
#endif

// Writes each value to both ends of the free space, and moves the end that it belongs to.
struct Ends {
  double *front, *back, pivot;

  HC_INLINE void put(double x) {
    *front = back[-1] = x;
    front += x < pivot, back -= !(x < pivot);
  }

  HC_INLINE void put(Register x) {
#if XSIMD_WITH_AVX2
    const std::uint64_t mask = (x < Register(pivot)).mask();
    x = marked_first(x, mask);
    x.store_unaligned(front), x.store_unaligned(back - kRegisterLanes);
    front += std::popcount(mask), back -= kRegisterLanes - std::popcount(mask);
#else
    double values[kRegisterLanes];
    x.store_unaligned(values);
    for (const double value : values) put(value);
#endif
  }

  // Fewer values than a register holds; there must be room for two registers.
  HC_INLINE void put_few(const double* values, int count) {
#if XSIMD_WITH_AVX2
    const Register x = Register::load_unaligned(values);
    const std::uint64_t absent = (1u << kRegisterLanes) - (1u << count),
                        mask = (x < Register(pivot)).mask() & ~absent;
    marked_first(x, mask).store_unaligned(front);
    marked_first(x, mask | absent).store_unaligned(back - kRegisterLanes);
    front += std::popcount(mask), back -= count - std::popcount(mask);
#else
    for (int i = 0; i < count; ++i) put(values[i]);
#endif
  }
};

// A block is set aside at each end, which frees the room that the two ends grow into.
template <int Registers>
Count partition_in_blocks(double* values, Count count, double pivot) {
  constexpr int kBlock = Registers * kRegisterLanes;
  double aside[3 * kBlock];
  std::memcpy(aside, values, sizeof(double) * kBlock);
  std::memcpy(aside + kBlock, values + count - kBlock, sizeof(double) * kBlock);
  Ends ends{values, values + count, pivot};
  const double *low = values + kBlock, *high = values + count - kBlock;
  while (high - low >= kBlock) {
    const bool from_low = low - ends.front <= ends.back - high;
    const double* from = from_low ? low : high - kBlock;
    low += from_low * kBlock, high -= !from_low * kBlock;
    // The hardware loses track of two streams that take turns.
    for (int k = 0; Registers > 4 && k < kBlock; k += 8)
      prefetch(from + k, from_low ? 2048 : -2048);
    Register block[Registers];
    for (int k = 0; k < Registers; ++k)
      block[k] = Register::load_unaligned(from + k * kRegisterLanes);
    for (int k = 0; k < Registers; ++k) ends.put(block[k]);
  }
  std::memcpy(aside + 2 * kBlock, low, sizeof(double) * kBlock);
  const int odd = int(high - low) % kRegisterLanes, left = 2 * kBlock + int(high - low) - odd;
  ends.put_few(aside + left, odd);
  for (Count i = 0; i < left; i += kRegisterLanes) ends.put(Register::load_unaligned(aside + i));
  return ends.front - values;
}

HC_INLINE double middle(double a, double b, double c) {
  return std::max(std::min(a, b), std::min(std::max(a, b), c));
}

constexpr int kFew = 2 * kLanes;

// Of few values, that of a rank is the largest with no more than so many below it.
void select_by_counting(const double* values, Count count, Count offset,
                        std::span<const Count> ranks, double* out) {
  double padded[kFew];
  std::fill_n(padded, kFew, kInf);
  std::copy_n(values, count, padded);
  const Vec first = Vec::load(padded), second = Vec::load(padded + kLanes);
  Vec below_first = double(offset), below_second = below_first;
  for (Count i = 0; i < count; ++i) {
    below_first = select(values[i] < first, below_first + 1.0, below_first);
    below_second = select(values[i] < second, below_second + 1.0, below_second);
  }
  for (const Count rank : ranks) {
    *out++ = lane_max(max(select(below_first <= double(rank), first, -kInf),
                          select(below_second <= double(rank), second, -kInf)));
  }
}

// The run holds the ranks from `offset` on.
void select_within(double* values, Count offset, Count count, std::span<const Count> ranks,
                   double* out, int depth_left) {
  while (!ranks.empty() && count > kFew) {
    if (depth_left-- == 0) {
      std::sort(values, values + count);
      for (const Count rank : ranks) *out++ = values[rank - offset];
      return;
    }
    const double pivot = choose_pivot(values, count);
    Count split = partition_below(values, count, pivot);
    const bool least = split == 0;
    if (least)
      split = pivot == kInf ? count : partition_below(values, count, std::nextafter(pivot, kInf));
    const auto before =
        std::lower_bound(ranks.begin(), ranks.end(), offset + split) - ranks.begin();
    if (least) {
      std::fill_n(out, before, pivot);
    } else {
      select_within(values, offset, split, ranks.first(before), out, depth_left);
    }
    values += split, offset += split, count -= split, ranks = ranks.subspan(before), out += before;
  }
  if (!ranks.empty()) select_by_counting(values, count, offset, ranks, out);
}

// Guesses, from a sample and then from exact counts, two values just outside the ranks.
std::array<double, 2> guess_bracket(const double* values, Count count, Count first, Count last) {
  double sample[kFew], knots[3];
  for (int i = 0; i < kFew; ++i) sample[i] = values[(2 * i + 1) * count / (2 * kFew)];
  const Count low = first * kFew / count, high = last * kFew / count;
  const Count places[] = {std::max<Count>(low - 1, 0), (low + high) / 2,
                          std::min<Count>(high + 1, kFew - 1)};
  select_by_counting(sample, kFew, 0, places, knots);
  Vec below[3] = {0.0, 0.0, 0.0};
  for (Count i = 0; i + kLanes <= count; i += kLanes) {
    const Vec x = Vec::load(values + i);
    for (int k = 0; k < 3; ++k) below[k] = select(x < knots[k], below[k] + 1.0, below[k]);
  }
  const double counts[] = {lane_sum(below[0]), lane_sum(below[1]), lane_sum(below[2])};
  const auto at = [&](Count rank, double side) {
    const int k = double(rank) > counts[1];
    const double beyond = std::max({counts[0] - double(rank), double(rank) - counts[2], 0.0});
    const double aim = double(rank) + side * (0.03 * double(count) + 0.4 * beyond);
    return knots[k] +
           (knots[k + 1] - knots[k]) * (aim - counts[k]) / (counts[k + 1] - counts[k] + 1);
  };
  return {at(first, -1), at(last, 1)};
}

// The values from `low` to `high`, copied out, and the number that lie below them.
struct Band {
  double* values;
  Count below = 0, size = 0;

  Band(const double* all, Count count, double low, double high, double* room) : values(room) {
    Count i = 0, under_low = 0, kept = 0;
#if XSIMD_WITH_AVX2
    for (; i + kRegisterLanes <= count; i += kRegisterLanes) {
      const Register x = Register::load_unaligned(all + i);
      const std::uint64_t under = (x < Register(low)).mask(),
                          inside = (x <= Register(high)).mask() & ~under;
      marked_first(x, inside).store_unaligned(room + kept);
      under_low += std::popcount(under), kept += std::popcount(inside);
    }
#endif
    for (; i < count; ++i) {
      room[kept] = all[i];
      under_low += all[i] < low, kept += !(all[i] < low) & (all[i] <= high);
    }
    below = under_low, size = kept;
  }

  bool holds(std::span<const Count> ranks) const {
    return ranks.front() >= below && ranks.back() < below + size;
  }
  void pick(std::span<const Count> ranks, double* out) const {
    select_within(values, below, size, ranks, out, 64);
  }
};

}  // namespace

bool select_close_ranks(double* values, Count count, std::span<const Count> ranks, double* room,
                        double* out) {
  if (count < 8 * kFew) return false;
  const auto [low, high] = guess_bracket(values, count, ranks.front(), ranks.back());
  const Band wide(values, count, low, high, room);
  if (!wide.holds(ranks)) return false;
  // Within that band the values are spread about evenly.
  const double step = (high - low) / double(wide.size);
  for (std::size_t k = 0, length; k < ranks.size(); k += length) {
    for (length = 1; k + length < ranks.size() && ranks[k + length] <= ranks[k] + 1;) ++length;
    const auto wanted = ranks.subspan(k, length);
    const auto place = double(ranks[k] - wide.below);
    double guess = low + step * place;
    Vec below = 0.0;
    for (Count i = 0; i + kLanes <= wide.size; i += kLanes)
      below = select(Vec::load(room + i) < guess, below + 1.0, below);
    guess += step * (place -
                     lane_sum(below) * double(wide.size) / double(wide.size / kLanes * kLanes + 1));
    Band narrow(room, wide.size, guess - 11 * step, guess + 12 * step, values);
    narrow.below += wide.below;
    (narrow.holds(wanted) ? narrow : wide).pick(wanted, out + k);
  }
  return true;
}

Count partition_below(double* values, Count count, double pivot) {
  if (count >= 64 * kRegisterLanes) return partition_in_blocks<8>(values, count, pivot);
  if (count >= 12 * kRegisterLanes) return partition_in_blocks<4>(values, count, pivot);
  if (count >= 4 * kRegisterLanes) return partition_in_blocks<2>(values, count, pivot);
  return std::partition(values, values + count, [=](double x) { return x < pivot; }) - values;
}

double choose_pivot(const double* values, Count count) {
  if (count > 4096) {  // worth a closer estimate
    double sample[kFew], median;
    for (int i = 0; i < kFew; ++i) sample[i] = values[(2 * i + 1) * count / (2 * kFew)];
    const Count rank[] = {kFew / 2};
    select_by_counting(sample, kFew, 0, rank, &median);
    return median;
  }
  const Count step = count / 9;
  const auto third = [=](const double* at) { return middle(at[0], at[3 * step], at[6 * step]); };
  return middle(third(values), third(values + step), third(values + 2 * step));
}

void select_ranks(double* values, Count count, std::span<const Count> ranks, double* out) {
  select_within(values, 0, count, ranks, out, 3 * int(std::bit_width(std::uint64_t(count))));
}

}  // namespace hc::HC_LEVEL
