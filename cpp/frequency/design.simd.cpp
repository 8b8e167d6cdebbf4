#include "frequency/design.hpp"

#include "families/gno.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr Family kLogGno = of_logarithms(gno::kFamily, "lognormal", 1.0);

const Family& shaped_family(const std::string& name) {
  return name == "lognormal" ? kLogGno : find_family(name == "gumbel" ? "gev" : name);
}

}  // namespace

Design::Design(Tile& tile, const CovariateModel& model)
    : family(shaped_family(model.family)),
      has_shape(find_family(model.family).shapes > 0),
      size(kFirstSlope + model.slopes()),
      extent{tile.min, tile.max},
      fixed_loc_(family.starts_at_loc),
      is_process_(model.process.has_value()) {
  for (int part = 0; part < kParts; ++part) slopes_of_[part] = int(model.of_part[part].size());
  screen(tile, model);
  const double base = family.log_of_base;
  if (base != 0) tile.transform([&](Vec x) { return log(clamp(x, 0.0, kInf)) / base; });
  units = tile.standardise(!fixed_loc_ && !has_slope_of(kFactor));
  all_ = tile;
  has_gaps_ = any(tile.outcome.ok() & (tile.n < double(tile.places())));
  threshold_ = standardised(threshold_);
  loglik_offset = -count_ * log(units.scale);
  if (base != 0) {
    const Vec mean_log = fma(units.scale, mean([&](Index i) { return value(i); }), units.origin);
    loglik_offset -= count_ * fma(base, mean_log, std::log(base));
  }

  double* room = tile.scratch->values((size - kFirstSlope) * tile.rows + 1);
  for (int part = 0, k = kFirstSlope; part < kParts; ++part) {
    for (const Source& source : model.of_part[part]) {
      tile.read(source, room);
      covariates_[k].part = part;
      add_covariate(k, room);
      tile.outcome.require(isfinite(covariates_[k++].spread), Status::kNoSolution);
      room += tile.rows * kLanes;
    }
  }
}

void Design::screen(Tile& tile, const CovariateModel& model) {
  count_ = tile.n;
  if (is_process_) {  // of the values under the threshold, only their number matters
    threshold_ = tile.read(model.process->threshold);
    years_a_value_ = 1.0 / tile.read(model.process->values_a_year);
    tile.transform([&](Vec x) { return max(x, threshold_); });
    all_ = tile;
    const Vec share = mean([&](Index i) { return select(value(i) > threshold_, 1.0, 0.0); });
    count_ = floor(fma(share, tile.n, 0.5));
  }
  tile.outcome.require(count_ >= coefficients() + 1 - fixed_loc_, Status::kTooFew);
  if (fixed_loc_) tile.outcome.require(tile.min >= 0.0, Status::kOutOfSupport);
  if (family.log_of_base != 0) tile.outcome.require(tile.min > 0.0, Status::kOutOfSupport);
  tile.require_spread();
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
  result.variables[kShape] = family.ranges[0];
  result.variables[kShape].free = has_shape;
  for (int k = kFirstSlope; k < size; ++k) {
    if (part_of(k) != kLoc) result.variables[k] = result.variables[kScale];
    if (part_of(k) == kShape) result.variables[k].longest_step = 0.2;
  }
  return result;
}

Point Design::unbent_start() const {
  Point start;
  start.fill(0.0);
  if (is_process_) {  // exponential excesses, at the rate that was counted
    const Vec scale = mean([&](Index i) { return value(i) - threshold_; }) * all_.n / count_;
    start[kLoc] = fma(scale, log(count_ / (all_.n * years_a_value_)), threshold_);
    start[kScale] = log(scale);
    return start;
  }
  if (!fixed_loc_) start[kLoc] = mean([&](Index i) { return value(i); });
  start[kScale] = log(mean([&](Index i) { return abs(value(i) - start[kLoc]); }));
  return start;
}

Mask Design::covers_sample(const Point& point) const {
  const Vec outside = mean([&](Index row) {
    const Local own = local(point.data(), [&](int k) { return column(k, row); });
    const Vec z = (value(row) - own.loc) * exp(-own.log_scale);
    const Mask unreached = (value(row) <= threshold_) & (own.shape < 0.0);
    return select((bend(own.shape) * z > -1.0) | unreached, 0.0, 1.0);
  });
  return outside == 0.0;
}

