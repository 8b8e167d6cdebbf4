// Kendall's score with its variance, and Sen's slope.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <tuple>

#include "batch/caution.hpp"
#include "batch/driver.hpp"
#include "math/fourier.hpp"
#include "math/special.hpp"
#include "simd/partition.hpp"
#include "simd/sort.hpp"
#include "trend/kernels.hpp"
#include "trend/pairs.hpp"
#include "trend/persistence.hpp"

namespace hc::HC_LEVEL {
namespace {

struct Observation {
  double season, time, value;
  Index position;
};

// Sums over the groups of equal values, of sizes t.
struct Ties {
  double pairs = 0, triples = 0, variance = 0;  // t (t - 1); that times t - 2; and times 2t + 5
  std::vector<Index> sizes;

  Ties() = default;
  Ties(const double* sorted, Index count) {
    for (Index begin = 0, end = 0; begin < count; begin = end) {
      while (end < count && sorted[end] == sorted[begin]) ++end;
      const auto t = double(end - begin);
      if (t > 1)
        pairs += t * (t - 1), triples += t * (t - 1) * (t - 2),
            variance += t * (t - 1) * (2 * t + 5), sizes.push_back(end - begin);
    }
  }
};

// The inversions of a shuffled multiset have the q-multinomial coefficient as generating function.
// Only the lower tail is built, where the terms grow and rounding does no harm.
void exact_tail(Index n, std::vector<Index> tied, Index inversions, double* row) {
  tied.insert(tied.end(), n - std::accumulate(tied.begin(), tied.end(), Index{0}), 1);
  Numbers p(inversions + 1);
  p[0] = 1;
  Index placed = 0;
  for (const Index size : tied) {
    for (Index i = 1; i <= size; ++i) {
      ++placed;
      for (Index k = inversions; k >= placed; --k) p[k] -= p[k - placed];
      for (Index k = i; k <= inversions; ++k) p[k] += p[k - i];
      for (double& term : p) term *= double(i) / double(placed);
    }
  }
  row[kExactTail] = std::accumulate(p.begin(), p.end(), 0.0);
  row[kExactPoint] = p.back();
}

class Analysis {
 public:
  Status run(Tile& tile, Index length, const KendallOptions& options, double* row) {
    if (const Status status = read(tile, length, options); status != Status::kOk) return status;
    range_ = first_lane(tile.max - tile.min);
    if (options.dependence == Dependence::kPrewhiten ||
        options.dependence == Dependence::kTrendFree) {
      return run_whitened(options, row);
    }
    if (const Status status = score(options, row); status != Status::kOk) return status;
    if (options.dependence == Dependence::kAuto) return run_automatic(options, row);
    if (options.dependence == Dependence::kBetweenSeasons)
      row[kVariance] = variance_between_seasons(options.period);
    if (options.dependence == Dependence::kHamedRao || options.dependence == Dependence::kYueWang) {
      sen(0, row);
      row[kVariance] *= inflation(options, row);
    }
    if (!(row[kVariance] > 0)) return Status::kNoSolution;
    if (options.with_slope) sen(options.normal_deviate, row), intercept(row);
    if (options.dependence == Dependence::kBetweenSeasons)
      row[kLagOne] = lag_one_correlation(score_terms(row[kSlope]));
    return Status::kOk;
  }

