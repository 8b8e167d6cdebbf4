// What a family of distributions provides. Each is loc + scale * Z, or the exponential of that,
// and describes only Z.
#pragma once

#include <span>
#include <string_view>

#include "batch/sample.hpp"
#include "math/gamma.hpp"
#include "math/newton.hpp"
#include "math/tails.hpp"

namespace hc::HC_LEVEL {

inline constexpr int kMostShapes = 4;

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

// How a shape is mapped onto the whole line, for searches.
enum class Link { kIdentity, kLog, kLogit };

struct BoundForm;

// Where to profile the likelihood when a direct search for its maximum is in doubt.
struct Scan {
  std::span<const double> grid = {};        // ascending, for the last shape, through its link
  std::span<const double> first_grid = {};  // for the first of two shapes
  const BoundForm* bound_form = nullptr;    // a quicker way, for up to 16 shapes besides 0
  double always_below = 20;                 // shorter samples may well have a second maximum
  // The highest likelihood at an end of the shape's range, where that has a formula.
  Vec (*edge_value)(const Sample&, Vec held_loc) = nullptr;
  bool edge_refuses = false;  // otherwise such a maximum stands, with a rival
};

struct Family {
  std::string_view name;
  int shapes = 0;
  bool has_loc = true;                // otherwise loc is 0
  bool has_scale = true;              // otherwise scale is 1
  bool starts_at_loc = false;         // loc is the lower bound
  bool discrete = false;              // Z is a whole number, and the density is its probability
  double log_of_base = 0;             // if not 0, the variable is base^(loc + scale * Z)
  unsigned shapes_with_units = 0;     // a bit for each shape that stands in for the scale
  bool slow_quantile = false;         // worth tabulating, to draw many values
  Link link = Link::kIdentity;        // of the last shape
  const Family* bent_from = nullptr;  // a parent with no shape, as in warp.hpp

  Vec (*log_density)(Vec z, const Vec* shape);
  Tails (*tails)(Vec z, const Vec* shape);
  Vec (*quantile)(Tails p, const Vec* shape);
  Interval (*support)(const Vec* shape);
  Moments (*moments)(const Vec* shape);
  LocationAndSpread (*lmoments)(const Vec* shape) = nullptr;  // for continuous families
  // Without a formula for the entropy, a continuous family gives ln(dZ/dF), whose integral it is.
  Vec (*entropy)(const Vec* shape) = nullptr;
  Vec (*log_quantile_slope)(Tails p, const Vec* shape) = nullptr;
  // Of the cumulant generating function; for the moments of an exponential.
  Differences (*cgf_differences)(Vec step, const Vec* shape) = nullptr;

  // If set, the moment of order k exists only while k times this is below 1.
  Vec (*tail_weight)(Vec scale, const Vec* shape) = nullptr;
  // For a slow quantile: a quick value that is at least the one exceeded once in 100.
  Vec (*rare_ceiling)(const Vec* shape) = nullptr;

  // The shapes that have these statistics; NaN if there are none. The ratios are tau3, tau4, ...
  // The CV and L-CV are for families that start at loc, and the mean for discrete ones.
  void (*shape_from_lmoments)(const Vec* ratios, Vec* shape) = nullptr;
  Vec (*rough_shape)(Vec lskew) = nullptr;  // to start a search from, if that is far quicker
  Vec (*shape_from_skew)(Vec skew) = nullptr;
  Vec (*shape_from_lcv)(Vec lcv) = nullptr;
  Vec (*shape_from_cv)(Vec cv) = nullptr;
  void (*shape_from_mean)(Vec mean, Vec* shape) = nullptr;

  // The log-likelihood to second order in (loc, ln scale, shapes).
  void (*likelihood)(const Sample&, const Vec* point, Expansion& out) = nullptr;
  // The same in single precision, if that is quicker.
  void (*rough_likelihood)(const Sample&, const Vec* point, Expansion& out) = nullptr;
  // Its value alone, in single precision, for one series at a point in each lane.
  Vec (*rough_values)(std::span<const double> values, Vec loc, Vec scale,
                      const Vec* shape) = nullptr;
  Variable ranges[2] = {};  // of the shapes, through the link, in a search for its maximum
  Scan scan = {};
  // A faster way to that maximum, when nothing is held or censored. It may change the sample.
  Summit (*direct_maximum)(Sample&) = nullptr;
  // The maximum-entropy equations, where they differ from those of the likelihood. The result is
  // (loc, scale, shape), and the sample may be changed.
  void (*entropy_solution)(Sample&, Vec* parameters) = nullptr;
};

const Family& find_family(std::string_view name);

// The last shape from its search variable, with the derivatives of that map; and the reverse.
Derivatives from_link(Link link, Vec variable);
Vec to_link(Link link, Vec shape);

}  // namespace hc::HC_LEVEL
