// Measures of fit, with p-values from samples that are drawn from the fit and fitted again.
#include "estimators/inputs.hpp"
#include "families/shared.hpp"
#include "intervals/replicates.hpp"

namespace hc::HC_LEVEL {
namespace {

using Statistics = std::array<Vec, kFitStatistics>;

constexpr unsigned bit(FitStatistic statistic) { return 1u << statistic; }

// About 2 n^0.4 classes (Moore 1986), with at least 3 values expected in each.
int class_count(double n) {
  return static_cast<int>(std::max(2.0, std::min(std::round(2 * std::pow(n, 0.4)), n / 3)));
}

// Kolmogorov-Smirnov, Anderson-Darling and chi-square, from each value's probability.
void by_probability(const Distribution& fit, const Sample& sorted, int classes, Statistics& out) {
  const Vec n = sorted.n;
  Vec distance = 0.0;
  std::vector<Index> counts(classes * kLanes);
  const auto [sum] = sorted.sums<1>([&](Vec x, Vec rank, Vec* term) {
    const Tails p = fit.tails(x);
    const Mask present = (rank < n) & (p.below == p.below);
    distance =
        max(distance, select(present, max((rank + 1.0) / n - p.below, p.below - rank / n), 0.0));
    // A value beyond a fitted bound would make the sum infinite, and all such samples alike.
    const auto log_of = [](Vec tail) { return log(select(tail == 0.0, 1e-12, tail)); };
    term[0] = (2.0 * rank + 1.0) * log_of(p.below) + (2.0 * (n - rank) - 1.0) * log_of(p.above);
    const Lanes place = select(present, min(floor(p.below * classes), classes - 1), -1.0);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (place[lane] >= 0) ++counts[static_cast<int>(place[lane]) * kLanes + lane];
    }
  });
  out[kKolmogorov] = sorted.along ? lane_max(distance) : distance;
  out[kAndersonDarling] = -n - sum / n;
  Vec squares = 0.0;
  for (int k = 0; k < classes; ++k) {
    Lanes observed;
    for (int lane = 0; lane < kLanes; ++lane) observed[lane] = double(counts[k * kLanes + lane]);
    squares += square(sorted.total(observed.vec()));
  }
  out[kChiSquare] = squares * classes / n - n;
}

// The correlation and relative errors of the values against the quantiles at Cunnane's positions.
void by_quantile(const Distribution& fit, const Sample& sorted, Statistics& out) {
  const Vec n = sorted.n, centre = fit.family.quantile({0.5, 0.5}, fit.parameters.shape);
  const auto [x, q, xx, qq, xq, squares, sizes] =
      sorted.sums<7>([&](Vec value, Vec rank, Vec* term) {
        const Vec place = select(rank < n, rank + 0.6, 0.6);
        const Vec z = fit.family.quantile({place / (n + 0.2), (n + 0.2 - place) / (n + 0.2)},
                                          fit.parameters.shape);
        const Vec computed = fit.value_at(z), a = fit.standardised(value) - centre, b = z - centre;
        const Vec terms[] = {
            a, b, a * a, b * b, a * b, square(1.0 - computed / value), abs(value / computed - 1.0)};
        std::copy_n(terms, 7, term);
      });
  out[kCorrelation] = (n * xq - x * q) / sqrt((n * xx - x * x) * (n * qq - q * q));
  out[kRme] = sqrt(squares) / n;
  out[kRae] = sizes / n;
}

Statistics measure(const Distribution& fit, const Sample& sorted, unsigned wanted, int classes) {
  Statistics out;
  out.fill(kNaN);
  if (wanted & (bit(kKolmogorov) | bit(kAndersonDarling) | bit(kChiSquare)))
    by_probability(fit, sorted, classes, out);
  if (wanted & (bit(kCorrelation) | bit(kRme) | bit(kRae))) by_quantile(fit, sorted, out);
  return out;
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
    Replicator& replicator = tile.state<Replicator>();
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
        observed = measure({model.family, fits}, tile, wanted, measured_with = own_classes);
      for (int k = 0; k < kFitStatistics; ++k) out(k) = Lanes(observed[k])[lane];
      if (resampling.count == 0) continue;

      const Task task = task_of_lane(tasks, lane);
      replicator.rounding = Rounding(tile, lane, Index(lengths[lane]), parent);
      const Index distinct = replicator.rounding.distinct_values();
      out(2 * kFitStatistics + 1) =
          (distinct > 0 && 2 * distinct < 3 * own_classes) || replicator.rounding.has_heaps();
      std::vector<Simulated> simulated;
      replicator.draw(
          task, parent, Index(lengths[lane]), resampling, true, [&](const Replicates& replicates) {
            const Statistics values = measure({model.family, replicates.parameters},
                                              replicates.sorted, wanted, own_classes);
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