 private:
  Status read(Tile& tile, Index length, const KendallOptions& options) {
    const Numbers time = options.time ? tile.values_of(*options.time) : Numbers();
    const Numbers season = options.season ? tile.values_of(*options.season) : Numbers();
    const Numbers step = options.step ? tile.values_of(*options.step) : Numbers();
    const bool seasonal = options.period > 1;
    all_.resize(length);
    Index kept = 0;
    for (Index i = 0; i < length; ++i) {
      const double when = options.time ? time[i]
                          : seasonal   ? double(i) / double(options.period)
                                       : double(i);
      if (std::abs(when) > 1e300) return Status::kOutOfSupport;
      all_[kept] = {options.season ? season[i]
                    : seasonal     ? double(i % options.period)
                                   : 0,
                    when, tile.data[i], options.step && step[i] >= 0 ? Index(step[i]) : i};
      kept += tile.data[i] < kInf && !std::isnan(when);
    }
    all_.resize(kept);
    tile.n = double(all_.size());
    if (tile.batch->propagate_missing && Index(all_.size()) < length) return Status::kMissing;
    const auto before = [](const auto& a, const auto& b) {
      return std::tie(a.season, a.time, a.value) < std::tie(b.season, b.time, b.value);
    };
    if ((options.time || options.season || seasonal) &&
        !std::is_sorted(all_.begin(), all_.end(), before)) {
      sort_by(all_, before);
    }
    if (options.time && !options.step && !seasonal) {
      for (std::size_t i = 0; i < all_.size(); ++i) all_[i].position = Index(i);
    }
    return Status::kOk;
  }

  Status score(const KendallOptions& options, double* row) {
    const auto n = Index(all_.size());
    if (n < 3) return Status::kTooFew;
    points_.time.resize(n + kLanes), points_.value.resize(n + kLanes), points_.ends.clear();
    for (Index i = 0; i < n; ++i) {
      points_.time[i] = all_[i].time, points_.value[i] = all_[i].value;
      if (i + 1 == n || all_[i + 1].season != all_[i].season) points_.ends.push_back(i + 1);
    }
    slopes_.reset(points_, options.with_slope);
    if (options.with_slope && !(std::max(range_, 1.0) < 1e300 * std::min(slopes_.least_run, 1.0)))
      return Status::kOutOfSupport;
    row[kScore] = double(slopes_.rising - slopes_.falling);
    row[kVariance] = 0;
    double untied_values = 0, pairs = 0;
    points_.for_each_season(
        [&](Index begin, Index end) { pairs += double((end - begin) * (end - begin - 1) / 2); });
    const bool has_ties = double(slopes_.rising + slopes_.falling) < pairs;
    points_.for_each_season([&](Index begin, Index end) {
      const auto m = double(end - begin);
      Ties values, times;
      if (has_ties) {
        work_.assign(points_.value.begin() + begin, points_.value.begin() + end);
        sort_values(work_.data(), end - begin);
        values = Ties(work_.data(), end - begin),
        times = Ties(points_.time.data() + begin, end - begin);
      }
      row[kVariance] += (m * (m - 1) * (2 * m + 5) - values.variance - times.variance) / 18;
      if (m > 1) row[kVariance] += values.pairs * times.pairs / (2 * m * (m - 1));
      if (m > 2) row[kVariance] += values.triples * times.triples / (9 * m * (m - 1) * (m - 2));
      untied_values += (m * (m - 1) - values.pairs) / 2;
      if (end - begin == n && n <= options.exact_up_to && (values.pairs == 0 || times.pairs == 0)) {
        exact_tail(n, values.pairs > 0 ? values.sizes : times.sizes,
                   std::min(slopes_.rising, slopes_.falling), row);
      }
    });
    row[kTau] = row[kScore] / std::sqrt(untied_values * double(slopes_.count));
    return pairs == 0                                 ? Status::kTooFew
           : untied_values == 0 || slopes_.count == 0 ? Status::kConstant
                                                      : Status::kOk;
  }

  // Sen's (1968) limits are the slopes whose ranks lie that many standard deviations of S apart.
  void sen(double normal_deviate, double* row) {
    const Index count = slopes_.count;
    const double half = std::min(0.5 * normal_deviate * std::sqrt(row[kVariance]), double(count));
    const auto lower = Index(std::nearbyint(0.5 * double(count) - half)) - 1,
               upper = Index(std::nearbyint(0.5 * double(count) + half));
    const Index ranks[] = {std::clamp<Index>(lower, 0, (count - 1) / 2), (count - 1) / 2, count / 2,
                           std::clamp(upper, count / 2, count - 1)};
    double values[4];
    slopes_.pick(ranks, values);
    row[kSlope] = 0.5 * (values[1] + values[2]);
    row[kLowerSlope] = lower < 0 ? -kInf : values[0];
    row[kUpperSlope] = upper >= count ? kInf : values[3];
    // Equal values give slopes of exactly 0. A block of them wider than the standard deviation of S
    // holds the slope or a limit at 0, whatever the trend.
    const auto level_pairs = double(count - slopes_.rising - slopes_.falling);
    const bool stuck = row[kSlope] == 0 || row[kLowerSlope] == 0 || row[kUpperSlope] == 0;
    row[kKendallCautions] =
        stuck && level_pairs > std::sqrt(row[kVariance]) ? double(Caution::kTies) : 0;
  }

