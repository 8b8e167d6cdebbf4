#include "bulletin17c/kernels.hpp"

#include <algorithm>
#include <cmath>

#include "batch/driver.hpp"
#include "bulletin17c/ema.hpp"
#include "bulletin17c/low_outliers.hpp"
#include "bulletin17c/uncertainty.hpp"
#include "estimators/cautions.hpp"
#include "families/pearson3.hpp"

namespace hc::HC_LEVEL {
namespace {

using namespace bulletin17c;

// A year with no peak lies below its threshold of perception; without one it says nothing.
Years read_years(Tile& tile, Index length, const FloodRecords& records) {
  const auto read = [&](const std::optional<Source>& source, double otherwise) {
    std::vector<double> values = source ? tile.values_of(*source) : std::vector(length, kNaN);
    for (double& value : values) value = std::isnan(value) ? otherwise : value;
    return values;
  };
  const auto low = read(records.low, kNaN), high = read(records.high, kNaN),
             from = read(records.seen_from, 0), up_to = read(records.seen_up_to, kInf),
             historic = read(records.historic, 0);
  Years years;
  for (Index i = 0; i < length; ++i) {
    const bool bounded = low[i] > 0 || high[i] < kInf, recorded = bounded || tile.data[i] < kInf;
    if (!recorded && !(from[i] > 0 && from[i] < kInf)) continue;
    const Range flow = bounded    ? Range{std::fmax(low[i], 0), std::fmin(high[i], kInf)}
                       : recorded ? Range{tile.data[i], tile.data[i]}
                                  : Range{0, from[i]};
    if (!tile.outcome.require(flow.low >= 0 && from[i] < kInf, Status::kOutOfSupport)) return {};
    years.push_back({{std::log10(flow.low), std::log10(flow.high)},
                     {std::log10(from[i]), std::log10(up_to[i])},
                     recorded && historic[i] == 0,
                     i});
  }
  tile.n = double(years.size());
  return years;
}

// The flow itself, which the round trip through its logarithm would blur.
double flow_at(const Tile& tile, Index length, double logarithm) {
  const double* found = std::find_if(tile.data, tile.data + length,
                                     [=](double x) { return std::log10(x) == logarithm; });
  return found < tile.data + length ? *found : std::pow(10, logarithm);
}

void frequency_factors(double exceedance, std::span<double> skews) {
  for (std::size_t first = 0; first < skews.size(); first += kLanes) {
    const std::size_t count = std::min<std::size_t>(kLanes, skews.size() - first);
    Lanes own = Vec(skews[first]);
    std::copy_n(&skews[first], count, own.values);
    const Vec skew = own.vec();
    own = pearson3::quantile(tails_of(exceedance, true), &skew);
    std::copy_n(own.values, count, &skews[first]);
  }
}

double dry_share(const Years& years) {
  double dry = 0, gauged = 0;
  for (const Year& year : years)
    gauged += year.systematic, dry += year.systematic && year.flow.high == -kEndless;
  return gauged > 0 ? dry / gauged : 0;
}

void judge_station(const Years& censored, const bulletin17c::Moments& fit,
                   std::vector<double>& row) {
  Range logs{kEndless, -kEndless};
  for (const Year& year : censored) {
    if (!year.measured()) continue;
    logs = {std::min(logs.low, year.flow.low), std::max(logs.high, year.flow.low)};
  }
  row[kLeastFlow] = std::pow(10, logs.low), row[kLargestFlow] = std::pow(10, logs.high);
  const Judge judge(find_family("logpearson3"));
  const Parameters fitted{fit.mean, fit.std, {fit.skew, 0.0, 0.0, 0.0}};
  const Interval extent{row[kLeastFlow], row[kLargestFlow]};
  row[kFloodCautions] =
      first_lane(judge.excludes_data(fitted, extent) + judge.heavy_tail(fitted, extent));
}

Status fit_station(Tile& tile, Index length, Years& years, const SkewInputs& skew, double threshold,
                   std::vector<double>& row) {
  const bool tested = std::isnan(threshold);
  row[kDryShare] = dry_share(years);
  if (tested) {
    const LowOutliers found = tile.state<GrubbsBeck>().run(years);
    std::copy(found.pvalues.begin(), found.pvalues.end(), row.begin() + kFloodRows);
    threshold = flow_at(tile, length, found.threshold);
  }
  row[kThreshold] = threshold,
  row[kLowOutliers] = double(censor_below(years, std::log10(threshold)));
  const ExpectedMoments algorithm(years);
  bulletin17c::Moments fit{};
  if (const Status status = algorithm.solve(0, 0, fit); status != Status::kOk) return status;
  const Sampling sampling{tally_perception(years), tested && threshold > 0};
  row[kStationSkew] = fit.skew, row[kStationMse] = station_skew_mse(sampling, fit);
  if (skew.use != SkewUse::kStation) {
    const auto n = double(years.size());
    const double factor = skew.use == SkewUse::kPeakFq ? censoring_factor(sampling.perception, fit)
                          : skew.use == SkewUse::kHecSsp ? record_length_factor(n, fit.skew)
                                                         : 1;
    const double regional = first_lane(tile.read(skew.regional)),
                 mse = first_lane(tile.read(skew.regional_mse));
    if (std::isnan(regional + mse)) return Status::kOutOfSupport;
    const double weight =
        skew.use == SkewUse::kRegional ? kInf : n * factor * row[kStationMse] / mse;
    if (!(weight >= 0)) return Status::kNoSolution;
    if (const Status status = algorithm.solve(regional, weight, fit); status != Status::kOk)
      return status;
  }
  row[kMeanLog] = fit.mean, row[kStdLog] = fit.std, row[kSkew] = fit.skew;
  judge_station(years, fit, row);
  return Status::kOk;
}

}  // namespace

void fit_bulletin17c(const Batch& batch, const FloodRecords& records, const SkewInputs& skew,
                     const Field& threshold, Index pvalues, const Table& table) {
  for_each_series(batch, 5000, [&](Tile& tile, Index length) {
    Years years = read_years(tile, length, records);
    std::vector<double> row(kFloodRows + pvalues, kNaN);
    if (all(tile.outcome.ok())) {
      const Status status =
          fit_station(tile, length, years, skew, first_lane(tile.read(threshold)), row);
      tile.outcome.require(status == Status::kOk, status);
    }
    for (Index k = 0; k < Index(row.size()); ++k) tile.write(table, k, row[k]);
  });
}

void bulletin17c_limits(const Batch& batch, const FloodRecords& records, const SkewInputs& skew,
                        const std::vector<Field>& fitted, const std::vector<double>& probabilities,
                        double level, const Table& table) {
  for_each_series(batch, 5000, [&](Tile& tile, Index length) {
    const auto own = [&](int row) { return first_lane(tile.read(fitted[row])); };
    Years years = read_years(tile, length, records);
    std::vector<Range> limits(probabilities.size());
    if (tile.outcome.require(!std::isnan(own(kSkew)), Status::kNoSolution)) {
      const double threshold = own(3), tested = own(4);
      censor_below(years, std::log10(threshold));
      const double mse =
          skew.use == SkewUse::kStation ? kInf : first_lane(tile.read(skew.regional_mse));
      const Sampling sampling{tally_perception(years), tested != 0 && threshold > 0, mse,
                              skew.use == SkewUse::kRegional};
      limits = confidence_limits(sampling, {own(kMeanLog), own(kStdLog), own(kSkew)}, probabilities,
                                 level, frequency_factors);
    }
    for (const Range& each : limits)
      tile.outcome.require(each.low <= each.high, Status::kNoSolution);
    for (Index k = 0; k < Index(limits.size()); ++k) {
      tile.write(table, 2 * k, std::pow(10, limits[k].low));
      tile.write(table, 2 * k + 1, std::pow(10, limits[k].high));
    }
  });
}

void hirsch_stedinger(const Batch& batch, const FloodRecords& records, Index rows,
                      const Table& table) {
  for_each_series(batch, 200, [&](Tile& tile, Index length) {
    const Years years = read_years(tile, length, records);
    const std::vector<double> chances = plotting_positions(years);
    for (Index i = 0; i < rows; ++i) tile.write(table, i, kNaN);
    for (std::size_t i = 0; i < years.size(); ++i) tile.write(table, years[i].position, chances[i]);
  });
}

}  // namespace hc::HC_LEVEL
