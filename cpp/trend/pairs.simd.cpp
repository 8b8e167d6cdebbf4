#include "trend/pairs.hpp"

#include <algorithm>
#include <utility>

#include "batch/threads.hpp"
#include "simd/partition.hpp"
#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

bool Slopes::suits_band() const {
  const Index n = points_->size();
  return points_->ends.size() == 1 && n >= SlopeBand::kShortest && n <= SlopeBand::kLongest;
}

void Slopes::reset(const Scatter& points, bool keep_slopes) {
  points_ = &points, picked_ = !keep_slopes;
  if (points.time != times_ || points.ends != ends_) survey_times();
  if (suits_band()) {
    const auto [down, level] = band_.count_falling_and_level(points);
    falling = down, rising = count - down - level, picked_ = true;
    return;
  }
  if (count <= kMostListed) return list_directly(keep_slopes);
  falling = count_falling(points, 1);
  rising = count_falling(points, -1);
}

void Slopes::survey_times() {
  times_ = points_->time, ends_ = points_->ends;
  later_.clear();
  count = 0, least_run = kInf;
  points_->for_each_season([&](Index begin, Index end) {
    for (Index i = begin, later = begin; i < end; ++i) {
      while (later < end && times_[later] <= times_[i]) ++later;
      later_.push_back(later);
      count += end - later;
      if (later < end) least_run = std::min(least_run, times_[later] - times_[i]);
    }
  });
  inverse_runs_.clear();
}

void Slopes::prepare_list() {
  for (Numbers* each : {&slopes_, &inverse_runs_, &room_}) each->resize(count + kLanes);
  double* out = inverse_runs_.data();
  points_->for_each_season([&](Index begin, Index end) {
    for (Index i = begin; i < end; out += end - later_[i++]) {
      for (Index j = later_[i]; j < end; j += kLanes)
        (1.0 / (Vec::load(&times_[j]) - times_[i])).store(out + j - later_[i]);
    }
  });
}

// The points must be followed by a vector's worth of padding.
void Slopes::list_directly(bool keep_slopes) {
  if (inverse_runs_.empty()) prepare_list();
  const double *time = points_->time.data(), *value = points_->value.data(),
               *inverses = inverse_runs_.data();
  double* const slopes = slopes_.data();
  const Register one(1.0), zero(0.0), lanes = lane_index().lo;
  Register up = zero, down = zero;
  Index at = 0;
  points_->for_each_season([&](Index begin, Index end) {
    for (Index i = begin; i < end; at += end - later_[i++]) {
      const Register from(value[i]), when(time[i]);
      Register left(double(end - later_[i]));
      for (Index j = later_[i], k = at; j < end;
           j += kRegisterLanes, k += kRegisterLanes, left -= double(kRegisterLanes)) {
        const Register rise =
            select(lanes < left, Register::load_unaligned(value + j) - from, zero);
        up = select(rise > zero, up + one, up), down = select(rise < zero, down + one, down);
        if (!keep_slopes) continue;
        // A product with the reciprocal, corrected once, is the quotient at a third of the cost.
        const Register inverse = Register::load_unaligned(inverses + k), rough = rise * inverse;
        fma(fma(rough, when - Register::load_unaligned(time + j), rise), inverse, rough)
            .store_unaligned(slopes + k);
      }
    }
  });
  rising = static_cast<Index>(xsimd::reduce_add(up));
  falling = static_cast<Index>(xsimd::reduce_add(down));
}

void Slopes::pick(std::span<const Index> ranks, double* out) {
  if (suits_band() && band_.pick(*points_, count, ranks, out)) return;
  if (count > kMostListed) return select_by_inversions(*points_, count, ranks, out);
  if (std::exchange(picked_, true)) list_directly(true);
  if (!select_close_ranks(slopes_.data(), count, ranks, room_.data(), out))
    select_ranks(slopes_.data(), count, ranks, out);
}

Numbers midranks(const Numbers& values) {
  if (const std::size_t n = values.size(); n <= 20 * kLanes) {  // counting beats sorting
    Numbers ranks(n + kLanes);
    std::copy(values.begin(), values.end(), ranks.begin());
    for (std::size_t i = 0; i < n; i += kLanes) {
      const Vec own = Vec::load(&ranks[i]);
      Vec below = 0.0, above = 0.0;
      for (const double other : values) {
        below = select(other < own, below + 1.0, below);
        above = select(other > own, above + 1.0, above);
      }
      (0.5 * (double(n + 1) + below - above)).store(&ranks[i]);
    }
    ranks.resize(n);
    return ranks;
  }
  std::vector<std::pair<double, std::size_t>> sorted;
  for (std::size_t i = 0; i < values.size(); ++i) sorted.emplace_back(values[i], i);
  sort_by(sorted, [](const auto& a, const auto& b) { return a.first < b.first; });
  Numbers ranks(values.size());
  for (std::size_t begin = 0, end = 0; begin < sorted.size(); begin = end) {
    do ++end;
    while (end < sorted.size() && sorted[end].first == sorted[begin].first);
    for (auto i = begin; i < end; ++i) ranks[sorted[i].second] = 0.5 * double(begin + end + 1);
  }
  return ranks;
}

}  // namespace hc::HC_LEVEL
