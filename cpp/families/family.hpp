// What a family of distributions provides. Each is loc + scale * Z, and describes only Z.
#pragma once

#include <span>
#include <string_view>

#include "batch/sample.hpp"
#include "math/newton.hpp"

namespace hc::HC_LEVEL {

inline constexpr int kMostShapes = 4;

struct Parameters {
  Vec loc, scale, shape[kMostShapes];
};

// A probability and its complement, each to full relative accuracy.
struct Tails {
  Vec below, above;
};

struct Interval {
  Vec low, high;
};

// NaN where a moment does not exist, except that a mean or variance may be infinite.
struct Moments {
  Vec mean, variance, skew, excess_kurtosis;
};

struct LocationAndSpread {
  Vec l1, l2;
};

// Where the likelihood is searched over the first shape parameter.
struct ShapeSearch {
  Variable range;
  // Values at which to profile the likelihood when the direct search is in doubt: ascending.
  std::span<const double> grid;
  // The highest log-likelihood at the ends of the range, if it is finite and known.
  Vec (*edge_value)(const Sample&) = nullptr;
};

struct Family {
  std::string_view name;
  int shapes = 0;

  Vec (*log_density)(Vec z, const Vec* shape);
  Tails (*tails)(Vec z, const Vec* shape);
  Vec (*quantile)(Tails p, const Vec* shape);
  Interval (*support)(const Vec* shape);
  Moments (*moments)(const Vec* shape);
  LocationAndSpread (*lmoments)(const Vec* shape);
  Vec (*entropy)(const Vec* shape);

  // The shapes with these L-moment ratios (tau3, tau4, ...), or this skew; NaN if there are none.
  void (*shape_from_lmoments)(const Vec* ratios, Vec* shape) = nullptr;
  Vec (*shape_from_skew)(Vec skew) = nullptr;

  // The log-likelihood to second order in (loc, ln scale, shapes).
  void (*likelihood)(const Sample&, const Vec* point, Expansion& out) = nullptr;
  ShapeSearch search = {};
  // A faster way to the maximum of the likelihood, if the family has one.
  Summit (*direct_maximum)(const Sample&) = nullptr;

  int parameter_count() const { return 2 + shapes; }
  Parameters unpack(const Vec* values) const;
  void pack(const Parameters& parameters, Vec* values) const;
};

const Family& find_family(std::string_view name);

}  // namespace hc::HC_LEVEL
