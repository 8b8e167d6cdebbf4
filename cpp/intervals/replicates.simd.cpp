#include "intervals/replicates.hpp"

#include <algorithm>
#include <numeric>

#include "batch/load.hpp"
#include "families/quantile_table.hpp"
#include "families/shared.hpp"
#include "math/random.hpp"
#include "simd/sort.hpp"

namespace hc::HC_LEVEL {

void Observations::read(const Sample& sample, const Companions& with, int lane) {
  values.clear(), first.clear(), second.clear();
  for (Index i = 0, at = lane; i < sample.places(); ++i, at += sample.step()) {
    const bool censored = with.low && (std::isfinite(with.low[at]) || std::isfinite(with.high[at]));
    if (!(sample.data[at] < kInf) && !censored) continue;
    values.push_back(sample.data[at] < kInf ? sample.data[at] : kNaN);
    if (with.weights) first.push_back(with.weights[at]);
    if (with.low) first.push_back(with.low[at]), second.push_back(with.high[at]);
  }
}

Task task_of_lane(const Task& task, int lane) {
  Task result = task;
  result.held.values = task.held.values.of_lane(lane);
  return result;
}

void Replicator::run(const Task& task, Index n, Index total, int companions, bool keep_values,
                     Fill fill, Visitor visit) {
  const bool along = n > kLongestAcross;
  const Index rows = along ? (n + kLanes - 1) / kLanes : n, size = (rows + kSortBlock) * kLanes;
  double* const room = scratch_.values((companions ? 5 : 2) * (rows + kSortBlock));
  Companions with;
  if (companions == 1) with.weights = room + size;
  if (companions == 2)
    with = {nullptr, room + size, room + 2 * size, room + 3 * size, room + 4 * size};
  const int per_tile = along ? 1 : kLanes;
  for (Index first = 0; first < total; first += per_tile) {
    allow_interrupt();
    Sample sample;
    sample.data = room;
    sample.rows = sample.full_rows = rows;
    sample.along = along;
    sample.in_order = sample.sorted = false;
    fill(first, sample, with);
    survey(sample);
    sample.outcome.require(isfinite(sample.max) | Mask(companions == 2), Status::kOutOfSupport);
    if (!companions) sample.pack();
    Replicates replicates;
    if (keep_values) {
      sample.sort();
      replicates.sorted = sample;
      replicates.sorted.data = room + size;
      std::copy_n(room, rows * kLanes, room + size);
    }
    replicates.first = first;
    replicates.count = static_cast<int>(std::min<Index>(per_tile, total - first));
    replicates.parameters = estimate(task, sample, with).parameters;
    replicates.outcome = sample.outcome;
    visit(replicates);
  }
}

void Replicator::fill_sorted(Index first, Index n, Resampling resampling, const Family* reduced,
                             Sample& sample) {
  constexpr Index kMostKept = 1 << 19;
  const Index size = sample.rows * kLanes, start = first / sample.series() * size;
  if (kept_length_ != n) kept_.clear();
  kept_length_ = n;
  sample.sorted = true;
  if (start < Index(kept_.size()))
    return void(std::copy_n(kept_.data() + start, size, sample.data));
  for (int s = 0; s < sample.series(); ++s) {
    const RandomStream stream(resampling.seed, first + s);
    double* out = sample.data + s;
    for (Index i = 0, step = sample.step(); i < sample.places(); ++i)
      out[i * step] = stream.uniform(i);
  }
  sample.along ? sort_values(sample.data, n) : sort_lanes(sample.data, n);
  for (Index i = 0; reduced && i < sample.rows; ++i) {
    reduced->quantile({sample.row(i), 1.0 - sample.row(i)}, nullptr)
        .store(sample.data + i * kLanes);
  }
  if (start + size <= kMostKept) kept_.insert(kept_.end(), sample.data, sample.data + size);
}

void Replicator::draw(const Task& task, const Distribution& parent, Index n, Resampling resampling,
                      bool keep_values, Visitor visit) {
  const Family& family = parent.family;
  const Family* reduced = parent.zeros ? nullptr : family.shapes == 0 ? &family : family.bent_from;
  std::optional<QuantileTable> table;
  if (family.slow_quantile && !parent.zeros) table.emplace(parent);
  const Vec loc = parent.parameters.loc, shape = parent.parameters.shape[0],
            stretch = parent.parameters.scale / shape;
  const bool quickly = family.bent_from && all(abs(shape) > 1e-6);  // loses at most 6 digits of 16
  const auto fill = [&](Index first, Sample& sample, const Companions&) {
    fill_sorted(first, n, resampling, reduced, sample);
    for (Index i = 0; i < sample.rows; ++i) {
      const Vec v = sample.row(i);
      double* out = sample.data + i * kLanes;
      if (reduced && quickly) {
        fma(inlined::exp(shape * v) - 1.0, stretch, loc).store(out);
      } else {
        (reduced ? parent.value_at(expm1_over(v, shape))
         : table ? (*table)(v)
                 : parent.quantile({v, 1.0 - v}))
            .store(out);
      }
    }
    rounding.apply(sample, n);
    if (sample.along) std::fill(sample.data + n, sample.data + sample.places(), kNaN);
  };
  run(task, n, resampling.count, 0, keep_values, fill, visit);
}

void Replicator::resample(const Task& task, const Observations& data, Resampling resampling,
                          Visitor visit) {
  const auto n = static_cast<Index>(data.values.size());
  const bool ascending =
      data.first.empty() && std::is_sorted(data.values.begin(), data.values.end());
  const double below_n = std::nextafter(double(n), 0.0);
  const auto fill = [&](Index first, Sample& sample, const Companions& with) {
    fill_sorted(first, n, resampling, nullptr, sample);
    const Index used = sample.along ? n : n * kLanes;
    for (Index at = 0; at < used; ++at)
      data.put(static_cast<Index>(sample.data[at] * below_n), sample, with, at);
    std::fill(sample.data + used, sample.data + sample.rows * kLanes, kNaN);
    for (Index at = used; with.low && at < sample.rows * kLanes; ++at)
      with.low[at] = with.high[at] = kNaN;
    sample.sorted = ascending;
  };
  run(task, n, resampling.count, data.companions(), false, fill, visit);
}

void Replicator::jackknife(const Task& task, const Observations& data, Visitor visit) {
  const auto n = static_cast<Index>(data.values.size()), groups = std::min(n, kMostJackknifeGroups);
  const RandomStream stream(0, 0);  // groups at random, since the values may be sorted
  const auto fill = [&](Index first, Sample& sample, const Companions& with) {
    for (double* array : {sample.data, with.low, with.high}) {
      if (array) std::fill_n(array, sample.rows * kLanes, kNaN);
    }
    for (Index i = 0; i < n; ++i) {
      const Index group = groups == n ? i : static_cast<Index>(stream.uniform(i) * double(groups));
      for (int s = 0; s < sample.series(); ++s) {
        if (group != first + s) data.put(i, sample, with, s + i * sample.step());
      }
    }
  };
  run(task, n, groups, data.companions(), false, fill, visit);
}

}  // namespace hc::HC_LEVEL
