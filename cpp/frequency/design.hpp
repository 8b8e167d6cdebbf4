// The likelihood of values whose parameters change with covariates.
#pragma once

#include "batch/driver.hpp"
#include "frequency/kernels.hpp"
#include "intervals/surface.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

// The variables are loc and ln scale at the origin of the covariates, the shape, and the slopes in
// the order of `Part`. The values are standardised, and each covariate is centred and scaled over
// the values that are present. A Gumbel is a GEV whose shape is held at 0, and a lognormal
// likewise.
class Design {
 public:
  static constexpr int kFirstSlope = kShape + 1;

  // Fails the series that cannot be fitted.
  Design(Tile& tile, const CovariateModel& model);

  const Family& family;
  const bool has_shape;
  const int size;
  Units units;
  Interval extent;    // of the values as given
  Vec loglik_offset;  // from the standardised log-likelihood to that of the data

  Problem problem() const;
  void operator()(const Vec* point, Expansion& out) const;
  void roughly(const Vec* point, Expansion& out) const;  // in single precision, if that is quicker
  Mask covers_sample(const Point& point) const;

  // A start at shape 0, where any trend can be found without leaving the support.
  Point unbent_start() const;

  int part_of(int slope) const { return covariates_[slope].part; }
  bool has_slope_of(int part) const { return slopes_of_[part] > 0; }
  Interval range_of(int slope) const { return covariates_[slope].range; }

  // Coefficients are loc and its slopes, ln scale and its slopes, any shape and its slopes, and
  // the slopes of ln factor.
  int coefficients() const { return size - !has_shape; }
  int variable_of(int coefficient) const;

  // From the variables to coefficients of the covariates as given, still in the order of the
  // variables, and less the constants that `units` add.
  void to_coefficients(Vec* point) const;
  // The same for a small change from that point, with this for the unit of the data.
  void to_changes(Vec unit, const Vec* point, Vec* change) const;

  // From coefficients to the variables, once the origin is put at these covariates.
  Point with_origin(const Vec* at, const Vec* coefficients);
  Point with_origin_at_centre(const Vec* coefficients);

  // The weights of the variables in the shape, at each corner of the range of its covariates.
  std::vector<Point> extreme_shapes() const;

  // A value z has 1 + bend z > 0. A skew is twice the bend.
  Vec bend(Vec shape) const { return family.bent_from ? shape : 0.5 * shape; }

  // The standardised distribution where each covariate has this value, as given.
  Parameters at(const Point& point, const Vec* covariates) const;

  // Between the units of the data and those of the standardised values, or of their logarithms.
  Vec standardised(Vec x) const;
  Vec restored(Vec z) const;

  // Of the values; in a point process, of those over the threshold.
  Vec count() const { return count_; }

 private:
  struct Covariate {
    const double* values;
    int part;
    Vec centre, spread, origin;
    Interval range;
  };
  struct Local {
    Vec loc, log_scale, shape, factor;  // the first two include the factor
  };

  template <class Term>
  Vec mean(Term term) const {
    return all_.row_sums<1>([&](Index i, Vec, Vec* out) {
      out[0] = select(all_.row(i) < kInf, term(i), 0.0);
    })[0] / all_.n;
  }
  Vec value(Index row) const { return all_.row(row); }
  Vec column(int slope, Index row) const {
    return Vec::load(covariates_[slope].values + row * kLanes) - covariates_[slope].origin;
  }
  template <class Column>
  Local local(const Vec* point, Column column_of) const {
    Vec linear[kParts] = {point[kLoc], point[kScale], point[kShape], 0.0};
    for (int k = kFirstSlope; k < size; ++k) linear[part_of(k)] += point[k] * column_of(k);
    const Vec factor = has_slope_of(kFactor) ? exp(linear[kFactor]) : 1.0;
    return {linear[kLoc] * factor, linear[kScale] + linear[kFactor], linear[kShape], factor};
  }

  void screen(Tile& tile, const CovariateModel& model);
  void add_covariate(int slope, double* values);
  Vec unscale(Vec unit, Vec* values) const;

  // For a GEV or GPD with slopes of loc and ln scale alone, which is the usual case.
  bool is_plain() const;
  template <class Real, class Density, int OfLoc, int OfScale>
  void expand(const Vec* point, Expansion& out) const;
  template <class Real>
  void expand_in(const Vec* point, Expansion& out) const;

  // For every other model.
  void expand_any(const Vec* point, Expansion& out) const;
  Jet<3> of_value(Vec x, const Local& own) const;
  Jet<3> of_process(Vec x, const Local& own) const;

  const bool fixed_loc_, is_process_;
  int slopes_of_[kParts];
  Sample all_;  // every row counts here, and gaps are masked by hand
  bool has_gaps_;
  Vec count_, threshold_ = -kInf, years_a_value_ = 0.0;
  Covariate covariates_[kMostVariables];
};

}  // namespace hc::HC_LEVEL
