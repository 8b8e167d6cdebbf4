#include <algorithm>
#include <span>

#include "batch/driver.hpp"
#include "flows/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

using Stretch = std::span<const double>;  // of flows with no gap

// As Ladson and others (2013) standardised it: the ends are mirrored so that the filter has
// settled, and quickflow may stay negative inside the recursion.
void lyne_hollick(Stretch flow, double alpha, Index passes, std::vector<double>& work,
                  double* out) {
  constexpr Index kMirrored = 30;
  const Index n = std::ssize(flow);
  if (n <= kMirrored) return;
  work.assign(flow.rend() - kMirrored - 1, flow.rend() - 1);
  work.insert(work.end(), flow.begin(), flow.end());
  work.insert(work.end(), flow.rbegin() + 1, flow.rbegin() + 1 + kMirrored);
  const double gain = 0.5 * (1 + alpha);
  for (Index pass = 0; pass < passes; ++pass) {
    const Index step = pass % 2 ? -1 : 1, size = std::ssize(work);
    Index at = pass % 2 ? size - 1 : 0;
    double before = work[at], quick = before;
    work[at] = 0;
    for (Index i = 1; i < size; ++i) {
      const double value = work[at += step];
      quick = alpha * quick + gain * (value - std::exchange(before, value));
      work[at] = value - std::max(quick, 0.0);
    }
    allow_interrupt();
  }
  std::copy_n(work.begin() + kMirrored, n, out);
}

// Eckhardt (2005). `base` is the baseflow before the stretch, or NaN at the start of the record.
void eckhardt(Stretch flow, double recession, double bfi_max, double& base, double* out) {
  const double divisor = 1 - recession * bfi_max;
  const double kept = (1 - bfi_max) * recession / divisor,
               gained = (1 - recession) * bfi_max / divisor;
  for (const double value : flow)
    *out++ = base = std::isnan(base) ? value : std::min(kept * base + gained * value, value);
}

// The Institute of Hydrology's (1980) smoothed minima.
void turning_points(Stretch flow, Index block, double* out) {
  const Index n = std::ssize(flow);
  std::vector<Index> minima;
  for (Index first = 0; first < n; first += block)
    minima.push_back(std::min_element(&flow[first], &flow[first] + std::min(block, n - first)) -
                     flow.data());
  Index last = -1;
  for (std::size_t k = 1; k + 1 < minima.size(); ++k) {
    const Index here = minima[k];
    if (0.9 * flow[here] > std::min(flow[minima[k - 1]], flow[minima[k + 1]])) continue;
    for (Index i = last; i <= here && last >= 0; ++i) {
      const double share = double(i - last) / double(here - last);
      out[i] = std::min(flow[last] + share * (flow[here] - flow[last]), flow[i]);
    }
    last = here;
  }
}

}  // namespace

void separate_baseflow(const Batch& batch, const BaseflowOptions& options, const Table& baseflow,
                       const Table& sums) {
  for_each_series(batch, 10, [&](Tile& tile, Index length) {
    const double constant = first_lane(tile.read(options.constant)), *flow = tile.data;
    const double bfi_max = first_lane(tile.read(options.bfi_max));
    double* const out = baseflow.row(tile.first);
    std::fill_n(out, baseflow.width, kNaN);
    tile.outcome.require(tile.min >= 0.0, Status::kOutOfSupport);
    const bool ok = tile.outcome.require(!std::isnan(constant + bfi_max), Status::kNoSolution);
    double base = kNaN;
    for (Index first = 0; first < length && ok; ++first) {
      const Index end =
          std::find_if(flow + first, flow + length, [](double x) { return !(x < kInf); }) - flow;
      const Stretch stretch(flow + first, flow + end);
      if (options.method == Separation::kLyneHollick) {
        lyne_hollick(stretch, constant, options.count, tile.state<std::vector<double>>(),
                     out + first);
      } else if (options.method == Separation::kEckhardt) {
        eckhardt(stretch, constant, bfi_max, base, out + first);
      } else {
        turning_points(stretch, options.count, out + first);
      }
      first = end;
    }
    double totals[] = {0, 0, 0};
    for (Index i = 0; i < length; ++i) {
      if (!std::isnan(out[i])) totals[0] += out[i], totals[1] += flow[i], ++totals[2];
    }
    tile.outcome.require(totals[2] > 0, Status::kTooFew);
    tile.outcome.require(std::isfinite(totals[0] + totals[1]), Status::kNoSolution);
    for (int row = 0; row < 3; ++row) tile.write(sums, row, totals[row]);
  });
}

}  // namespace hc::HC_LEVEL
