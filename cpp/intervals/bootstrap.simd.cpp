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
      const auto out = [&](int row) -> double& { return table.row(row)[tile.first + lane]; };
      for (int row = 0; row <= 2 * count; ++row) out(row) = row < 2 * count ? kNaN : 0;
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

      Index fewest = resampling.count;
      for (int k = 0; k < count; ++k) {
        const double estimate = Lanes(boot.value(parent.parameters, k))[0];
        if (std::isnan(estimate)) continue;
        fewest = std::min(fewest, Index(boot.values[k].size()));
        if (2 * Index(boot.values[k].size()) < resampling.count ||
            (accelerated && jack.values[k].size() < 2))
          continue;
        for (const int side : {0, 1}) {
          double p = 0.5 + (side - 0.5) * targets.level;
          if (accelerated) p = corrected(p, estimate, boot.values[k], jack.values[k]);
          out(side * count + k) = percentile(boot.values[k], p);
        }
      }
      out(2 * count) = double(resampling.count - fewest);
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
            for (int i = 0; i < model.count; ++i) {
              Lanes lanes;
              points.inputs.at(i).read(point, 1, kLanes, lanes.values);
              values[i] = lanes.vec();
            }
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
