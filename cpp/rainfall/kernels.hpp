#pragma once

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

// Each group of the batch is one period, led by enough earlier values to fill the longest window.
struct SlidingOptions {
  std::vector<Index> windows;
  const Index* leads;  // for each group, how many of its first values belong to the period before
  const Index* ticks;  // for each position in time order, its count of time steps
};

// For each window a row of its largest total; then for each a row of the number of whole windows,
// with those that lacked only values from before the period.
HC_KERNEL(void sliding_totals(const Batch&, const SlidingOptions&, const Table& out))

// The variables of the duration-dependent GEV (Koutsoyiannis and others 1998; Fauer and others
// 2021). At the duration d, with s = scale0 (d + theta)^-eta, loc is ratio (s + tau), and scale is
// s (d + theta)^-eta2 + tau. The floor is tau.
enum IdfVariable { kRatio, kScale0, kIdfShape, kEta, kTheta, kEta2, kFloor, kIdfVariables };

// A series holds every year's intensity at the first duration, then at the next.
struct IdfModel {
  std::vector<double> durations;
  bool offset, multiscaling, flattening;
};

struct IdfTables {
  Table parameters;  // and then the unit in which tau counts in the two matrices
  Table loglik;
  // Packed: minus the Hessian, and the sum over the years of the outer products of their scores.
  Table information, scores;
};

HC_KERNEL(void fit_idf(const Batch&, const IdfModel&, const IdfTables& out))

// An intensity, and the root of the deviance at its lower and its upper limit.
struct IdfTarget {
  Field chance, duration, lower_goal, upper_goal;
};

// The rows are the lower limits, then the upper ones.
HC_KERNEL(void idf_limits(const Batch&, const IdfModel&, const std::vector<Field>& parameters,
                          const std::vector<IdfTarget>&, const Table& out))

}  // namespace hc
