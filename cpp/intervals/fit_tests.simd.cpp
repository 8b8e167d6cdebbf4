// Measures of fit, with p-values from samples that are drawn from the fit and fitted again.
#include "estimators/inputs.hpp"
#include "families/shared.hpp"
#include "intervals/fit_statistics.hpp"
#include "intervals/replicates.hpp"

namespace hc::HC_LEVEL {
namespace {

struct Workspace {
  Replicator replicator;
  Measurer measurer;
};

// About 2 n^0.4 classes (Moore 1986), with at least 3 values expected in each.
int class_count(double n) {
  return static_cast<int>(std::max(2.0, std::min(std::round(2 * std::pow(n, 0.4)), n / 3)));
}

// All that matters of a correlation is on which side of the observed one it falls.
Statistics measure_replicates(Measurer& measurer, const Family& family,
                              const Replicates& replicates, unsigned wanted, int classes,
                              double observed_correlation) {
  const Distribution fits{family, replicates.parameters};
  Statistics values = measurer.measure(fits, replicates.sorted, wanted & kByProbability, classes);
  if (!(wanted & bit(kCorrelation))) return values;
  Vec& correlation = values[kCorrelation] = measurer.quick_correlation(fits, replicates.sorted);
  const Mask is_clear = abs(correlation - observed_correlation) > Measurer::kQuickError;
  if (!all(is_clear | !replicates.outcome.ok()))
    correlation =
        measurer.measure(fits, replicates.sorted, bit(kCorrelation), classes)[kCorrelation];
  return values;
}

struct Simulated {
  double shift;         // of its fitted shape from the observed one
  double excess[kRme];  // how much worse it fits
};

// A statistic's distribution can depend strongly on the fitted shape, as when that sets a bound.
// Samples therefore count by how near their shape is to the observed one. Ties count half, and so
// does the observed sample among weighted ones.
double share_worse(const std::vector<Simulated>& samples, int statistic) {
  double squares = 0;
  for (const Simulated& sample : samples) squares += sample.shift * sample.shift;
  const double sharpness = squares > 0 ? 2 * double(samples.size()) / squares : 0;
  double worse = squares > 0 ? 0.5 : 1, total = 1;
  for (const Simulated& sample : samples) {
    const double weight = std::exp(-sharpness * sample.shift * sample.shift),
                 excess = sample.excess[statistic];
    worse += weight * (excess > 0 ? 1 : excess == 0 ? 0.5 : 0);
    total += weight;
  }
  return worse / total;
}

}  // namespace

void test_fit(const Batch& batch, const Fitted& fitted, unsigned wanted, int classes,
              Resampling resampling, const Table& table) {
  const Model model(fitted.options.model);
  const Needs needs{.arrangement = Arrangement::kSorted,
                    .nanoseconds_per_value = 30.0 * double(resampling.count + 1)};
  for_each_tile(batch, needs, [&](Tile& tile) {
    const Task tasks(model, fitted.options,
                     [&](std::size_t k) { return tile.read(fitted.inputs.held[k]); });
    const Parameters fits = read_parameters(tile, model, fitted.parameters);
    const Lanes lengths = tile.n;
    Workspace& workspace = tile.state<Workspace>();
    Replicator& replicator = workspace.replicator;
    Measurer& measurer = workspace.measurer;
    Statistics observed;
    observed.fill(kNaN);
    int measured_with = 0;
    for (int lane = 0; lane < tile.count; ++lane) {
      const auto out = [&](int row) -> double& { return table.row(row)[tile.first + lane]; };
      for (int row = 0; row < 2 * kFitStatistics + 2; ++row)
        out(row) = row < 2 * kFitStatistics ? kNaN : 0;
      const Distribution parent{model.family, fits.of_lane(lane)};
      if (any(isnan(parent.parameters[model.slots[0]]))) continue;
      const int own_classes = classes > 0 ? classes : class_count(lengths[lane]);
      if (own_classes != measured_with)
        observed =
            measurer.measure({model.family, fits}, tile, wanted, measured_with = own_classes);
      for (int k = 0; k < kFitStatistics; ++k) out(k) = Lanes(observed[k])[lane];
      if (resampling.count == 0) continue;

      const Task task = task_of_lane(tasks, lane);
      replicator.rounding = Rounding(tile, lane, Index(lengths[lane]), parent);
      const Index distinct = replicator.rounding.distinct_values();
      out(2 * kFitStatistics + 1) =
          (distinct > 0 && 2 * distinct < 3 * own_classes) || replicator.rounding.has_heaps();
      if (wanted & bit(kCorrelation)) measurer.expect(parent, Index(lengths[lane]));
      std::vector<Simulated> simulated;
      simulated.reserve(resampling.count);
      replicator.draw(
          task, parent, Index(lengths[lane]), resampling, true, [&](const Replicates& replicates) {
            const Statistics values = measure_replicates(measurer, model.family, replicates, wanted,
                                                         own_classes, out(kCorrelation));
            const Vec shift = to_link(model.family.link, replicates.parameters.shape[0]) -
                              to_link(model.family.link, parent.parameters.shape[0]);
            const Lanes shifts =
                select(replicates.outcome.ok(),
                       task.shape_is_free() && model.family.shapes == 1 ? shift : 0.0, kNaN);
            for (int i = 0; i < replicates.count; ++i) {
              if (std::isnan(shifts[i])) continue;
              simulated.push_back({shifts[i], {}});
              for (int k = 0; k < kRme; ++k)
                simulated.back().excess[k] =
                    (Lanes(values[k])[i] - out(k)) * (k == kCorrelation ? -1 : 1);
            }
          });
      for (int k = 0; k < kRme && 2 * Index(simulated.size()) >= resampling.count; ++k) {
        if (!std::isnan(out(k))) out(kFitStatistics + k) = share_worse(simulated, k);
      }
      out(2 * kFitStatistics) = double(resampling.count - Index(simulated.size()));
    }
  });
}

}  // namespace hc::HC_LEVEL
