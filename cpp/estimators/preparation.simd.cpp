#include "estimators/preparation.hpp"

#include <algorithm>

#include "batch/load.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

Vec row_of(const double* rows, Index i) { return Vec::load(rows + i * kLanes); }

void sort_with_weights(Sample& sample, double* weights) {
  std::vector<std::pair<double, double>> pairs;
  for (int s = 0; s < sample.series(); ++s) {
    pairs.clear();
    for (Index i = 0, at = s; i < sample.places(); ++i, at += sample.step()) {
      pairs.emplace_back(sample.data[at], weights[at]);
    }
    sort_by(pairs, [](auto a, auto b) { return a.first < b.first; });
    for (Index i = 0, at = s; i < sample.places(); ++i, at += sample.step()) {
      std::tie(sample.data[at], weights[at]) = pairs[i];
    }
  }
  sample.sorted = true;
  sample.count_rows();
}

// Parts the exact values from the intervals. Equal neighbours, such as the years below one
// historical threshold, become one interval with a count.
CensoredSample split(const Sample& filled, const Companions& with) {
  CensoredSample parts{filled, filled, with.high, with.repeats};
  parts.exact.data = with.exact;
  parts.low.data = with.low;
  Lanes exact_count = Vec(0.0), run_count = Vec(0.0);
  const Index step = filled.step();
  for (int s = 0; s < filled.series(); ++s) {
    Index exact = s, run = s;
    for (Index i = 0, at = s; i < filled.places(); ++i, at += step) {
      const double low = with.low[at], high = with.high[at];
      if (!(filled.data[at] < kInf)) continue;
      if (low != low) {
        with.exact[exact] = filled.data[at];
        exact += step;
      } else if (run > s && with.low[run - step] == low && with.high[run - step] == high) {
        ++with.repeats[run - step];
      } else {
        with.low[run] = low, with.high[run] = high, with.repeats[run] = 1;
        run += step;
      }
    }
    exact_count[s] = double((exact - s) / step);
    run_count[s] = double((run - s) / step);
    for (const Index end = s + filled.places() * step; exact < end; exact += step)
      with.exact[exact] = kInf;
    for (const Index end = s + filled.places() * step; run < end; run += step) {
      with.low[run] = -kInf, with.high[run] = kInf, with.repeats[run] = 0;
    }
  }
  parts.exact.n = filled.total(exact_count.vec());
  parts.low.n = filled.total(run_count.vec());
  parts.exact.count_rows();
  parts.low.count_rows();
  return parts;
}

}  // namespace

void fill_censored(const Family& family, Sample& sample, const Companions& with) {
  const bool positive = family.log_of_base != 0 || !family.has_loc;
  for (Index i = 0; i < sample.rows; ++i) {
    const Vec x = sample.row(i), high = row_of(with.high, i);
    Vec low = row_of(with.low, i);
    if (positive) low = select(low <= 0.0, -kInf, low);
    const Mask point = low == high;
    const Mask censored = (x == kInf) & (low <= high) & (isfinite(low) | isfinite(high));
    const Vec middle = family.discrete ? floor(0.5 * (low + high)) : 0.5 * (low + high);
    const Vec stand_in = select(isfinite(middle), middle, select(isfinite(low), low, high));
    select(censored, stand_in, select(x < kInf, x, kNaN)).store(sample.data + i * kLanes);
    select(censored & !point, low, kNaN).store(with.low + i * kLanes);
  }
  // A series with no exact value has been failed too soon.
  const Vec code = sample.outcome.code;
  sample.outcome.code = select(code == double(Status::kTooFew), 0.0, code);
  survey(sample);
  sample.require_count(1.0);
}

