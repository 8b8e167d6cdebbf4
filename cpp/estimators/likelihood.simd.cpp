// Maximum likelihood: Newton's method from L-moments, backed by a scan of the profile likelihood.
#include <algorithm>

#include "estimators/estimate.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr int kShape = 2;  // the variables are loc, ln scale, then the shapes
// Samples shorter than this often have a second maximum, so theirs is always looked for.
constexpr double kShortSample = 20;

// Widens the scale until every value lies well inside the support.
void move_inside(const Family& family, const Sample& sample, Vec* point) {
  const Interval z = family.support(point + kShape);
  const Vec reach = max((sample.min - point[0]) / z.low, (sample.max - point[0]) / z.high);
  point[1] = select(reach > 0.0, max(point[1], log(1.05 * reach)), point[1]);
}

void start_from_lmoments(const Family& family, Sample& sample, Vec* point) {
  Vec summary[kMostVariables];
  lmoment_summary(family, sample, summary);
  if (family.shapes > 0) summary[2] = clamp(summary[2], -0.25, 0.8);
  family.pack(match_lmoments(family, summary), point);
  point[1] = log(point[1]);
  move_inside(family, sample, point);
}

// Holds the shape at each value of the grid in turn, outwards from the middle, and climbs from
// wherever the profile turns from rising to falling. Returns the lanes that have such a turn.
Mask scan_shapes(const Family& family, const Sample& sample, const Problem& problem,
                 const Vec* start, Mask lanes, Summit& best) {
  Problem profile = problem;
  profile.variables[kShape].free = false;
  const auto grid = family.search.grid;
  const int size = static_cast<int>(grid.size()), middle = size / 2 - 1;
  const auto hold = [&](const Vec* from, int place, Mask wanted) {
    Vec point[kMostVariables];
    std::copy_n(from, problem.size, point);
    point[kShape] = grid[place];
    move_inside(family, sample, point);
    return maximise(profile, point, wanted);
  };

  Mask turns(false);
  const Summit centre = hold(start, middle, lanes);
  for (const int way : {-1, 1}) {
    Summit last = centre;
    for (int place = middle + way; place >= 0 && place < size; place += way) {
      const Summit next = hold(last.point, place, last.found);
      const Mask turn = next.found & (way * last.at.gradient[kShape] >= 0.0) &
                        (way * next.at.gradient[kShape] <= 0.0);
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

Summit search(const Family& family, Sample& sample, const Problem& problem) {
  Vec start[kMostVariables];
  start_from_lmoments(family, sample, start);
  Summit best = maximise(problem, start, sample.outcome.ok());
  const Mask doubtful = sample.outcome.ok() & ((sample.n < kShortSample) | !best.found);
  if (any(doubtful)) {
    const Mask turns = scan_shapes(family, sample, problem, start, doubtful, best);
    sample.outcome.require(best.found | turns, Status::kNoSolution);
  }
  if (family.search.edge_value) {
    const Mask beaten = best.found & (family.search.edge_value(sample) > best.at.value);
    sample.outcome.fail(beaten, Status::kNoSolution);
  }
  return best;
}

}  // namespace

void maximise_likelihood(const Family& family, Sample& sample, Estimate& out) {
  const auto likelihood = [&](const Vec* point, Expansion& at) {
    family.likelihood(sample, point, at);
  };
  const Problem problem{
      .size = 2 + family.shapes,
      .variables = {{}, {.longest_step = 2.0, .low = -60.0}, family.search.range},
      .function = likelihood,
      .noise = 1e-13 * sample.n * sqrt(sample.n),
  };
  Summit best =
      family.direct_maximum ? family.direct_maximum(sample) : search(family, sample, problem);
  sample.outcome.require(best.found, Status::kNotConverged);

  const Vec scale = best.point[1] = exp(best.point[1]);
  out.parameters = family.unpack(best.point);
  out.loglik = best.at.value;
  invert_curvature(problem, best.at, out.covariance);
  for (int i = 0; i < problem.size; ++i)
    out.covariance[i < 1 ? packed(1, i) : packed(i, 1)] *= scale;
  out.covariance[packed(1, 1)] *= scale;
}

}  // namespace hc::HC_LEVEL
