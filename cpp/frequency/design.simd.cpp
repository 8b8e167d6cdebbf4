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

template <class Density>
void Design::expand(const Vec* point, Expansion& out) const {
  constexpr int kMost = kFirstSlope + kMostCovariates;
  const Density density(point + kShape);
  int part[kMost] = {kLoc, kScale, kShape};
  for (int k = kFirstSlope; k < size; ++k) part[k] = part_of(k);
  const auto sums = all_.row_sums<1 + kMost + packed(kMost, 0)>(
      [&](Index row, Vec, Vec* term) {
        Vec columns[kMost], linear[2] = {point[kLoc], point[kScale]};
        std::fill_n(columns, kFirstSlope, Vec(1.0));
        for (int k = kFirstSlope; k < size; ++k) {
          columns[k] = column(k, row);
          linear[part[k]] = fma(point[k], columns[k], linear[part[k]]);
        }
        const Vec x = value(row), rate = inlined::exp(-linear[kScale]),
                  z = (x - linear[kLoc]) * rate;
        const Jet<2> g = density(z);
        const Vec g_z = g.gradient[0], tilted = fma(z, g.hessian[0], g_z);
        const Vec first[] = {-rate * g_z, -fma(z, g_z, 1.0), g.gradient[1]};
        const Vec second[] = {rate * rate * g.hessian[0], rate * tilted,     z * tilted,
                              -rate * g.hessian[1],       -z * g.hessian[1], g.hessian[2]};
        const Mask present = x < kInf;
        term[0] = select(present, g.value - linear[kScale], 0.0);
        for (int k = 0; k < size; ++k) {
          term[1 + k] = select(present, first[part[k]] * columns[k], 0.0);
          for (int j = 0; j <= k; ++j) {
            term[1 + size + packed(k, j)] = select(
                present, second[packed_pair(part[k], part[j])] * columns[k] * columns[j], 0.0);
          }
        }
      },
      1 + size + packed(size, 0));
  out.value = sums[0];
  std::copy_n(sums.begin() + 1, size, out.gradient);
  std::copy_n(sums.begin() + 1 + size, packed(size, 0), out.hessian);
}

void Design::operator()(const Vec* point, Expansion& out) const {
  fixed_loc_ ? expand<warp::Density<exponential::log_density_derivatives>>(point, out)
             : expand<warp::Density<gumbel::log_density_derivatives>>(point, out);
}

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
