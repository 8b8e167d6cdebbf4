#include "estimators/inputs.hpp"
#include "families/distribution.hpp"
#include "families/shared.hpp"
#include "intervals/kernels.hpp"
#include "intervals/profile_path.hpp"
#include "math/special.hpp"

namespace hc::HC_LEVEL {
namespace {

// A fitted likelihood, and how far the root of its deviance may rise.
struct Region {
  const Likelihood& likelihood;
  const Sample& sample;
  const Problem& problem;
  const Summit& top;
  Vec goal;

  Vec limit(const Target& target, double side, Mask lanes) const {
    const Vec direct = ProfilePath(target, sample, problem, top).limit(goal, side, lanes);
    const int shape = problem.size - 1;
    const Mask lost = lanes & isnan(direct);
    if (!any(lost) || shape < kShape || shape == target.replaced || !problem.variables[shape].free)
      return direct;
    return select(lost, limit_by_slices(target, side, lost), direct);
  }

  // The limit within the slice of the region that has this value of the last shape, times `side`.
  Vec slice_limit(const Target& target, double side, Vec shape, Mask lanes) const {
    Problem slice = problem;
    slice.variables[slice.size - 1].free = false;
    Task held = likelihood.task;
    held.held.slots |= 1u << (slice.size - 1);
    Point start;
    std::copy_n(top.point, slice.size, start.begin());
    start[slice.size - 1] = shape;
    move_inside(held, sample, start.data());
    const Summit summit = maximise(slice, start.data(), lanes);
    const Vec rest = sqrt(goal * goal - 2.0 * (top.at.value - summit.at.value));
    const Vec value =
        side *
        ProfilePath(target, sample, slice, summit).limit(rest, side, summit.found & (rest > 0.0));
    return select(value == value, value, -kInf);
  }

  // Where the region reaches an end of the shape's range, the profile path breaks. But a limit is
  // also the extreme of the limits of the slices, each of which is a regular problem.
  Vec limit_by_slices(const Target& target, double side, Mask lanes) const {
    const int shape = problem.size - 1;
    const auto grid = likelihood.task.family.scan.grid;
    const Target of_shape{likelihood, problem.size, shape, {}};
    const ProfilePath path(of_shape, sample, problem, top);
    const auto end = [&](double way, double last) {
      const Vec found = path.limit(goal, way, lanes);
      return grid.empty() ? found : select(way * found < way * last, found, last);
    };
    const Vec low = end(-1, grid.empty() ? 0 : grid.front()),
              high = end(1, grid.empty() ? 0 : grid.back());
    Vec best = -kInf, where = low, step = (high - low) / 8;
    const auto attempt = [&](Vec at) {
      const Mask wanted = lanes & (at >= low) & (at <= high);
      const Vec value =
          select(wanted, slice_limit(target, side, clamp(at, low, high), wanted), -kInf);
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

  // Far in a tail the level moves with the scale, and holding it that way keeps the path straight.
  Vec level_limit(Tails p, double side) const {
    const Task& task = likelihood.task;
    const Mask in_tail = (task.family.starts_at_loc ? p.above : min(p.below, p.above)) <= 0.1;
    const Mask by_scale = Mask(!task.held.has(kScale)) & (Mask(task.held.has(kLoc)) | in_tail);
    Vec result = kNaN;
    for (const int replaced : {kLoc, kScale}) {
      const Mask lanes =
          top.found & (p.below == p.below) & (replaced == kScale ? by_scale : !by_scale);
      if (any(lanes))
        result = select(lanes, limit({likelihood, problem.size, replaced, p}, side, lanes), result);
    }
    return result;
  }
};

}  // namespace

void profile_interval(const Batch& batch, const Fitted& fitted, const Targets& targets,
                      double correction, const Table& table) {
  const Model model(fitted.options.model);
  const Family& family = model.family;
  const int count = targets.count();
  Needs needs = needs_of(family, fitted.options, fitted.inputs);
  needs.nanoseconds_per_value = 600.0 * count;
  for_each_tile(batch, needs, [&](Tile& tile) {
    const Task task(model, fitted.options,
                    [&](std::size_t k) { return tile.read(fitted.inputs.held[k]); });
    const Companions companions = read_companions(tile, fitted.inputs);
    if (companions.low) fill_censored(family, tile, companions);
    const Prepared prepared = prepare(task, tile, companions);
    const CensoredSample* censored = prepared.censored ? &*prepared.censored : nullptr;
    const Likelihood likelihood{prepared.task, censored ? censored->exact : tile, censored};
    const Problem problem = likelihood.problem();

    Parameters standard = read_parameters(tile, model, fitted.parameters);
    standard.loc = (standard.loc - prepared.units.origin) / prepared.units.scale;
    standard.scale /= prepared.units.scale;
    Vec start[kMostVariables];
    likelihood.point_of(standard, start);
    const Summit top = maximise(problem, start, tile.outcome.ok());
    const Vec goal =
        special::normal_quantile(0.5 * (1 - targets.level), true) * sqrt(1.0 + correction / tile.n);
    const Region region{likelihood, tile, problem, top, goal};

    for (const int upper : {0, 1}) {
      const double side = 2 * upper - 1;
      for (int k = 0; k < count && targets.parameter < 0; ++k) {
        const Tails p = tails_of(tile.read(targets.probabilities[k]), targets.upper);
        const Distribution units{family, {prepared.units.origin, prepared.units.scale}};
        tile.write(table, upper * count + k, units.value_at(region.level_limit(p, side)));
      }
      if (targets.parameter < 0) continue;
      const int slot = model.slots[targets.parameter];
      const Target target{likelihood, problem.size, slot, {}};
      Vec point[kMostVariables];
      std::copy_n(top.point, problem.size, point);
      point[slot] = region.limit(target, side, top.found);
      Parameters limit = likelihood.parameters_at(point);
      prepared.restore(limit);
      tile.write(table, upper, limit[slot]);
    }
  });
}

}  // namespace hc::HC_LEVEL