Interval measured_part(const Sample& sample, const Companions& with) {
  Interval known{kInf, -kInf};      // what the values and the closed intervals span
  Interval open_ends{-kInf, kInf};  // the highest "less than", and the lowest "more than"
  for (Index i = 0; i < sample.rows; ++i) {
    const Vec x = sample.row(i);
    const Vec low = select(x < kInf, x, row_of(with.low, i)),
              high = select(x < kInf, x, row_of(with.high, i));
    // A "less than" is often written as an interval from 0.
    const Mask less = (x == kInf) & ((low == -kInf) | (low == 0.0)) & (high < kInf);
    const Mask more = isfinite(low) & (high == kInf), closed = isfinite(high - low) & !less;
    known = {min(known.low, select(closed, low, kInf)),
             max(known.high, select(closed, high, -kInf))};
    open_ends = {max(open_ends.low, select(less, high, -kInf)),
                 min(open_ends.high, select(more, low, kInf))};
  }
  const Vec floor = sample.along ? min(lane_min(known.low), Vec(lane_max(open_ends.low)))
                                 : min(known.low, open_ends.low);
  const Vec ceiling = sample.along ? max(lane_max(known.high), Vec(lane_min(open_ends.high)))
                                   : max(known.high, open_ends.high);
  return {floor, ceiling};
}

Vec remove_zeros(Sample& sample, bool keep_gaps) {
  sample.outcome.require(sample.min >= 0.0, Status::kOutOfSupport);
  const Vec all = sample.n;
  for (Index i = 0; i < sample.rows; ++i) {
    const Vec x = sample.row(i);
    select((x > 0.0) & (x < kInf), x, kNaN).store(sample.data + i * kLanes);
  }
  survey(sample);
  if (!keep_gaps) sample.pack();
  return (all - sample.n) / all;
}

void screen(const Task& task, Sample& sample) {
  const Family& family = task.family;
  const Held& held = task.held;
  Mask inside(true);
  if (family.log_of_base != 0) inside = sample.min > 0.0;
  if (task.knows_lower_bound()) {
    // A power of the distance from the bound puts a logarithm in the likelihood.
    const Method method = task.options.method;
    const bool strict =
        family.link == Link::kLog && (method == Method::kLikelihood || method == Method::kEntropy);
    inside = !(strict ? sample.min <= held.values.loc : sample.min < held.values.loc);
  }
  if (family.discrete) {
    const Vec shape[] = {held.has(kShape) ? held.values.shape[0] : kInf, 0.5};
    const Interval support = family.support(shape);
    Vec fractions = 0.0;
    for (Index i = 0; i < sample.rows; ++i)
      fractions += select(sample.row(i) > floor(sample.row(i)), 1.0, 0.0);
    inside = (sample.total(fractions) == 0.0) & (sample.min >= support.low) &
             !(sample.max > support.high);
  }
  const int free = task.free_count();
  sample.require_count(std::max(free, 2) + task.options.trim.low + task.options.trim.high);
  sample.outcome.require(inside, Status::kOutOfSupport);
  sample.require_spread();
  if (free > 2) sample.outcome.require(sample.has_three_levels(), Status::kNoSolution);
}

Prepared prepare(const Task& task, Sample& sample, const Companions& with) {
  const Family& family = task.family;
  const double base = family.log_of_base;
  const auto logarithm = [&](Vec x) { return base != 0 ? log(clamp(x, 0.0, kInf)) / base : x; };
  if (base != 0) sample.transform(logarithm);
  Prepared prepared{task};
  if (!family.discrete) prepared.units = sample.standardise(family.has_loc);
  const Units& units = prepared.units;
  Parameters& held = prepared.task.held.values;
  held.loc = (held.loc - units.origin) / units.scale;
  held.scale /= units.scale;

  if (with.weights) sort_with_weights(sample, with.weights);
  if (with.low) {
    for (double* bounds : {with.low, with.high}) {
      for (Index i = 0; i < sample.rows; ++i) {
        ((logarithm(row_of(bounds, i)) - units.origin) / units.scale).store(bounds + i * kLanes);
      }
    }
    prepared.censored = split(sample, with);
    sample.pack();
  }
  if (task.options.method == Method::kLikelihood) {
    const Sample& exact = prepared.censored ? prepared.censored->exact : sample;
    prepared.loglik_offset = -exact.n * log(units.scale);
    if (base != 0) {
      const Vec sum = fma(units.scale, exact.sum([](Vec z) { return z; }), exact.n * units.origin);
      prepared.loglik_offset -= base * sum + exact.n * std::log(base);
    }
  }
  return prepared;
}

void Prepared::restore(Parameters& parameters) const {
  parameters.loc = fma(units.scale, parameters.loc, units.origin);
  parameters.scale *= units.scale;
}

}  // namespace hc::HC_LEVEL
