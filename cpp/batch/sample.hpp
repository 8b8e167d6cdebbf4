// The values of one tile of series, as kernels see them.
#pragma once

#include <algorithm>
#include <array>

#include "batch/layout.hpp"
#include "batch/outcome.hpp"
#include "batch/threads.hpp"

namespace hc::HC_LEVEL {

// Longer series lie along the rows. Nothing but a series' own length decides, so its result is the
// same in any batch.
inline constexpr Index kLongestAcross = 256;

// original = origin + scale * standardised
struct Units {
  Vec origin, scale;

  // NaN where a variance would leave the range of a double, and pass for 0 or infinity.
  Vec scale_for_variances() const {
    return select((scale > 1e-150) & (scale < 1e150), scale, kNaN);
  }
};

// Short series lie across the lanes, one each, with a value a row. A long series lies alone along
// the rows, and every lane then carries the same sums and results. Kernels are written once for
// both. Absent values are +infinity, and come last unless the kernel asked to keep gaps.
struct Sample {
  double* data;
  Index rows;       // rows that hold a value of some lane
  Index full_rows;  // rows that hold a value of every lane that is in order
  bool along;
  // A short series with no neighbours also lies along the rows, so as not to waste the lanes. Its
  // sums must then be added in the order of its values, to give the same bits as in a batch.
  bool in_order;
  bool sorted;
  Vec n, min, max;
  Outcome outcome;

  Vec row(Index number) const { return Vec::load(data + number * kLanes); }

  // For scalar code: value i of series s is data[s + i * step()], for i below places().
  int series() const { return along ? 1 : kLanes; }
  Index step() const { return along ? 1 : kLanes; }
  Index places() const { return along ? rows * kLanes : rows; }

  // Replaces each value that is present. The function must not change their order.
  template <class Function>
  void transform(Function f) {
    for (Index i = 0; i < rows; ++i)
      select(row(i) < kInf, f(row(i)), kInf).store(data + i * kLanes);
    min = f(min);
    max = f(max);
  }

  // Adds up the lanes of a partial sum if they belong to one series. For packed or sorted samples
  // only counts may be added this way: see `in_order`.
  Vec total(Vec partial) const { return along ? Vec(lane_sum(partial)) : partial; }

  // Sums the first `count` terms that `terms(x, rank, out)` writes for each value, ranks counting
  // from 0. Absent values add exact zeros, so that a sum does not depend on the other lanes.
  template <int Capacity, class Terms>
  HC_INLINE std::array<Vec, Capacity> sums(Terms terms, int count = Capacity) const {
    const auto by_row = [&](Index i, Vec rank, Vec* out) HC_HOT { terms(row(i), rank, out); };
    return row_sums<Capacity>(by_row, count);
  }

  // The same for `terms(row number, rank, out)`, which can read other arrays of this geometry.
  template <int Capacity, class Terms>
  HC_INLINE std::array<Vec, Capacity> row_sums(Terms terms, int count = Capacity) const {
    std::array<Vec, Capacity> totals, term;
    for (int k = 0; k < count; ++k) totals[k] = 0.0;
    // Terms that must be added in order wait here, a block of rows at a time: the stack is small.
    constexpr Index kRowsKept =
        std::clamp<Index>(kMostKeptBytes / (Capacity * sizeof(Lanes)), 1, kLongestAcross / kLanes);
    Lanes kept[kRowsKept][Capacity];
    double ordered[Capacity];
    for (int k = 0; k < count; ++k) ordered[k] = 0.0;
    Vec rank = along ? lane_index() : 0.0;
    const Vec rank_step = along ? kLanes : 1;
    for (Index i = 0; i < rows;) {
      if (i > 0 && !in_order) allow_interrupt();
      // Each block has sums of its own, which outlive no call and so can stay in registers.
      std::array<Vec, Capacity> block;
      for (int k = 0; k < count; ++k) block[k] = 0.0;
      const Index begin = i, end = std::min(rows, i + (in_order ? kRowsKept : 512));
      for (; i < end; ++i, rank += rank_step) {
        terms(i, rank, term.data());
        if (i >= full_rows) {
          for (int k = 0; k < count; ++k) term[k] = select(rank < n, term[k], 0.0);
        }
        if (in_order) [[unlikely]] {
          for (int k = 0; k < count; ++k) term[k].store(kept[i - begin][k].values);
        } else {
          for (int k = 0; k < count; ++k) block[k] += term[k];
        }
      }
      for (int k = 0; k < count; ++k) totals[k] += block[k];
      if (in_order) add_in_order(kept[0], end - begin, Capacity, count, ordered);
    }
    for (int k = 0; k < count; ++k) totals[k] = in_order ? Vec(ordered[k]) : total(totals[k]);
    return totals;
  }

  template <class Term>
  HC_INLINE Vec sum(Term term) const {
    return sums<1>([&](Vec x, Vec, Vec* out) HC_HOT { out[0] = term(x); })[0];
  }

  void require_count(Vec least) { outcome.require(n >= least, Status::kTooFew); }
  // A spread of a bit or two is rounding, such as regridding leaves in a constant cell.
  void require_spread() { outcome.require(max - min > 4.5e-16 * abs(max), Status::kConstant); }

  // Whether a value lies strictly between the extremes.
  Mask has_three_levels() const;

  // Sets `rows` and `full_rows` from the lanes that are in order.
  void count_rows();

  void sort();
  void negate();

  // Moves the absent values to the end.
  void pack();

  // Shifts and rescales the values to a range of about 1, so that neither an offset nor the units
  // cost accuracy. No value is rounded by more than its own last bit.
  Units standardise(bool shift = true);

 private:
  static constexpr std::size_t kMostKeptBytes = 8192;

  static void add_in_order(const Lanes* terms, Index row_count, int terms_per_row, int count,
                           double* out);
};

}  // namespace hc::HC_LEVEL
