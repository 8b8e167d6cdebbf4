// The log-likelihood of a design, with its derivatives.
#include "families/gev.hpp"
#include "families/gpd.hpp"
#include "frequency/design.hpp"

namespace hc::HC_LEVEL {

// Numbers of slopes that are known here, and not both 0, keep the sums in registers.
template <class Real, class Density, int OfLoc, int OfScale>
void Design::expand(const Vec* point, Expansion& out) const {
  constexpr bool kKnown = OfLoc + OfScale > 0;
  constexpr int kMost = kFirstSlope + (kKnown ? OfLoc + OfScale : kMostCovariates);
  const int used = kKnown ? kMost : size,
            first_of_scale = kFirstSlope + (kKnown ? OfLoc : slopes_of_[kLoc]);
  const Density density(point + kShape);
  const bool scale_moves = first_of_scale < used;
  const Real usual_rate(inlined::exp(-point[kScale]));
  Real at[kMost], origins[kMost];
  for (int k = 0; k < used; ++k) at[k] = Real(point[k]);
  for (int k = kFirstSlope; k < used; ++k) origins[k] = Real(covariates_[k].origin);
  const auto column_at = [&](int k, Index row) HC_HOT {
    return row_in<Real>(all_, covariates_[k].values, row) - origins[k];
  };
  struct Reduced {
    Real log_scale, rate;
    Stretch<Real> stretch;
  };
  const auto reduce = [&](Index row) HC_HOT {
    Real loc = at[kLoc], log_scale = at[kScale];
    for (int k = kFirstSlope; k < used; ++k) {
      if (k < first_of_scale) {
        loc = fma(at[k], column_at(k, row), loc);
      } else {
        log_scale = fma(at[k], column_at(k, row), log_scale);
      }
    }
    const Real rate = scale_moves ? inlined::exp(-log_scale) : usual_rate;
    const Real z = (row_in<Real>(all_, all_.data, row) - loc) * rate;
    return Reduced{log_scale, rate, density.first_stage(z)};
  };
  const auto terms = [&](Index row, const Reduced& own, const auto& parent, Real* term) HC_HOT {
    const Real rate = own.rate, z = own.stretch.z;
    const auto g = density(own.stretch, parent);
    const Real g_z = g.gradient[0], tilted = fma(z, g.hessian[0], g_z);
    Real *gradient = term + 1, *hessian = gradient + used;
    term[0] = g.value - own.log_scale;
    gradient[kLoc] = -rate * g_z, gradient[kScale] = -fma(z, g_z, 1.0),
    gradient[kShape] = g.gradient[1];
    hessian[0] = rate * rate * g.hessian[0], hessian[1] = rate * tilted, hessian[2] = z * tilted;
    hessian[3] = -rate * g.hessian[1], hessian[4] = -z * g.hessian[1], hessian[5] = g.hessian[2];
    // A slope's row is that of the variable which it moves, times its covariate.
    for (int k = kFirstSlope; k < used; ++k) {
      const Real covariate = column_at(k, row);
      const bool of_loc = k < first_of_scale;
      gradient[k] = covariate * (of_loc ? gradient[kLoc] : gradient[kScale]);
      for (int j = 0; j <= k; ++j) {
        hessian[packed(k, j)] =
            covariate * (of_loc ? hessian[packed_pair(kLoc, j)] : hessian[packed_pair(kScale, j)]);
      }
    }
    if (has_gaps_) {
      const auto present = row_in<Real>(all_, all_.data, row) < kInf;
      for (int k = 0; k < 1 + used + packed(used, 0); ++k) term[k] = select(present, term[k], 0.0);
    }
  };
  const auto sums = staged_sums<Real, 1 + kMost + packed(kMost, 0)>(
      all_, reduce, [&](const Reduced& own) HC_HOT { return density.second_stage(own.stretch); },
      terms, 1 + used + packed(used, 0));
  out.value = sums[0];
  std::copy_n(sums.begin() + 1, used, out.gradient);
  std::copy_n(sums.begin() + 1 + used, packed(used, 0), out.hessian);
}

template <class Real>
void Design::expand_in(const Vec* point, Expansion& out) const {
  using Gev = warp::Density<Real, gumbel::log_density_derivatives>;
  using Gpd = warp::Density<Real, exponential::log_density_derivatives>;
  const int of_loc = slopes_of_[kLoc], of_scale = slopes_of_[kScale];
  if (fixed_loc_) return expand<Real, Gpd, 0, 0>(point, out);
  if (of_loc == 1 && of_scale == 0) return expand<Real, Gev, 1, 0>(point, out);
  if (of_loc == 1 && of_scale == 1) return expand<Real, Gev, 1, 1>(point, out);
  expand<Real, Gev, 0, 0>(point, out);
}

// In (loc, ln scale, shape). Each lane is a sample of one value, and has a shape of its own.
Jet<3> Design::of_value(Vec x, const Local& own) const {
  Lanes row = x;
  const Sample alone{.data = row.values,
                     .rows = 1,
                     .full_rows = 1,
                     .along = false,
                     .in_order = false,
                     .sorted = false,
                     .n = 1.0,
                     .min = x,
                     .max = x,
                     .outcome = {}};
  const Vec point[] = {own.loc, own.log_scale, own.shape};
  Expansion found;
  family.likelihood(alone, point, found);
  Jet<3> term;
  term.value = found.value;
  std::copy_n(found.gradient, 3, term.gradient);
  std::copy_n(found.hessian, term.kPairs, term.hessian);
  return term;
}

// With y the GEV's reduced variable, values pass x at the yearly rate e^-y. Each time step loses
// its share of that rate at the threshold, and an exceedance gains the log of the rate's slope.
Jet<3> Design::of_process(Vec x, const Local& own) const {
  const warp::Unbend<Vec> unbend(own.shape);
  const Vec rate = exp(-own.log_scale);
  Jet<3> term{0.0, {0.0, 0.0, 0.0}, {0.0, 0.0, 0.0, 0.0, 0.0, 0.0}};
  const auto take_off = [&](Mask lanes, Vec z, const Jet<2>& g) {  // as in `likelihood_sum`
    const Vec tilted = fma(z, g.hessian[0], g.gradient[0]);
    const Jet<3> part{g.value,
                      {-rate * g.gradient[0], -z * g.gradient[0], g.gradient[1]},
                      {rate * rate * g.hessian[0], rate * tilted, z * tilted, -rate * g.hessian[1],
                       -z * g.hessian[1], g.hessian[2]}};
    term.value -= select(lanes, part.value, 0.0);
    for (int i = 0; i < 3; ++i) term.gradient[i] -= select(lanes, part.gradient[i], 0.0);
    for (int i = 0; i < term.kPairs; ++i) term.hessian[i] -= select(lanes, part.hessian[i], 0.0);
  };
  const Vec at_threshold = (threshold_ - own.loc) * rate;
  const Jet<2> y = unbend(at_threshold).y;
  const Vec expected = years_a_value_ * exp(-y.value);
  const Mask out_of_reach = (own.shape < 0.0) & (own.shape * at_threshold <= -1.0);
  take_off(!out_of_reach, at_threshold, chain<2, Vec>({expected, -expected, expected}, y));

  const Mask exceeds = (x > threshold_) & (x < kInf);
  if (!any(exceeds)) return term;
  const Vec z = (x - own.loc) * rate;
  const auto bent = unbend(z);
  take_off(exceeds, z, bent.y);
  take_off(exceeds, z, bent.log_stretch);
  term.value -= select(exceeds, own.log_scale, 0.0);
  term.gradient[kScale] -= select(exceeds, 1.0, 0.0);
  return term;
}

void Design::expand_any(const Vec* point, Expansion& out) const {
  constexpr int kMost = kFirstSlope + kMostCovariates;
  const Variable& range = family.ranges[0];
  const int count = 1 + size + packed(size, 0);
  const auto terms = [&](Index row, Vec, Vec* term) {
    const Local own = local(point, [&](int k) { return column(k, row); });
    const Jet<3> g = is_process_ ? of_process(value(row), own) : of_value(value(row), own);

    // First in the four linear parts. ln factor moves ln scale, and moves loc in proportion.
    const Vec f = own.factor, loc = own.loc, *h = g.hessian;
    const Vec with_loc = fma(loc, h[0], h[1]) + g.gradient[kLoc], with_scale = fma(loc, h[1], h[2]);
    const Vec first[kParts] = {f * g.gradient[kLoc], g.gradient[kScale], g.gradient[kShape],
                               fma(loc, g.gradient[kLoc], g.gradient[kScale])};
    const Vec second[packed(kParts, 0)] = {f * f * h[0],
                                           f * h[1],
                                           h[2],
                                           f * h[3],
                                           h[4],
                                           h[5],
                                           f * with_loc,
                                           with_scale,
                                           fma(loc, h[3], h[4]),
                                           fma(loc, with_loc, with_scale)};

    // A slope's row is that of the part which it moves, times its covariate.
    Vec *gradient = term + 1, *hessian = gradient + size, covariate[kMost];
    int part[kMost];
    for (int k = 0; k < size; ++k) {
      covariate[k] = k < kFirstSlope ? 1.0 : column(k, row);
      part[k] = k < kFirstSlope ? k : part_of(k);
      gradient[k] = covariate[k] * first[part[k]];
      for (int j = 0; j <= k; ++j)
        hessian[packed(k, j)] = covariate[k] * covariate[j] * second[packed_pair(part[k], part[j])];
    }
    term[0] = select((own.shape > range.low) & (own.shape < range.high), g.value, kNaN);
    if (has_gaps_) {
      for (int k = 0; k < count; ++k) term[k] = select(value(row) < kInf, term[k], 0.0);
    }
  };
  const auto sums = all_.row_sums<1 + kMost + packed(kMost, 0)>(terms, count);
  out.value = sums[0];
  std::copy_n(sums.begin() + 1, size, out.gradient);
  std::copy_n(sums.begin() + 1 + size, packed(size, 0), out.hessian);
}

bool Design::is_plain() const {
  return (fixed_loc_ || family.name == "gev") && !is_process_ && !has_slope_of(kShape) &&
         !has_slope_of(kFactor);
}

void Design::operator()(const Vec* point, Expansion& out) const {
  is_plain() ? expand_in<Vec>(point, out) : expand_any(point, out);
}

void Design::roughly(const Vec* point, Expansion& out) const {
  is_plain() ? expand_in<Rough>(point, out) : expand_any(point, out);
}

}  // namespace hc::HC_LEVEL