int Design::variable_of(int coefficient) const {
  int slope = kFirstSlope;
  for (int part = 0; part < kParts; slope += slopes_of_[part++]) {
    const bool has_constant = part < kShape || (part == kShape && has_shape);
    if (has_constant && coefficient-- == 0) return part;
    if (coefficient < slopes_of_[part]) break;
    coefficient -= slopes_of_[part];
  }
  return slope + coefficient;
}

// The linear part of the map to coefficients. Returns ln factor where its covariates are 0.
Vec Design::unscale(Vec unit, Vec* values) const {
  Vec log_factor = 0.0;
  values[kLoc] *= unit;
  for (int k = kFirstSlope; k < size; ++k) {
    if (part_of(k) == kLoc) values[k] *= unit;
    values[k] /= covariates_[k].spread;
    (part_of(k) == kFactor ? log_factor : values[part_of(k)]) -= values[k] * covariates_[k].centre;
  }
  values[kScale] += log_factor;
  return log_factor;
}

void Design::to_coefficients(Vec* point) const {
  const Vec factor = exp(unscale(units.scale, point));
  point[kLoc] *= factor;
  for (int k = 0; k < slopes_of_[kLoc]; ++k) point[kFirstSlope + k] *= factor;
}

void Design::to_changes(Vec unit, const Vec* point, Vec* change) const {
  const Vec moved = unscale(unit, change);
  if (!has_slope_of(kFactor)) return;
  Vec linear[kMostVariables];
  std::copy_n(point, size, linear);
  const Vec factor = exp(unscale(unit, linear));
  for (int k = 0; k < size; ++k) {
    if (k == kLoc || (k >= kFirstSlope && part_of(k) == kLoc))
      change[k] = factor * fma(linear[k], moved, change[k]);
  }
}

Point Design::with_origin(const Vec* at, const Vec* given) {
  Point point;
  point[kShape] = 0.0;
  for (int c = 0; c < coefficients(); ++c) point[variable_of(c)] = given[c];
  const Local there = local(point.data(), [&](int k) { return at[k - kFirstSlope]; });
  for (int k = kFirstSlope; k < size; ++k) {
    Covariate& own = covariates_[k];
    own.origin = (at[k - kFirstSlope] - own.centre) / own.spread;
    point[k] *= part_of(k) == kLoc ? there.factor * own.spread / units.scale : own.spread;
  }
  point[kLoc] = (there.loc - units.origin) / units.scale;
  point[kScale] = there.log_scale - log(units.scale);
  point[kShape] = there.shape;
  return point;
}

Point Design::with_origin_at_centre(const Vec* given) {
  Vec centres[kMostCovariates];
  for (int k = kFirstSlope; k < size; ++k) centres[k - kFirstSlope] = covariates_[k].centre;
  return with_origin(centres, given);
}

Parameters Design::at(const Point& point, const Vec* given) const {
  const Local own = local(point.data(), [&](int k) {
    const Covariate& covariate = covariates_[k];
    return (given[k - kFirstSlope] - covariate.centre) / covariate.spread - covariate.origin;
  });
  return {.loc = own.loc, .scale = exp(own.log_scale), .shape = {own.shape, 0.0, 0.0, 0.0}};
}

std::vector<Point> Design::extreme_shapes() const {
  std::vector<Point> corners(1);
  corners[0].fill(0.0);
  corners[0][kShape] = 1.0;
  for (int k = kFirstSlope; k < size; ++k) {
    if (part_of(k) != kShape) continue;
    const Covariate& own = covariates_[k];
    for (std::size_t i = 0, count = corners.size(); i < count; ++i) {
      corners.push_back(corners[i]);
      corners[i][k] = (own.range.low - own.centre) / own.spread - own.origin;
      corners.back()[k] = (own.range.high - own.centre) / own.spread - own.origin;
    }
  }
  return corners;
}

Vec Design::standardised(Vec x) const {
  if (family.log_of_base != 0) x = log(clamp(x, 0.0, kInf)) / family.log_of_base;
  return (x - units.origin) / units.scale;
}

Vec Design::restored(Vec z) const {
  const Vec x = fma(units.scale, z, units.origin);
  return family.log_of_base != 0 ? exp(x * family.log_of_base) : x;
}

}  // namespace hc::HC_LEVEL
