#include "timeseries/kalman.hpp"

#include <algorithm>
#include <cmath>

#include "batch/threads.hpp"
#include "math/gamma.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr double kDiffuse = 1e7;

// Continues a sequence so that its differences are 0.
template <class Number>
void extend(std::vector<Number>& values, const Numbers& differencing, int count) {
  for (int i = 0; i < count; ++i) {
    Number next = 0.0;
    for (std::size_t j = 1; j < differencing.size(); ++j)
      next -= differencing[j] * values[values.size() - j];
    values.push_back(next);
  }
}

template <int Size>
Vec steady_loop(int size, const Vec* phi, const Vec* psi, Vec* kept, const Record& record,
                const Vec* slopes, Index& t) {
  // With a constant size the state stays in registers.
  Vec local[Size ? Size : 1], squares = 0.0;
  Vec* state = Size ? local : kept;
  if (Size) size = Size, std::copy_n(kept, Size, local);
  Index i = t;
  for (; i < record.length && record.values[i] < kInf; ++i) {
    const Vec value = record.values[i] - record.explained(i, slopes), error = value - state[0];
    squares = fma(error, error, squares);
    Vec last = phi[size - 1] * value;
    for (int k = 1; k < size; ++k) {
      state[k - 1] = fma(psi[k], error, state[k]);
      last = fma(phi[size - 1 - k], state[k - 1], last);
    }
    state[size - 1] = last;
  }
  if (Size) std::copy_n(local, Size, kept);
  t = i;
  return squares;
}

}  // namespace

Start::Start(const Record& record, const ArimaOrder& order, bool from_the_outset) {
  while (first_value < record.length && !record.has(first_value)) ++first_value;
  const int depth = order.differences();
  if (from_the_outset) return;
  time = first_value + depth;
  // Each missing start value sets off its own sequence; elimination finds the values that settle
  // them.
  const Numbers differencing = differencing_of(order);
  std::vector<Numbers> open;
  for (int j = 0; j < depth; ++j) {
    if (!record.has(first_value + j)) open.emplace_back(depth).at(j) = 1;
  }
  for (Index t = time; t < record.length && !open.empty(); ++t) {
    for (Numbers& sequence : open)
      extend(sequence, differencing, 1), sequence.erase(sequence.begin());
    const auto pivot = std::max_element(open.begin(), open.end(), [](auto& a, auto& b) {
      return std::abs(a.back()) < std::abs(b.back());
    });
    if (!record.has(t) || std::abs(pivot->back()) < 1e-9) continue;
    const Numbers settled = *pivot;
    open.erase(pivot);
    for (Numbers& sequence : open) {
      const double factor = sequence.back() / settled.back();
      for (int j = 0; j < depth; ++j) sequence[j] -= factor * settled[j];
    }
    uncounted.push_back(t);
  }
}

Filter::Filter(const Process& process)
    : size_(int(std::max(process.integrated_ar.size() - 1, process.ma.size()))),
      phi_(size_, 0.0),
      psi_(divide(process.ma, process.integrated_ar, size_)),
      state_(size_, 0.0),
      covariance_(size_ * size_, 0.0),
      work_(size_, 0.0) {
  for (std::size_t i = 1; i < process.integrated_ar.size(); ++i)
    phi_[i - 1] = -process.integrated_ar[i];
}

Filter::Filter(const Process& process, const double* saved, Index stride) : Filter(process) {
  Index row = 0;
  for (Vec& entry : state_) entry = saved[stride * row++];
  for (int i = 0; i < size_; ++i) {
    for (int j = i; j < size_; ++j)
      covariance_[i * size_ + j] = covariance_[j * size_ + i] = saved[stride * row++];
  }
}

void Filter::save(double* out, Index stride) const {
  Index row = 0;
  for (const Vec& entry : state_) out[stride * row++] = first_lane(entry);
  for (int i = 0; i < size_; ++i) {
    for (int j = i; j < size_; ++j) out[stride * row++] = first_lane(covariance(i, j));
  }
}

Filter::Filter(const Process& process, const Record& record, const Start& start, const Vec* slopes)
    : Filter(process) {
  const int r = size_, depth = int(process.differencing.size()) - 1;
  const auto at = [&](int i, int j) -> Vec& { return covariance_[i * r + j]; };
  const Vecs gamma = process.autocovariances(r), psi = divide(process.ma, process.ar, r);
  for (int i = 0; i < r; ++i) {
    for (int j = i; j < r; ++j)
      at(i, j) = at(j, i) = i == 0 ? gamma[j] : at(i - 1, j - 1) - psi[i - 1] * psi[j - 1];
  }
  if (depth == 0) return;

  // Sum the differences into levels: down the columns, and then along the rows.
  for (const bool rows : {false, true}) {
    for (int i = 0; i < r; ++i) {
      for (int k = 1; k <= std::min(i, depth); ++k) {
        for (int j = 0; j < r && process.differencing[k] != 0; ++j) {
          (rows ? at(j, i) : at(i, j)) -=
              process.differencing[k] * (rows ? at(j, i - k) : at(i - k, j));
        }
      }
    }
  }
  Vecs levels;
  for (int j = 0; j < depth; ++j) {
    const Index t = start.time - depth + j, known = record.has(t) ? t : start.first_value;
    levels.push_back(record.has(known) ? record.values[known] - record.explained(known, slopes)
                                       : kNaN);
    if (record.has(t)) continue;
    Numbers effect(depth);
    effect[j] = 1;
    extend(effect, process.differencing, r);
    for (int i = 0; i < r * r; ++i)
      covariance_[i] += kDiffuse * effect[depth + i / r] * effect[depth + i % r];
  }
  extend(levels, process.differencing, r);
  std::copy(levels.begin() + depth, levels.end(), state_.begin());
}

