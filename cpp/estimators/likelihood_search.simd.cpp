// Newton's method from L-moments, backed by a scan of the profile likelihood.
#include <algorithm>

#include "estimators/likelihood.hpp"
#include "estimators/matching.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// Holds the last shape at each value of the grid in turn, outwards from the middle, and climbs from
// wherever the profile turns from rising to falling. Returns the lanes that have such a turn.
Mask scan_shapes(const Task& task, const Sample& sample, const Problem& problem, const Vec* start,
                 Mask lanes, Summit& best) {
  const int shape = problem.size - 1;
  Problem profile = problem;
  profile.variables[shape].free = false;
  Task on_grid = task;
  on_grid.held.slots |= 1u << shape;
  const auto grid = task.family.scan.grid;
  const int size = static_cast<int>(grid.size());
  const int middle =
      static_cast<int>(std::lower_bound(grid.begin(), grid.end(), 0.0) - grid.begin());
  const auto hold = [&](const Vec* from, int place, Mask wanted) {
    Vec point[kMostVariables];
    std::copy_n(from, problem.size, point);
    point[shape] = grid[place];
    move_inside(on_grid, sample, point);
    return maximise(profile, point, wanted);
  };

  Mask turns(false);
  const Summit centre = hold(start, middle, lanes);
  for (const int way : {-1, 1}) {
    Summit last = centre;
    for (int place = middle + way; place >= 0 && place < size; place += way) {
      const Summit next = hold(last.point, place, last.found);
      const Mask turn = next.found & (way * last.at.gradient[shape] >= 0.0) &
                        (way * next.at.gradient[shape] <= 0.0);
      if (any(turn)) {
        adopt(last, next, next.at.value > last.at.value, problem.size);
        const Summit peak = maximise(problem, last.point, turn);
        adopt(best, peak, peak.found & ((peak.at.value > best.at.value + 1e-9) | !best.found),
              problem.size);
        turns |= turn;
      }
      if (!any(next.found)) break;
      last = next;
    }
  }
  return turns;
}

}  // namespace

void move_inside(const Task& task, const Sample& sample, Vec* point) {
  const Family& family = task.family;
  if (family.discrete) return;
  const Held& held = task.held;
  // Widen the scale; failing that, move loc; failing that, shrink the shape. The support of a
  // family with a link does not depend on its shape.
  for (int halvings = 0; halvings < 40; ++halvings) {
    const Interval z = family.support(point + kShape);
    const Vec below = sample.min - point[kLoc], above = sample.max - point[kLoc];
    if (!held.has(kScale)) {
      const Vec reach = max(select(z.low < 0.0, below / z.low, 0.0), above / z.high);
      point[kScale] = select(reach > 0.0, max(point[kScale], log(1.05 * reach)), point[kScale]);
    }
    const Vec scale = exp(point[kScale]);
    const Mask low = below <= scale * z.low, high = above >= scale * z.high;
    if (!held.has(kLoc)) {
      point[kLoc] = select(low, sample.min - scale * (z.low + 0.02),
                           select(high, sample.max - scale * (z.high - 0.02), point[kLoc]));
      return;
    }
    const Mask stuck = high | (low & (z.low < 0.0));
    if (!task.shape_is_free() || family.link != Link::kIdentity || !any(stuck)) return;
    point[kShape] = select(stuck, 0.5 * point[kShape], point[kShape]);
  }
}

Summit search_likelihood(const Likelihood& likelihood, Sample& sample) {
  const Task& task = likelihood.task;
  const Scan& scan = task.family.scan;
  const Problem problem = likelihood.problem();
  Outcome& outcome = sample.outcome;
  Vec start[kMostVariables];
  likelihood.point_of(rough_fit(task, sample), start);
  if (task.options.prior && task.shape_is_free()) start[kShape] = clamp(start[kShape], -0.3, 0.3);
  for (int i = kShape; i < problem.size && !task.held.has(kLoc); ++i) {
    // A held shape may make the density infinite at a bound, which loc can then move onto a value.
    const Variable& range = problem.variables[i];
    outcome.fail((start[i] <= range.low) | (start[i] >= range.high), Status::kNoSolution);
  }
  move_inside(task, sample, start);
  Summit best = maximise(problem, start, outcome.ok());
  outcome.require(isfinite(best.at.value), Status::kOutOfSupport);

  const Variable& scanned = problem.variables[problem.size - 1];
  if (!scan.grid.empty() && scanned.free && scanned.low > -kInf) {
    const Mask doubtful = outcome.ok() & ((sample.n < scan.always_below) | !best.found);
    const Mask turns =
        any(doubtful) ? scan_shapes(task, sample, problem, start, doubtful, best) : doubtful;
    outcome.require(best.found | turns, Status::kNoSolution);
  } else {
    outcome.fail(best.escaped, Status::kNoSolution);
  }
  if (scan.edge_value && task.options.held.empty() && !likelihood.censored && !task.options.prior) {
    outcome.fail(best.found & (scan.edge_value(sample) > best.at.value), Status::kNoSolution);
  }
  return best;
}

}  // namespace hc::HC_LEVEL
