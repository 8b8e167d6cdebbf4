// Regions like the one observed, drawn a simulation a lane.
#include <algorithm>
#include <numeric>
#include <optional>

#include "batch/scratch.hpp"
#include "families/quantile_table.hpp"
#include "math/normal.hpp"
#include "math/random.hpp"
#include "math/special.hpp"
#include "regional/kernels.hpp"
#include "sample/lmoments.hpp"
#include "simd/sort.hpp"

namespace hc::HC_LEVEL {
namespace {

// A site's quantile function, as fast as its family allows.
class Site {
 public:
  Site(const Model& model, const std::vector<double>& values) : parent_{model.family, {}} {
    for (int i = 0; i < model.count; ++i) parent_.parameters[model.slots[i]] = values[i];
    if (model.family.slow_quantile) table_.emplace(parent_);
    // Away from shape 0 the plain formula loses nothing that a simulation could show.
    plain_kappa_ = model.family.name == "kappa" &&
                   std::all_of(values.begin() + 2, values.end(), [](double shape) {
                     return std::abs(shape) > 1e-5 && std::abs(shape) < 10;
                   });
  }

  void transform(double* rows, Index count) const {
    const Parameters& p = parent_.parameters;
    const auto each = [&](auto f) {
      for (Index at = 0; at < count * kLanes; at += kLanes)
        f(Vec::load(rows + at)).store(rows + at);
    };
    if (table_) return each(*table_);
    if (!plain_kappa_) return each([&](Vec u) { return parent_.quantile({u, 1.0 - u}); });
    const Vec h = p.shape[1], inverse_h = 1.0 / h, power = -p.shape[0],
              factor = p.scale / p.shape[0];
    // Short loops of independent steps keep the processor busier than one long formula.
    each([&](Vec u) HC_HOT { return h * inlined::log_of_normal(u, 0.0); });
    each([&](Vec x) HC_HOT { return max((1.0 - inlined::exp(x)) * inverse_h, 1e-17); });
    each([&](Vec y) HC_HOT { return power * inlined::log_of_normal(y, 0.0); });
    each([&](Vec x) HC_HOT { return fma(inlined::exp(x) - 1.0, factor, p.loc); });
  }

