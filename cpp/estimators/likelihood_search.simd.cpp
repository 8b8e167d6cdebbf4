// Newton's method from L-moments, backed by a scan of the profile likelihood.
#include <algorithm>

#include "estimators/bound_scan.hpp"
#include "estimators/likelihood.hpp"
#include "estimators/matching.hpp"
#include "estimators/misfit.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// Holds one shape at each value of the grid in turn, outwards from the middle, and climbs from
// wherever the profile turns from rising to falling. Returns the lanes that have such a turn.
Mask scan_shapes(const Task& task, const Sample& sample, const Problem& problem, const Vec* start,
                 int shape, std::span<const double> grid, Mask lanes, Summit& best) {
  Problem profile = problem;
  profile.variables[shape].free = false;
  Task on_grid = task;
  on_grid.held.slots |= 1u << shape;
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
  Vec highest = -kInf;
  const Summit centre = hold(start, middle, lanes);
  for (const int way : {-1, 1}) {
    Summit last = centre;
    for (int place = middle + way; place >= 0 && place < size; place += way) {
      const Summit next = hold(last.point, place, last.found);
      highest = select(last.found & (next.at.value > highest), next.at.value, highest);
      if (place == 0 || place == size - 1) {
        const double reach = reach_beyond(problem.variables[shape], grid[place], way);
        const Vec at_end = next.at.value + reach * next.at.gradient[shape];
        highest = select(next.found & (at_end > highest), at_end, highest);
      }
      const Mask turn = next.found & (way * last.at.gradient[shape] >= 0.0) &
                        (way * next.at.gradient[shape] <= 0.0);
      if (any(turn)) {
        adopt(last, next, next.at.value > last.at.value, problem.size);
        keep_higher(best, maximise(problem, last.point, turn), turn, problem.size);
        turns |= turn;
      }
      if (!any(next.found)) break;
      last = next;
    }
  }
  best.rivalled |= highest > best.at.value + 1e-6;
  return turns;
}

// Whether the last shape is so uncertain that the likelihood could rise again: anywhere in its
// range, or at an end of it, unless the value there is known.
Mask is_uncertain(const Problem& problem, const Summit& summit, Vec n, bool ends_known) {
  constexpr double kStandardErrors = 3.5;
  const int shape = problem.size - 1;
  Vec inverse[Expansion::kPairs];
  invert_curvature(problem, summit.at, inverse);
  const Variable& range = problem.variables[shape];
  const Vec variance = inverse[packed(shape, shape)];
  if (ends_known) return n * variance > (range.high - range.low) * (range.high - range.low);
  const Vec room = min(summit.point[shape] - range.low, range.high - summit.point[shape]);
  return square(room / kStandardErrors) < variance;
}

Mask needs_scan(const Likelihood& likelihood, const Problem& problem, const Sample& sample,
                const Summit& climbed) {
  const Scan& scan = likelihood.task.family.scan;
  Mask needs = (sample.n < scan.always_below) | !climbed.found;
  // A prior allows no second maximum, and the stand-ins of censored values would pass for a heap.
  if (likelihood.task.options.prior || all(needs | !sample.outcome.ok())) return needs;
  if (!scan.edge_refuses)
    needs |= is_uncertain(problem, climbed, sample.n, scan.edge_value && scan.first_grid.empty());
  return likelihood.censored ? needs : needs | is_lumpy(sample, climbed.at.value);
}

// Takes the early steps in single precision. Where those find nothing, it starts again if it is
// `patient`: a search that ends at a bound is long, and would hold up every lane.
Summit climb(const Likelihood& likelihood, const Problem& problem, const Vec* start, Mask lanes,
             bool patient) {
  if (!likelihood.has_rough_form()) return maximise(problem, start, lanes);
  const auto rough = [&](const Vec* point, Expansion& out) { likelihood.roughly(point, out); };
  const Summit near = maximise(roughly(problem, rough, likelihood.exact.n), start, lanes);
  return finish_climb(problem, rough, near, start, patient ? lanes : near.found);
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
  const bool scans_quickly = can_scan_from_bound(likelihood);
  Summit best = climb(likelihood, problem, start, outcome.ok(), !scans_quickly);
  outcome.require(isfinite(best.at.value), Status::kOutOfSupport);

  const Variable& scanned = problem.variables[problem.size - 1];
  if (!scan.grid.empty() && scanned.free && scanned.low > -kInf) {
    const Mask doubtful = outcome.ok() & needs_scan(likelihood, problem, sample, best);
    Mask turns(false), unscanned = doubtful;
    if (scans_quickly && any(doubtful)) {
      const Scanned quick = scan_from_bound(likelihood, problem, doubtful, best);
      turns = quick.turns, unscanned = quick.failed;
      if (const Mask unfound = unscanned & !best.found; any(unfound))
        adopt(best, maximise(problem, start, unfound), unfound, problem.size);
    }
    if (any(unscanned))
      turns |=
          scan_shapes(task, sample, problem, start, problem.size - 1, scan.grid, unscanned, best);
    if (const Mask fitted = doubtful & best.found;
        any(fitted) && !scan.first_grid.empty() && task.shape_is_free())
      scan_shapes(task, sample, problem, start, kShape, scan.first_grid, fitted, best);
    outcome.require(best.found | turns, Status::kNoSolution);
  } else {
    outcome.fail(best.escaped, Status::kNoSolution);
  }
  const bool only_bound_held = task.options.held.size() == (task.knows_lower_bound() ? 1 : 0);
  if (scan.edge_value && only_bound_held && !likelihood.censored && !task.options.prior) {
    const Mask beaten = best.found & (scan.edge_value(sample, start[kLoc]) > best.at.value);
    scan.edge_refuses ? outcome.fail(beaten, Status::kNoSolution) : void(best.rivalled |= beaten);
  }
  return best;
}

}  // namespace hc::HC_LEVEL
