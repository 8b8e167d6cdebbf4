#include <algorithm>
#include <numeric>

#include "estimators/inputs.hpp"
#include "families/shared.hpp"
#include "intervals/replicates.hpp"
#include "math/special.hpp"

namespace hc::HC_LEVEL {
namespace {

using Values = std::vector<double>;

// The value at rank p (count + 1), interpolated.
double percentile(Values& values, double p) {
  const double place =
      std::clamp(p * double(values.size() + 1) - 1, 0.0, double(values.size() - 1));
  const auto below = values.begin() + static_cast<Index>(place);
  std::nth_element(values.begin(), below, values.end());
  const double share = place - std::floor(place);
  if (share == 0) return *below;
  const double above = *std::min_element(below + 1, values.end());
  return above == *below ? above : *below + share * (above - *below);
}

// Efron's (1987) acceleration, from the skewness of the jackknife values.
double acceleration(const Values& jackknifed) {
  const double mean =
      std::accumulate(jackknifed.begin(), jackknifed.end(), 0.0) / double(jackknifed.size());
  double size = 0, squares = 0, cubes = 0;
  for (const double value : jackknifed) size = std::max(size, std::abs(mean - value));
  if (size == 0) return 0;
  for (const double value : jackknifed) {
    const double d = (mean - value) / size;
    squares += d * d, cubes += d * d * d;
  }
  return cubes / (6 * squares * std::sqrt(squares));
}

// The probability whose percentile is the bias-corrected and accelerated limit at p.
double corrected(double p, double estimate, const Values& values, const Values& jackknifed) {
  double below = 0.5;
  for (const double value : values) below += value < estimate ? 1 : value == estimate ? 0.5 : 0;
  const double bias = special::normal_quantile(below / double(values.size() + 1), false);
  const double z = bias + special::normal_quantile(p, false),
               shrink = 1 - acceleration(jackknifed) * z;
  return shrink > 0 ? 0.5 * std::erfc(-(bias + z / shrink) / std::numbers::sqrt2) : z > 0;
}

// The targets of one series, and their values in its replicates.
struct Collector {
  const Model& model;
  const Targets& targets;
  const Values& probabilities;
  std::vector<Values> values = std::vector<Values>(targets.count());

  Vec value(const Parameters& parameters, int k) const {
    if (targets.parameter >= 0) return parameters[model.slots[targets.parameter]];
    return Distribution{model.family, parameters, model.zeros}.quantile(
        tails_of(probabilities[k], targets.upper));
  }

