// Sums over a sample, in single or double precision, of terms that take a logarithm and then an
// exponential. As one loop, that chain is too long for a processor to overlap the rows. So each
// stage runs over a block of rows before the next begins.
#pragma once

#include "batch/sample.hpp"
#include "simd/rough.hpp"

namespace hc::HC_LEVEL {

template <class Real>
inline constexpr bool kIsRough = std::is_same_v<Real, Rough>;

// Row i of an array that is laid out as the sample is. In single precision, a series that must be
// summed in order gives one value to every lane, and so has the same bits as in a batch.
template <class Real>
HC_INLINE Real row_in(const Sample& sample, const double* values, Index i) {
  if (kIsRough<Real> && sample.in_order) return values[i];
  return Real(Vec::load(values + i * kLanes));
}

// With a = first(i) and b = second(a), sums the `count` terms that `terms(i, a, b, out)` writes.
template <class Real, int Capacity, class First, class Second, class Terms>
HC_INLINE std::array<Vec, Capacity> staged_sums(const Sample& sample, First first, Second second,
                                                Terms terms, int count = Capacity) {
  constexpr Index kBlock = kIsRough<Real> ? 32 : 8;
  const bool spread = kIsRough<Real> && sample.in_order;
  const Index rows = spread ? Index(first_lane(sample.n)) : sample.rows;
  decltype(first(0)) a[kBlock];
  decltype(second(a[0])) b[kBlock];
  const auto prepare = [&](Index begin) HC_HOT {
    const Index size = std::min(kBlock, rows - begin);
    for (Index j = 0; j < size; ++j) a[j] = first(begin + j);
    for (Index j = 0; j < size; ++j) b[j] = second(a[j]);
  };
  if constexpr (!kIsRough<Real>) {
    const auto by_row = [&](Index i, Vec, Vec* out) HC_HOT {
      const Index j = i & (kBlock - 1);
      if (j == 0) prepare(i);
      terms(i, a[j], b[j], out);
    };
    return sample.row_sums<Capacity>(by_row, count);
  } else {
    const Index full_rows = spread ? rows : sample.full_rows;
    std::array<Vec, Capacity> totals;
    for (int k = 0; k < count; ++k) totals[k] = 0.0;
    for (Index i = 0; i < rows;) {
      if (i > 0) allow_interrupt();
      // A short series is one run, so where its gaps lie does not change the rounding.
      Rough run[Capacity], term[Capacity];
      for (int k = 0; k < count; ++k) run[k] = 0.0;
      for (const Index end_of_run = std::min(rows, i + kLongestAcross); i < end_of_run;) {
        prepare(i);
        for (Index j = 0; j < kBlock && i < end_of_run; ++i, ++j) {
          terms(i, a[j], b[j], term);
          if (i >= full_rows) {
            const auto present = row_in<Rough>(sample, sample.data, i) < kInf;
            for (int k = 0; k < count; ++k) term[k] = select(present, term[k], 0.0);
          }
          for (int k = 0; k < count; ++k) run[k] = run[k] + term[k];
        }
      }
      for (int k = 0; k < count; ++k) totals[k] += run[k].vec();
    }
    for (int k = 0; k < count && !spread; ++k) totals[k] = sample.total(totals[k]);
    return totals;
  }
}

}  // namespace hc::HC_LEVEL