  const Numbers& detrended(double slope) {
    work_.resize(all_.size());
    for (std::size_t i = 0; i < all_.size(); ++i) work_[i] = all_[i].value - slope * all_[i].time;
    return work_;
  }

  void intercept(double* row) {
    detrended(row[kSlope]);
    const Index n = Index(work_.size()), ranks[] = {(n - 1) / 2, n / 2};
    double values[2];
    select_ranks(work_.data(), n, ranks, values);
    row[kIntercept] = 0.5 * (values[0] + values[1]);
  }

  // Of values that go with the observations, gaps keeping their place; all 0 if they are constant.
  Numbers autocorrelations(const Numbers& values, Index last_lag) const {
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / double(values.size());
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    Numbers x(all_.back().position - all_.front().position + 1), sums(last_lag + 1);
    if (*least == *most) return sums;
    for (std::size_t i = 0; i < all_.size(); ++i)
      x[all_[i].position - all_.front().position] = (values[i] - mean) / (*most - *least);
    if (last_lag > 100) sums = lagged_products_by_fft(x, last_lag);
    for (Index k = 0; k <= last_lag && last_lag <= 100; ++k)
      sums[k] = std::inner_product(x.begin() + k, x.end(), x.begin(), 0.0);
    for (Index k = last_lag; k >= 0; --k) sums[k] /= sums[0];
    return sums;
  }

  // Hamed and Rao (1998) count the rank autocorrelations that are significant at 5%; Yue and Wang
  // (2004) all those of the values. Both remove Sen's slope first.
  double inflation(const KendallOptions& options, double* row) {
    const double slope = row[kSlope];
    const bool ranks = options.dependence == Dependence::kHamedRao;
    const auto n = double(all_.size());
    const Index last_lag = std::min(options.last_lag, Index(n) - 1);
    const Numbers rho =
        autocorrelations(ranks ? midranks(detrended(slope)) : detrended(slope), last_lag);
    row[kLagOne] = last_lag > 0 ? rho[1] : 0;
    double sum = 0;
    for (Index k = 1; k <= last_lag; ++k) {
      const double left = n - double(k),
                   weight = ranks ? (left - 1) * (left - 2) / ((n - 1) * (n - 2)) : 1;
      if (!ranks || std::abs(rho[k]) > 1.959963984540054 / std::sqrt(n))
        sum += left / n * weight * rho[k];
    }
    return 1 + 2 * sum;
  }

  // The ranks, within each season, of the times and of what the slope leaves; in order of step.
  std::vector<ScoreTerm> score_terms(double slope) const {
    std::vector<ScoreTerm> terms;
    terms.reserve(all_.size());
    points_.for_each_season([&](Index begin, Index end) {
      Numbers residuals(end - begin);
      for (Index i = begin; i < end; ++i) {
        const double rest =
            all_[i].value - all_[begin].value - slope * (all_[i].time - all_[begin].time);
        // Points on a line of Sen's slope must tie, whatever the rounding in these units.
        residuals[i - begin] = std::nearbyint(rest / range_ * 0x1p40);
      }
      const Numbers ranks = midranks(residuals);
      const double middle = 0.5 * double(end - begin + 1);
      for (Index i = 0; i < end - begin; ++i) {
        terms.push_back(
            {all_[begin + i].position, double(i + 1) - middle, (ranks[i] - middle) / middle});
      }
    });
    const auto before = [](const auto& a, const auto& b) { return a.step < b.step; };
    if (!std::is_sorted(terms.begin(), terms.end(), before)) sort_by(terms, before);
    return terms;
  }