void Filter::advance_covariance() {
  const int r = size_;
  if (++steps_ % 64 == 0) allow_interrupt();
  Vec *p = covariance_.data(), corner = 0.0;
  for (int i = 0; i < r; ++i) {
    Vec sum = 0.0;
    for (int k = 0; k < r; ++k) sum = fma(phi_[r - 1 - k], p[i * r + k], sum);
    work_[i] = sum;
    corner = fma(phi_[r - 1 - i], sum, corner);
  }
  Vec unknown = 0.0;
  for (int i = 0; i < r; ++i) {
    for (int j = i; j < r; ++j) {
      const Vec moved = j + 1 < r ? p[(i + 1) * r + j + 1] : i + 1 < r ? work_[i + 1] : corner;
      if (i == j) unknown += abs(moved);
      p[i * r + j] = p[j * r + i] = fma(psi_[i], psi_[j], moved);
    }
  }
  steady_ = !any(unknown > 1e-13);
}

void Filter::observe(Vec error) {
  const int r = size_;
  const Vec inverse = 1.0 / covariance_[0];
  for (int i = 0; i < r; ++i) work_[i] = covariance_[i];
  for (int i = 0; i < r; ++i) {
    const Vec gain = work_[i] * inverse;
    state_[i] = fma(gain, error, state_[i]);
    for (int j = i; j < r; ++j) {
      covariance_[i * r + j] = covariance_[j * r + i] =
          i == 0 ? 0.0 : covariance_[i * r + j] - gain * work_[j];
    }
  }
  skip();
}

void Filter::observe_steadily(Vec error) {
  for (int i = 0; i < size_; ++i) state_[i] = fma(psi_[i], error, state_[i]);
  advance(state_);
}

void Filter::advance(Vecs& state) const {
  Vec last = 0.0;
  for (int k = 0; k < size_; ++k) last = fma(phi_[size_ - 1 - k], state[k], last);
  std::copy(state.begin() + 1, state.end(), state.begin());
  state.back() = last;
}

void Filter::skip() {
  advance(state_);
  advance_covariance();
}

Vec Filter::run_steadily(const Record& record, const Vec* slopes, Index& t) {
  if (record.length - t > 1024) allow_interrupt();
  const auto loop = size_ == 1   ? steady_loop<1>
                    : size_ == 2 ? steady_loop<2>
                    : size_ == 3 ? steady_loop<3>
                                 : steady_loop<0>;
  return loop(size_, phi_.data(), psi_.data(), state_.data(), record, slopes, t);
}

Vec Sums::loglik() const {
  return -0.5 * (count * (log(squares / count) + 1.0 + 2 * kLogRootTwoPi) + log_variances);
}

Sums exact_sums(const Process& process, const Record& record, const Start& start,
                const Vec* slopes) {
  Filter filter(process, record, start, slopes);
  Sums sums;
  LogProduct variances;
  auto uncounted = start.uncounted.begin();
  for (Index t = start.time; t < record.length;) {
    if (!record.has(t)) {
      filter.skip(), ++t;
    } else if (filter.steady()) {
      const Index from = t;
      sums.squares += filter.run_steadily(record, slopes, t);
      sums.count += double(t - from);
    } else {
      const Vec error = record.values[t] - record.explained(t, slopes) - filter.prediction();
      if (uncounted != start.uncounted.end() && *uncounted == t) {
        ++uncounted;
      } else {
        // A variance below that of the shock is rounding at work, next to a unit root.
        const Vec variance = select(filter.covariance(0, 0) > 0.999, filter.covariance(0, 0), kNaN);
        sums.squares += error * error / variance;
        variances.multiply(variance);
        ++sums.count;
      }
      filter.observe(error), ++t;
    }
  }
  sums.log_variances = variances.logarithm();
  return sums;
}

Sums conditional_sums(const Process& process, const Record& record, const Start& start,
                      const Vec* slopes) {
  const Index p = Index(process.integrated_ar.size()) - 1, q = Index(process.ma.size()) - 1;
  // The recursion starts after the first run of p values.
  Index from = start.first_value;
  for (Index run = 0; run < p && from < record.length; ++from) run = record.has(from) ? run + 1 : 0;
  const Index mask = Index(std::bit_ceil(std::uint64_t(std::max(p, q) + 1))) - 1;
  Vecs values(mask + 1, 0.0), shocks(mask + 1, 0.0);
  Sums sums;
  for (Index t = std::max<Index>(from - p, 0); t < record.length; ++t) {
    if (t % 4096 == 0) allow_interrupt();
    Vec predicted = 0.0;
    for (Index k = 1; k <= p; ++k) predicted -= process.integrated_ar[k] * values[(t - k) & mask];
    for (Index k = 1; k <= q; ++k)
      predicted = fma(process.ma[k], shocks[(t - k) & mask], predicted);
    const Vec value = values[t & mask] =
        record.has(t) ? record.values[t] - record.explained(t, slopes) : predicted;
    const Vec shock = shocks[t & mask] = t < from ? 0.0 : value - predicted;
    sums.squares = fma(shock, shock, sums.squares);
    sums.count += t >= from && record.has(t);
  }
  return sums;
}

}  // namespace hc::HC_LEVEL
