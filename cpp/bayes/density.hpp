// The posterior density of one series, with a point in each lane.
//
// The prior is flat in loc and ln scale. In those variables the posterior has a funnel, and a cliff
// wherever a bound meets an observation. So the variables here are instead where the two ends of
// the record lie on the family's reduced scale, which has no bound. Every point then covers the
// record, and the density has a smooth peak even if the likelihood has no maximum.
#pragma once

#include "batch/driver.hpp"
#include "bayes/kernels.hpp"
#include "estimators/preparation.hpp"
#include "math/dense.hpp"

namespace hc::HC_LEVEL {

inline constexpr int kMostUnknowns = 3;

class PosteriorDensity {
 public:
  // Fails the series if it cannot have a posterior.
  PosteriorDensity(Tile& tile, const PosteriorModel& model);

  const Family& family;
  int size = 0;  // of a point; the shape's variable, if it is free, comes last
  bool has_free_shape = false;
  Interval extent, measured;  // as in FitTables
  double count = 0;           // of the values, censored ones included
  double heaped_share = 0;    // of them, that equal the commonest

  // Up to a constant, and -infinity where it is 0.
  Vec log_density(const Vec* point) const;

  // Its two parts, which may be NaN for that. The first also sets the parameters, and has the
  // Jacobian. `roughly` allows single precision.
  Vec log_prior(const Vec* point, Parameters& parameters) const;
  Vec log_likelihood(const Parameters& parameters, bool roughly) const;

  // A point to climb from, with the shape's variable moved from its prior's middle by this much.
  Numbers start(double shift) const;

  // From the parameters that `log_prior` sets to those in the units of the data.
  void restore(Parameters& parameters) const;

  // Whether the values huddle at one end, as those of dry years do, and could hold a bound there.
  bool has_crowded_end() const;
  bool has_bounded_shape() const { return prior_.high < kInf; }

  // Where a shape lies in its prior's range, from 0 to 1; NaN if the range has no end.
  double place_in_range(double shape) const;

 private:
  struct Censored {
    double low, high, repeats;
  };
  struct Prior {
    double low, high, a, b, power, mean, std;
  };

  void gather(Tile& tile, const Prepared& prepared);
  bool collapses_on_heap() const;
  Vec set_shape(Vec variable, Parameters& parameters) const;
  Vec set_loc_and_scale(const Vec* point, Parameters& parameters) const;
  Vec set_scale(Vec variable, Parameters& parameters) const;
  Vec bend(const Parameters& parameters) const;
  Vec reduced(Vec z, const Parameters& parameters) const;
  Vec of_exact_values(const Parameters& parameters, bool roughly) const;
  Vec of_censored_values(const Parameters& parameters) const;

  Held held_;
  Prior prior_;
  Units units_;
  std::vector<double> exact_;  // ascending
  std::vector<Censored> censored_;
  mutable std::vector<double> spread_rows_;  // each exact value across a whole row
  // The support must reach below the first of these, and above the second.
  double low_end_ = kInf, high_end_ = -kInf;
};

}  // namespace hc::HC_LEVEL