  Status run_automatic(const KendallOptions& options, double* row) {
    sen(0, row);
    const Inflation found = serial_inflation(score_terms(row[kSlope]), options.period);
    if (std::isnan(found.factor)) return Status::kTooFew;
    row[kVariance] *= found.factor, row[kScoreDf] = found.df;
    if (!(row[kVariance] > 0)) return Status::kNoSolution;
    const double tail = 0.5 * std::erfc(options.normal_deviate / std::numbers::sqrt2);
    sen(-special::student_quantile(tail, found.df), row);
    intercept(row);
    if (!found.calibrated) row[kKendallCautions] += double(Caution::kNotCalibrated);
    return Status::kOk;
  }

  // Takes out the lag-one autocorrelation: of the values (von Storch 1995), which shrinks the trend
  // by 1 - r, or of what Sen's slope leaves (Yue and others 2002).
  Status run_whitened(const KendallOptions& options, double* row) {
    row[kSlope] = 0;
    if (options.dependence == Dependence::kTrendFree) {
      if (const Status status = score(options, row); status != Status::kOk) return status;
      sen(0, row);
    }
    if (all_.size() < 4) return Status::kTooFew;
    const Numbers rest = detrended(row[kSlope]);
    const double r = row[kLagOne] = autocorrelations(rest, 1)[1];
    std::vector<Observation> original = std::exchange(all_, {});
    for (std::size_t i = 1; i < original.size(); ++i) {
      if (original[i].position == original[i - 1].position + 1)
        all_.emplace_back(original[i]).value -= r * rest[i - 1];
    }
    row[kAdjacent] = double(all_.size()) / double(original.size() - 1);
    if (const Status status = score(options, row); status != Status::kOk) return status;
    sen(options.normal_deviate, row);
    for (const int k : {kSlope, kLowerSlope, kUpperSlope})
      row[k] /= options.dependence == Dependence::kPrewhiten ? 1 - r : 1;
    all_.swap(original);
    intercept(row);
    return Status::kOk;
  }

  // Hirsch and Slack (1984): the variance of S when whole years are shuffled.
  double variance_between_seasons(Index period) const {
    Index length = 0;
    for (const Observation& each : all_) length = std::max(length, each.position + 1);
    Numbers x(length, kInf);
    for (const Observation& each : all_) x[each.position] = each.value;
    const Index years = (length + period - 1) / period;
    Numbers totals(years);
    double sum = 0;
    for (Index i = 0; i < years; ++i) {
      allow_interrupt();
      for (Index j = i + 1; j < years; ++j) {
        double signs = 0;
        for (Index a = i * period, b = j * period; b < std::min(length, (j + 1) * period);
             ++a, ++b) {
          if (x[a] < kInf && x[b] < kInf) signs += (x[b] > x[a]) - (x[b] < x[a]);
        }
        sum += signs * signs, totals[i] += signs, totals[j] -= signs;
      }
    }
    return std::inner_product(totals.begin(), totals.end(), totals.begin(), sum) / 3;
  }

  std::vector<Observation> all_;
  Scatter points_;
  Slopes slopes_;
  Numbers work_;
  double range_ = 0;
};

}  // namespace

void kendall(const Batch& batch, const KendallOptions& options, const Table& table) {
  for_each_series(batch, 100, [&](Tile& tile, Index length) {
    double row[kKendallRows];
    std::fill_n(row, kKendallRows, kNaN);
    if (all(tile.outcome.ok())) {
      const Status status = tile.state<Analysis>().run(tile, length, options, row);
      tile.outcome.require(status == Status::kOk, status);
    }
    for (int k = 0; k < kKendallRows; ++k) tile.write(table, k, row[k]);
  });
}

}  // namespace hc::HC_LEVEL
