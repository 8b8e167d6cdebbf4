// Profile limits of a plain fit.
#include <algorithm>

#include "estimators/inputs.hpp"
#include "families/distribution.hpp"
#include "intervals/region.hpp"

namespace hc::HC_LEVEL {
namespace {

// The length that sets the Bartlett factor. A value with an open end tells too little to count.
Vec telling_length(const Prepared& prepared, const Sample& sample) {
  if (!prepared.censored) return sample.n;
  const CensoredSample& censored = *prepared.censored;
  const Vec closed = censored.low.row_sums<1>([&](Index i, Vec, Vec* term) {
    const Mask has_ends = isfinite(censored.low.row(i) - Vec::load(censored.high + i * kLanes));
    term[0] = select(has_ends, Vec::load(censored.repeats + i * kLanes), 0.0);
  })[0];
  return max(censored.exact.n + closed, min(sample.n, 10.0));
}

}  // namespace

void profile_interval(const Batch& batch, const Fitted& fitted, const Targets& targets,
                      const Profiling& profiling, const Table& table) {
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

    const auto covers_sample = [&](const Point& point) {
      // A censored value's stand-in need not lie inside; the likelihood is then the only judge.
      if (family.discrete || censored) return Mask(true);
      const Parameters p = parameters_at(family, point.data());
      const Interval z = family.support(p.shape);
      return (tile.min - p.loc >= p.scale * z.low) & (tile.max - p.loc <= p.scale * z.high);
    };
    const auto move_at_held_shape = [&](Point& point) {
      Task held = prepared.task;
      held.held.slots |= 1u << (kShape + family.shapes - 1);
      move_inside(held, tile, point.data());
    };
    const Surface surface{family, likelihood.problem(), covers_sample, move_at_held_shape};

    Parameters standard = read_parameters(tile, model, fitted.parameters);
    standard.loc = (standard.loc - prepared.units.origin) / prepared.units.scale;
    standard.scale /= prepared.units.scale;
    Point start;
    likelihood.point_of(standard, start.data());
    const Region region(surface, start, tile.outcome.ok(),
                        profiling.with_rate ? std::optional(tile.n) : std::nullopt);
    const Vec length = telling_length(prepared, tile);

    Mask at_end(false);
    for (const int upper : {0, 1}) {
      const double side = 2 * upper - 1;
      const auto goal = [&](int k) {
        return root_at_limit(tile, targets, profiling, k, length, side);
      };
      for (int k = 0; k < count && targets.parameter < 0; ++k) {
        const Chance chance{tile.read(targets.probabilities[k]), targets.upper};
        const Distribution units{family, {prepared.units.origin, prepared.units.scale}};
        tile.write(table, upper * count + k,
                   units.value_at(region.level_limit(chance, goal(k), side)));
      }
      if (targets.parameter < 0) continue;
      const int slot = model.slots[targets.parameter];
      const Variable& range = surface.problem.variables[slot];
      Point point;
      std::copy_n(region.top().point, surface.problem.size, point.begin());
      point[slot] = region.variable_limit(slot, goal(0), side);
      at_end |= (point[slot] <= range.low) | (point[slot] >= range.high);
      Parameters limit = parameters_at(family, point.data());
      prepared.restore(limit);
      tile.write(table, upper, limit[slot]);
    }
    tile.write(table, 2 * count, select(at_end, 1.0, 0.0));
  });
}

}  // namespace hc::HC_LEVEL
