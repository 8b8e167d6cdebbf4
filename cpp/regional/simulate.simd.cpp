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
void draw_uniform(const SimulatedRegion& region, Index site, Index first, Index length,
                  double* rows) {
  const RandomStream stream(region.seed, site);
  for (Index i = 0; i < length; ++i) {
    for (int lane = 0; lane < kLanes; ++lane)
      rows[i * kLanes + lane] = stream.uniform((first + lane) * length + i);
  }
}

void draw_normal(const SimulatedRegion& region, Index site, Index first, Index length,
                 double* rows) {
  draw_uniform(region, site, first, length, rows);
  for (Index at = 0; at < length * kLanes; at += kLanes)
    normal_quantile(Vec::load(rows + at)).store(rows + at);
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
        if (region.correlation > 0) draw_normal(region, count, first, longest, common);
        for (Index site = 0; site < count; ++site) {
          const Index n = region.lengths[site];
          (region.correlation > 0 ? draw_normal : draw_uniform)(region, site, first, n, rows);
          for (Index i = 0; i < n * kLanes && region.correlation > 0; ++i) {
            const double z = std::sqrt(region.correlation) * common[i] +
                             std::sqrt(1 - region.correlation) * rows[i];
            rows[i] = std::min(0.5 * std::erfc(-z / std::numbers::sqrt2), 1 - 0x1p-53);
          }
          sort_lanes(rows, n);
          sites[sites.size() > 1 ? site : 0].transform(rows, n);
          Sample sample{rows,
                        n,
                        n,
                        false,
                        false,
                        true,
                        double(n),
                        Vec::load(rows),
                        Vec::load(rows + (n - 1) * kLanes),
                        {}};
          Vec l[5];
          sample_lmoments(sample, region.orders, l);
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

}  // namespace hc::HC_LEVEL
