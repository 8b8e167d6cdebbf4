#include "frequency/design.hpp"

#include "families/gev.hpp"
#include "families/gpd.hpp"

namespace hc::HC_LEVEL {

Design::Design(Tile& tile, const CovariateModel& model)
    : family(find_family(model.fixed_loc ? "gpd" : "gev")),
      has_shape(model.family != "gumbel"),
      size(kFirstSlope + int(model.of_loc.size() + model.of_log_scale.size())),
      extent{tile.min, tile.max},
      fixed_loc_(model.fixed_loc),
      first_of_scale_(kFirstSlope + int(model.of_loc.size())) {
  tile.require_count(coefficients() + 1 - fixed_loc_);
  if (fixed_loc_) tile.outcome.require(tile.min >= 0.0, Status::kOutOfSupport);
  tile.require_spread();
  units = tile.standardise(!fixed_loc_);
  all_ = tile;
  has_gaps_ = any(tile.outcome.ok() & (tile.n < double(tile.places())));
  double* room = tile.scratch->values((size - kFirstSlope) * tile.rows + 1);
  for (int k = kFirstSlope; k < size; ++k, room += tile.rows * kLanes) {
    tile.read(k < first_of_scale_ ? model.of_loc[k - kFirstSlope]
                                  : model.of_log_scale[k - first_of_scale_],
              room);
    add_covariate(k, room);
    tile.outcome.require(isfinite(covariates_[k].spread), Status::kNoSolution);
  }
}

void Design::add_covariate(int slope, double* values) {
  Covariate& own = covariates_[slope];
  own.values = values, own.origin = 0.0, own.range = {kInf, -kInf};
  own.centre = mean([&](Index i) { return column(slope, i); });
  own.spread = mean([&](Index i) { return abs(column(slope, i) - own.centre); });
  own.spread = select(own.spread > 1e-14 * abs(own.centre), own.spread, kNaN);
  for (Index i = 0; i < all_.rows; ++i) {
    const Vec given = column(slope, i);
    own.range.low = min(own.range.low, select(value(i) < kInf, given, kInf));
    own.range.high = max(own.range.high, select(value(i) < kInf, given, -kInf));
    ((given - own.centre) / own.spread).store(values + i * kLanes);
  }
  if (all_.along) own.range = {lane_min(own.range.low), lane_max(own.range.high)};
}

Problem Design::problem() const {
  Problem result{.size = size,
                 .variables = {{.free = !fixed_loc_}},
                 .function = *this,
                 .noise = 1e-13 * all_.n * sqrt(all_.n)};
  result.variables[kScale] = {.longest_step = 1.0, .low = -40.0, .high = 40.0};
  for (int k = first_of_scale_; k < size; ++k) result.variables[k] = result.variables[kScale];
  result.variables[kShape] = family.ranges[0];
  result.variables[kShape].free = has_shape;
  return result;
}

// Numbers of slopes that are known here, and not both 0, keep the sums in registers.
template <class Real, class Density, int OfLoc, int OfScale>
void Design::expand(const Vec* point, Expansion& out) const {
  constexpr bool kKnown = OfLoc + OfScale > 0;
  constexpr int kMost = kFirstSlope + (kKnown ? OfLoc + OfScale : kMostCovariates);
  const int used = kKnown ? kMost : size,
            first_of_scale = kKnown ? kFirstSlope + OfLoc : first_of_scale_;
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
  const int of_loc = first_of_scale_ - kFirstSlope, of_scale = size - first_of_scale_;
  if (fixed_loc_) return expand<Real, Gpd, 0, 0>(point, out);
  if (of_loc == 1 && of_scale == 0) return expand<Real, Gev, 1, 0>(point, out);
  if (of_loc == 1 && of_scale == 1) return expand<Real, Gev, 1, 1>(point, out);
  expand<Real, Gev, 0, 0>(point, out);
}

void Design::operator()(const Vec* point, Expansion& out) const { expand_in<Vec>(point, out); }
void Design::roughly(const Vec* point, Expansion& out) const { expand_in<Rough>(point, out); }

Mask Design::covers_sample(const Point& point) const {
  const Vec outside = mean([&](Index row) {
    Vec linear[2] = {point[kLoc], point[kScale]};
    for (int k = kFirstSlope; k < size; ++k) linear[part_of(k)] += point[k] * column(k, row);
    const Vec z = (value(row) - linear[kLoc]) * exp(-linear[kScale]);
    return select(point[kShape] * z > -1.0, 0.0, 1.0);
  });
  return outside == 0.0;
}

int Design::variable_of(int coefficient) const {
  const int of_loc = first_of_scale_ - kFirstSlope;
  if (coefficient == 0) return kLoc;
  if (coefficient <= of_loc) return kFirstSlope + coefficient - 1;
  if (coefficient == of_loc + 1) return kScale;
  return coefficient + 1 < size ? coefficient + 1 : int{kShape};
}

void Design::to_coefficients(Vec unit, Vec* values) const {
  values[kLoc] *= unit;
  for (int k = kFirstSlope; k < size; ++k) {
    if (part_of(k) == kLoc) values[k] *= unit;
    values[k] /= covariates_[k].spread;
    values[part_of(k)] -= values[k] * covariates_[k].centre;
  }
}

Point Design::with_origin(const Vec* at, const Vec* given) {
  Point point;
  point[kShape] = 0.0;
  for (int c = 0; c < coefficients(); ++c) point[variable_of(c)] = given[c];
  for (int k = kFirstSlope; k < size; ++k) {
    Covariate& own = covariates_[k];
    own.origin = (at[k - kFirstSlope] - own.centre) / own.spread;
    point[part_of(k)] += point[k] * at[k - kFirstSlope];
    point[k] *= part_of(k) == kLoc ? own.spread / units.scale : own.spread;
  }
  point[kLoc] = (point[kLoc] - units.origin) / units.scale;
  point[kScale] -= log(units.scale);
  return point;
}

}  // namespace hc::HC_LEVEL
