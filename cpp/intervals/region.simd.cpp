#include "intervals/region.hpp"

#include <algorithm>

#include "families/shared.hpp"
#include "intervals/profile_path.hpp"
#include "math/special.hpp"

namespace hc::HC_LEVEL {

Vec root_at_limit(const Tile& tile, const Targets& targets, const Profiling& profiling, Index k,
                  Vec n, double side) {
  const Vec root = special::normal_quantile(0.5 * (1 - targets.level), true) *
                   sqrt(1.0 + profiling.bartlett / n);
  if (profiling.shifts.empty()) return root;
  // At a low level the shift could otherwise carry a limit past the estimate.
  return root + clamp(side * tile.read(profiling.shifts[k]) / sqrt(n), -0.75 * root, kInf);
}

Region::Region(const Surface& surface, Point start, Mask lanes, std::optional<Vec> peaks)
    : surface_(surface), of_values_(surface.problem.function), peaks_(peaks.value_or(0.0)) {
  Problem& problem = surface_.problem;
  if (peaks) {
    surface_.rate = problem.size++;
    problem.variables[surface_.rate] = {.longest_step = 0.5};
    problem.function = *this;
    start[surface_.rate] = 0.0;
  }
  top_ = maximise(problem, start.data(), lanes);
}

void Region::operator()(const Vec* point, Expansion& out) const {
  const int rate = surface_.rate;
  of_values_(point, out);
  const Vec excess = expm1(point[rate]);
  out.value += peaks_ * (point[rate] - excess);
  out.gradient[rate] = -peaks_ * excess;
  std::fill_n(out.hessian + packed(rate, 0), rate, Vec(0.0));
  out.hessian[packed(rate, rate)] = -peaks_ * (1.0 + excess);
}

Vec Region::variable_limit(int variable, Vec goal, double side) const {
  return limit({surface_, variable, {}}, goal, side, top_.found);
}

// Far in a tail the level moves with the scale, and holding it that way keeps the path straight.
Vec Region::level_limit(Chance chance, Vec goal, double side) const {
  const Variable* variables = surface_.problem.variables;
  const bool starts_at_loc = surface_.family.starts_at_loc;
  const Tails p = tails_of(chance.value, chance.upper);
  const Mask in_tail = (starts_at_loc ? p.above : min(p.below, p.above)) <= 0.1;
  const Mask by_scale = Mask(variables[kScale].free) & (Mask(!variables[kLoc].free) | in_tail);
  const Mask wanted = top_.found & (p.below == p.below);
  const Mask open = wanted & reaches_threshold(chance, goal, side);
  const bool has_floor = starts_at_loc && !variables[kLoc].free && side < 0;
  Vec result = select(open, has_floor ? top_.point[kLoc] : side * kInf, kNaN);
  for (const int replaced : {kLoc, kScale}) {
    const Mask lanes = wanted & !open & (replaced == kScale ? by_scale : !by_scale);
    if (any(lanes))
      result = select(lanes, limit({surface_, replaced, chance}, goal, side, lanes), result);
  }
  return result;
}

// Whether peaks may be so few that the period is shorter than the time between them.
Mask Region::reaches_threshold(Chance chance, Vec goal, double side) const {
  if (surface_.rate < 0 || chance.upper != (side < 0)) return Mask(false);
  return 2.0 * peaks_ * (chance.value - 1.0 - log(chance.value)) <= goal * goal;
}

Vec Region::limit(const Target& target, Vec goal, double side, Mask lanes) const {
  const Problem& problem = surface_.problem;
  const Vec direct = ProfilePath(target, problem, top_).limit(goal, side, lanes);
  const int shape = surface_.last_shape();
  const Mask lost = lanes & isnan(direct);
  if (!any(lost) || shape < kShape || shape == target.replaced || !problem.variables[shape].free)
    return direct;
  return select(lost, limit_by_slices(target, goal, side, lost), direct);
}

// The limit within the slice of the region that has this value of the last shape, times `side`.
Vec Region::slice_limit(const Target& target, Vec goal, double side, Vec shape, Mask lanes) const {
  Problem slice = surface_.problem;
  slice.variables[surface_.last_shape()].free = false;
  Point start;
  std::copy_n(top_.point, slice.size, start.begin());
  start[surface_.last_shape()] = shape;
  surface_.move_inside(start);
  const Summit summit = maximise(slice, start.data(), lanes);
  const Vec rest = sqrt(goal * goal - 2.0 * (top_.at.value - summit.at.value));
  const Vec value =
      side * ProfilePath(target, slice, summit).limit(rest, side, summit.found & (rest > 0.0));
  return select(value == value, value, -kInf);
}

// Where the region reaches an end of the shape's range, the profile path breaks. But a limit is
// also the extreme of the limits of the slices, each of which is a regular problem.
Vec Region::limit_by_slices(const Target& target, Vec goal, double side, Mask lanes) const {
  const auto grid = surface_.family.scan.grid;
  const Target of_shape{surface_, surface_.last_shape(), {}};
  const auto end = [&](double way, double last) {
    const Vec found = ProfilePath(of_shape, surface_.problem, top_).limit(goal, way, lanes);
    return grid.empty() ? found : select(way * found < way * last, found, last);
  };
  const Vec low = end(-1, grid.empty() ? 0 : grid.front()),
            high = end(1, grid.empty() ? 0 : grid.back());
  Vec best = -kInf, where = low, step = (high - low) / 8;
  const auto attempt = [&](Vec at) {
    const Mask wanted = lanes & (at >= low) & (at <= high);
    const Vec value =
        select(wanted, slice_limit(target, goal, side, clamp(at, low, high), wanted), -kInf);
    where = select(value > best, at, where);
    best = max(best, value);
  };
  for (int i = 0; i <= 8; ++i) attempt(i < 8 ? low + i * step : high);
  for (int i = 0; i < 5; ++i) {
    const Vec centre = where;
    step *= 0.5;
    attempt(centre - step);
    attempt(centre + step);
  }
  return select(best > -kInf, side * best, kNaN);
}

}  // namespace hc::HC_LEVEL