 private:
  Distribution parent_;
  std::optional<QuantileTable> table_;
  bool plain_kappa_;
};

// Stream `site` holds the uniform numbers of that site, a simulation after another.
void draw_uniform(std::uint64_t seed, Index site, Index first, Index length, double* rows) {
  const RandomStream stream(seed, site);
  for (Index i = 0; i < length; ++i) {
    for (int lane = 0; lane < kLanes; ++lane)
      rows[i * kLanes + lane] = stream.uniform((first + lane) * length + i);
  }
}

void draw_normal(std::uint64_t seed, Index site, Index first, Index length, double* rows) {
  draw_uniform(seed, site, first, length, rows);
  for (Index at = 0; at < length * kLanes; at += kLanes)
    normal_quantile(Vec::load(rows + at)).store(rows + at);
}

void lmoments_of_sorted(double* rows, Index n, int orders, Vec* out) {
  const Vec least = Vec::load(rows), most = Vec::load(rows + (n - 1) * kLanes);
  Sample sample{rows, n, n, false, false, true, double(n), least, most, {}};
  sample_lmoments(sample, orders, out);
}

// The true correlation at which each lane, given its shared normal scores, would show the estimate.
Vec correlation_behind(double estimate, const double* common, Index years) {
  Vec sum = 0.0, squares = 0.0;
  for (Index year = 0; year < years; ++year) {
    const Vec z = Vec::load(common + year * kLanes);
    sum += z, squares += z * z;
  }
  const Vec variance = (squares - sum * sum / double(years)) / double(years - 1);
  return estimate / (estimate + (1 - estimate) * variance);
}

// Turns a site's own normal scores into uniform numbers that share in the common ones.
void correlate(const std::vector<Index>& years, Vec correlation, const double* common,
               double* rows) {
  const Vec shared = sqrt(correlation), own = sqrt(1.0 - correlation);
  const auto n = Index(years.size());
  for (Index i = 0; i < n; ++i) {
    double* const row = rows + i * kLanes;
    (shared * Vec::load(common + years[i] * kLanes) + own * Vec::load(row)).store(row);
  }
  for (Index i = 0; i < n * kLanes; ++i)
    rows[i] = std::min(0.5 * std::erfc(-rows[i] / std::numbers::sqrt2), 1 - 0x1p-53);
}

void summarise(const SimulatedRegion& region, const Vec* ratios, Vec* out) {
  const auto sites = Index(region.lengths.size());
  const int count = region.orders - 1;
  const double total = std::accumulate(region.lengths.begin(), region.lengths.end(), 0.0);
  std::fill_n(out, count + 3, 0.0);
  for (Index site = 0; site < sites; ++site) {
    for (int r = 0; r < count; ++r)
      out[r] += double(region.lengths[site]) / total * ratios[site * count + r];
  }
  for (Index site = 0; site < sites; ++site) {
    const Vec weight = double(region.lengths[site]) / total, *own = ratios + site * count;
    const Vec cv = square(own[0] - out[0]), skew = square(own[1] - out[1]),
              kurtosis = square(own[2] - out[2]);
    out[count] += weight * cv, out[count + 1] += weight * sqrt(cv + skew),
        out[count + 2] += weight * sqrt(skew + kurtosis);
  }
  out[count] = sqrt(out[count]);
}

}  // namespace

void simulate_region(const SimulatedRegion& region, const Table& table) {
  const Model model({region.family, false});
  std::vector<Site> sites;
  for (const auto& values : region.parameters) sites.emplace_back(model, values);
  const Index longest = *std::max_element(region.lengths.begin(), region.lengths.end()),
              count = Index(region.lengths.size());
  const double cost = 10 * std::accumulate(region.lengths.begin(), region.lengths.end(), 0.0);
  run_parallel(region.execution, region.simulations, cost, kLanes, [&](WorkQueue& queue) {
    Scratch scratch;
    double *const rows = scratch.values(2 * longest + kSortBlock), *const common =
                                                                       rows +
                                                                       (longest + kSortBlock) *
                                                                           kLanes;
    std::vector<Vec> ratios(count * (region.orders - 1));
    for (Index first, end; queue.take(first, end);) {
      for (; first < end; first += kLanes) {
        const auto write = [&](Index row, Lanes values) {
          std::copy_n(values.values, std::min<Index>(kLanes, end - first), table.row(row) + first);
        };
        if (region.correlation > 0) draw_normal(region.seed, count, first, longest, common);
        for (Index site = 0; site < count; ++site) {
          const Index n = region.lengths[site];
          (region.correlation > 0 ? draw_normal : draw_uniform)(region.seed, site, first, n, rows);
          for (Index i = 0; i < n * kLanes && region.correlation > 0; ++i) {
            const double z = std::sqrt(region.correlation) * common[i] +
                             std::sqrt(1 - region.correlation) * rows[i];
            rows[i] = std::min(0.5 * std::erfc(-z / std::numbers::sqrt2), 1 - 0x1p-53);
          }
          sort_lanes(rows, n);
          sites[sites.size() > 1 ? site : 0].transform(rows, n);
          Vec l[5];
          lmoments_of_sorted(rows, n, region.orders, l);
          if (region.with_means) write(region.orders + 2 + site, l[0]);
          for (int r = 1; r < region.orders; ++r)
            ratios[site * (region.orders - 1) + r - 1] = l[r] / l[r > 1];
        }
        Vec out[7];
        summarise(region, ratios.data(), out);
        for (int k = 0; k < region.orders + 2; ++k) write(k, out[k]);
      }
    }
  });
}

void simulate_parents(const RivalParents& region, const Table& table) {
  const Model model({region.family, false});
  std::vector<Site> parents;
  for (const auto& values : region.parameters) parents.emplace_back(model, values);
  Index span = 0, longest = 0, total = 0;
  for (const auto& years : region.years) {
    span = std::max(span, *std::max_element(years.begin(), years.end()) + 1);
    longest = std::max(longest, Index(years.size())), total += Index(years.size());
  }
  const auto sites = Index(region.years.size()), count = Index(parents.size());
  constexpr Index kAverages = RivalParents::kAverages;
  const bool correlated = region.correlation > 0;
  const double cost = 5.0 * double(total * count);
  run_parallel(region.execution, region.simulations, cost, kLanes, [&](WorkQueue& queue) {
    Scratch scratch;
    const Index room = longest + kSortBlock;
    double* const uniform = scratch.values(2 * room + span);
    double* const values = uniform + room * kLanes;
    double* const common = values + room * kLanes;
    std::vector<Vec> ratios(kAverages * count);
    for (Index first, end; queue.take(first, end);) {
      for (; first < end; first += kLanes) {
        const auto write = [&](Index parent, Index row, Lanes lanes) {
          std::copy_n(lanes.values, std::min<Index>(kLanes, end - first),
                      table.row(parent * region.rows_a_parent() + row) + first);
        };
        Vec correlation = region.correlation;
        if (correlated) draw_normal(region.seed, sites, first, span, common);
        if (correlated && region.estimated)
          correlation = correlation_behind(region.correlation, common, span);
        std::fill(ratios.begin(), ratios.end(), Vec(0.0));
        for (Index site = 0; site < sites; ++site) {
          const auto n = Index(region.years[site].size());
          (correlated ? draw_normal : draw_uniform)(region.seed, site, first, n, uniform);
          if (correlated) correlate(region.years[site], correlation, common, uniform);
          sort_lanes(uniform, n);
          const double weight = double(n) / double(total);
          for (Index parent = 0; parent < count; ++parent) {
            std::copy_n(uniform, n * kLanes, values);
            parents[parent].transform(values, n);
            Vec l[5];
            lmoments_of_sorted(values, n, 3, l);
            Vec* const averages = &ratios[kAverages * parent];
            averages[0] += weight * l[1] / l[0];
            averages[1] += weight * l[2] / l[1];
            averages[2] += weight * l[1] / square(l[0]);
            if (region.with_means) write(parent, kAverages + site, l[0]);
          }
        }
        for (Index k = 0; k < kAverages * count; ++k)
          write(k / kAverages, k % kAverages, ratios[k]);
      }
    }
  });
}

}  // namespace hc::HC_LEVEL
