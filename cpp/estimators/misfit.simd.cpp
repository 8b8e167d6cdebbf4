// Second maxima come from two populations, or from a bound that closes in on a heap of values. The
// limits here were set by scanning the likelihoods of such records.
#include "estimators/misfit.hpp"

#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// Each lane's value of this rank, from 0.
Vec ranked(const Sample& sorted, Vec rank) {
  const Lanes ranks = select(sorted.outcome.ok(), clamp(rank, 0.0, sorted.n - 1.0), 0.0);
  Lanes values;
  for (int lane = 0; lane < kLanes; ++lane)
    values[lane] = sorted.data[Index(ranks[lane]) * sorted.step() + (sorted.along ? 0 : lane)];
  return values.vec();
}

}  // namespace

Mask is_lumpy(const Sample& sorted, Vec loglik) {
  constexpr int kClasses = 8;
  const Vec n = sorted.n, last = n - 1.0;
  // The log-likelihood of a histogram whose classes hold equal shares; infinite if one has no
  // width.
  Vec edges[kClasses + 1] = {sorted.min}, rank = 0.0, densities = 1.0;
  for (int k = 1; k <= kClasses; ++k) {
    const Vec next = floor(last * (double(k) / kClasses) + 0.5);
    edges[k] = ranked(sorted, next);
    densities *= (next - rank) / (last * (edges[k] - edges[k - 1]));
    rank = next;
  }
  const Vec gain = n / kClasses * log(densities) - loglik;

  const Vec heap = max(floor(last / 12), 2.0);
  const Vec tight = 0.03 * (edges[6] - edges[2]);
  const auto is_heaped = [&](Vec depth, Vec width) {
    return (ranked(sorted, depth) - sorted.min <= width) |
           (sorted.max - ranked(sorted, last - depth) <= width);
  };
  const Mask is_short = n < 30.0;
  const Mask paired = any(is_short) ? is_short & is_heaped(1.0, 0.1 * tight) : is_short;
  return (gain > min(fma(0.3, n, 4.0), 16.0)) | is_heaped(heap, tight) | paired;
}

}  // namespace hc::HC_LEVEL