  void add(const Replicates& replicates) {
    for (int k = 0; k < targets.count(); ++k) {
      const Lanes lanes = select(replicates.outcome.ok(), value(replicates.parameters, k), kNaN);
      for (int lane = 0; lane < replicates.count; ++lane) {
        if (!std::isnan(lanes[lane])) values[k].push_back(lanes[lane]);
      }
    }
  }
};

void clear_limits(const Table& table, Index series, int count) {
  for (int row = 0; row <= 2 * count; ++row) table.row(row)[series] = row < 2 * count ? kNaN : 0;
}

// With jackknife values, the limits are bias-corrected and accelerated.
void write_limits(const Table& table, Index series, const Parameters& fit, Index resamples,
                  Collector& boot, const Collector* jack) {
  const int count = boot.targets.count();
  Index fewest = resamples;
  for (int k = 0; k < count; ++k) {
    const double estimate = Lanes(boot.value(fit, k))[0];
    if (std::isnan(estimate)) continue;
    fewest = std::min(fewest, Index(boot.values[k].size()));
    if (2 * Index(boot.values[k].size()) < resamples || (jack && jack->values[k].size() < 2))
      continue;
    for (const int side : {0, 1}) {
      double p = 0.5 + (side - 0.5) * boot.targets.level;
      if (jack) p = corrected(p, estimate, boot.values[k], jack->values[k]);
      table.row(side * count + k)[series] = percentile(boot.values[k], p);
    }
  }
  table.row(2 * count)[series] = double(resamples - fewest);
}

double value_of(const Field& field, Index point) {
  double value;
  field.read(point, 1, 1, &value);
  return value;
}

}  // namespace

void bootstrap_interval(const Batch& batch, const Fitted& fitted, const Targets& targets,
                        Resampling resampling, bool parametric, bool accelerated,
                        const Table& table) {
  const Model model(fitted.options.model);
  const int count = targets.count();
  Needs needs = needs_of(model.family, fitted.options, fitted.inputs);
  needs.nanoseconds_per_value *= double(resampling.count);
  for_each_tile(batch, needs, [&](Tile& tile) {
    const Task tasks(model, fitted.options,
                     [&](std::size_t k) { return tile.read(fitted.inputs.held[k]); });
    const Parameters fits = read_parameters(tile, model, fitted.parameters);
    const Companions companions = read_companions(tile, fitted.inputs);
    std::vector<Lanes> probabilities;
    for (const Field& field : targets.probabilities) probabilities.emplace_back(tile.read(field));
    Replicator& replicator = tile.state<Replicator>();
    Observations data;
    for (int lane = 0; lane < tile.count; ++lane) {
      clear_limits(table, tile.first + lane, count);
      const Distribution parent{model.family, fits.of_lane(lane), model.zeros};
      if (any(isnan(parent.parameters[model.slots[0]]))) continue;
      const Task task = task_of_lane(tasks, lane);
      data.read(tile, companions, lane);
      Values own;
      for (const Lanes& lanes : probabilities) own.push_back(lanes[lane]);
      Collector boot{model, targets, own}, jack{model, targets, own};
      const auto add = [&](const Replicates& replicates) { boot.add(replicates); };
      parametric ? replicator.draw(task, parent, Index(data.values.size()), resampling, false, add)
                 : replicator.resample(task, data, resampling, add);
      if (accelerated)
        replicator.jackknife(task, data,
                             [&](const Replicates& replicates) { jack.add(replicates); });
      write_limits(table, tile.first + lane, parent.parameters, resampling.count, boot,
                   accelerated ? &jack : nullptr);
    }
  });
}

void parametric_interval(const FitOptions& options, const Points& points, const Targets& targets,
                         Resampling resampling, const Table& table) {
  const Model model(options.model);
  const Field& lengths = points.inputs.at(model.count);
  double mean_length = 0;
  for (Index point = 0; point < points.size; ++point)
    mean_length += value_of(lengths, point) / double(points.size);
  const double cost = needs_of(model.family, options, {}).nanoseconds_per_value *
                      (mean_length + 10) * double(resampling.count);
  run_parallel(points.execution, points.size, cost, 1, [&](WorkQueue& queue) {
    Replicator replicator;
    for (Index begin, end; queue.take(begin, end);) {
      for (Index point = begin; point < end; ++point) {
        clear_limits(table, point, targets.count());
        Vec values[kSlots];
        for (int i = 0; i < model.count; ++i) values[i] = value_of(points.inputs[i], point);
        if (any(isnan(values[0]))) continue;
        const Task task(model, options, [&](std::size_t k) { return values[options.held[k]]; });
        const Distribution parent{model.family, model.unpack(values), model.zeros};
        Values own;
        for (const Field& field : targets.probabilities) own.push_back(value_of(field, point));
        Collector boot{model, targets, own};
        replicator.draw(task, parent, Index(value_of(lengths, point)), resampling, false,
                        [&](const Replicates& replicates) { boot.add(replicates); });
        write_limits(table, point, parent.parameters, resampling.count, boot, nullptr);
      }
    }
  });
}

void simulate_fits(const FitOptions& options, const Points& points, Index n, Resampling resampling,
                   const Table& table) {
  const Model model(options.model);
  run_parallel(
      points.execution, points.size, 10.0 * double(n * resampling.count), 1, [&](WorkQueue& queue) {
        Replicator replicator;
        for (Index begin, end; queue.take(begin, end);) {
          for (Index point = begin; point < end; ++point) {
            Vec values[kSlots];
            for (int i = 0; i < model.count; ++i) values[i] = value_of(points.inputs.at(i), point);
            const Task task(model, options, [&](std::size_t k) { return values[options.held[k]]; });
            const Distribution parent{model.family, model.unpack(values), model.zeros};
            replicator.draw(task, parent, n, resampling, false, [&](const Replicates& replicates) {
              for (int i = 0; i < model.count; ++i) {
                const Lanes lanes =
                    select(replicates.outcome.ok(), replicates.parameters[model.slots[i]], kNaN);
                for (int lane = 0; lane < replicates.count; ++lane) {
                  table.row(i * resampling.count + replicates.first + lane)[point] = lanes[lane];
                }
              }
            });
          }
        }
      });
}

}  // namespace hc::HC_LEVEL
