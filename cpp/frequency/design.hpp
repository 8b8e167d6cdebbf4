// The likelihood of values whose loc and ln scale are linear in covariates.
#pragma once

#include "batch/driver.hpp"
#include "frequency/kernels.hpp"
#include "intervals/surface.hpp"

namespace hc::HC_LEVEL {

// The variables are loc and ln scale at the origin of the covariates, the shape, and the slopes:
// those of loc first. The values are standardised, and each covariate is centred and scaled over
// the values that are present. A Gumbel is a GEV whose shape is held at 0.
class Design {
 public:
  static constexpr int kFirstSlope = kShape + 1;

  // Fails the series that cannot be fitted.
  Design(Tile& tile, const CovariateModel& model);

  const Family& family;
  const bool has_shape;
  const int size;
  Units units;
  Interval extent;  // of the values as given

  Problem problem() const;
  void operator()(const Vec* point, Expansion& out) const;
  void roughly(const Vec* point, Expansion& out) const;  // in single precision
  Mask covers_sample(const Point& point) const;

  // The variable that a slope moves: kLoc or kScale.
  int part_of(int slope) const { return slope < first_of_scale_ ? kLoc : kScale; }
  Interval range_of(int slope) const { return covariates_[slope].range; }

  // Coefficients are loc and its slopes, ln scale and its slopes, and any shape.
  int coefficients() const { return size - !has_shape; }
  int variable_of(int coefficient) const;

  // From the variables to coefficients of the covariates as given, still in the order of the
  // variables, and less the constants that `units` add. The map is linear.
  void to_coefficients(Vec unit, Vec* values) const;

  // From coefficients to the variables, once the origin is put at these covariates.
  Point with_origin(const Vec* at, const Vec* coefficients);

  template <class Term>
  Vec mean(Term term) const {
    return all_.row_sums<1>([&](Index i, Vec, Vec* out) {
      out[0] = select(all_.row(i) < kInf, term(i), 0.0);
    })[0] / all_.n;
  }
  Vec count() const { return all_.n; }
  Vec value(Index row) const { return all_.row(row); }

 private:
  struct Covariate {
    const double* values;
    Vec centre, spread, origin;
    Interval range;
  };

  Vec column(int slope, Index row) const {
    return Vec::load(covariates_[slope].values + row * kLanes) - covariates_[slope].origin;
  }
  void add_covariate(int slope, double* values);
  template <class Real, class Density, int OfLoc, int OfScale>
  void expand(const Vec* point, Expansion& out) const;
  template <class Real>
  void expand_in(const Vec* point, Expansion& out) const;

  const bool fixed_loc_;
  const int first_of_scale_;
  Sample all_;  // every row counts here, and gaps are masked by hand
  bool has_gaps_;
  Covariate covariates_[kMostVariables];
};

}  // namespace hc::HC_LEVEL
