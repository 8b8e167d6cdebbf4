// Likelihood fits with covariates, and the profile limits of their levels.
#include <algorithm>

#include "estimators/cautions.hpp"
#include "frequency/design.hpp"
#include "intervals/region.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// A second maximum is rare where the record is long for the model, the shape is ordinary,
// and the covariates have changed it little.
Mask is_beyond_doubt(const Design& design, const Summit& summit, const Vec* stationary) {
  const Vec shape = summit.point[kShape];
  return summit.found & (design.count() >= 10.0 * design.size) & (shape > -0.35) & (shape < 0.6) &
         (abs(shape - stationary[kShape]) < 0.2);
}

// Climbs from the stationary fit, and where there is doubt also from shape 0.
Summit search(const Design& design, const Problem& problem, const Vec* stationary, Mask lanes) {
  if (!design.has_shape) return maximise(problem, design.unbent_start().data(), lanes);
  const auto rough_likelihood = [&](const Vec* point, Expansion& out) {
    design.roughly(point, out);
  };
  const Problem rough = roughly(problem, rough_likelihood, design.count());
  Summit best = finish_climb(problem, rough_likelihood, maximise(rough, stationary, lanes),
                             stationary, lanes);
  const Mask doubtful = lanes & !is_beyond_doubt(design, best, stationary);
  if (!any(doubtful)) return best;

  Problem unbent = rough;
  unbent.variables[kShape].free = false;
  for (int k = Design::kFirstSlope; k < design.size; ++k)
    unbent.variables[k].free = design.part_of(k) != kShape;
  unbent.tolerance = 0.1;
  const Summit level = maximise(unbent, design.unbent_start().data(), doubtful);
  const Summit other = maximise(rough, level.point, doubtful);
  const Mask open = doubtful & !(best.found & other.found & !are_apart(best, other, problem.size));
  if (!any(open)) return best;
  const Summit second = finish_climb(problem, rough_likelihood, other, level.point, open);
  const Vec first_value = best.at.value;
  keep_higher(best, second, open, problem.size);
  // A climb may also pass the maximum on its way to a bound.
  const Vec beaten_from = best.at.value + 1e-6;
  best.rivalled |= open & ((first_value > beaten_from) | (second.at.value > beaten_from));
  return best;
}

void write_covariance(const Tile& tile, const Design& design, const Vec* point, const Vec* inverse,
                      const Table& table) {
  Vec matrix[kMostVariables][kMostVariables];
  for (int i = 0; i < design.size; ++i) {
    for (int j = 0; j < design.size; ++j) matrix[i][j] = inverse[packed_pair(i, j)];
    design.to_changes(design.units.scale_for_variances(), point, matrix[i]);
  }
  const int count = design.coefficients();
  for (int j = 0; j < count; ++j) {
    Vec column[kMostVariables];
    for (int i = 0; i < design.size; ++i) column[i] = matrix[i][design.variable_of(j)];
    design.to_changes(design.units.scale, point, column);
    for (int i = 0; i < count; ++i) tile.write(table, i * count + j, column[design.variable_of(i)]);
  }
}

}  // namespace

void fit_covariates(const Batch& batch, const CovariateModel& model,
                    const std::vector<Field>& stationary, const CovariateTables& out) {
  const Needs needs{.arrangement = Arrangement::kWithGaps, .nanoseconds_per_value = 200};
  for_each_tile(batch, needs, [&](Tile& tile) {
    const Design design(tile, model);
    const Units& units = design.units;
    const Problem problem = design.problem();
    Vec start[kMostVariables];
    std::fill_n(start, problem.size, Vec(0.0));
    start[kLoc] = (tile.read(stationary.at(0)) - units.origin) / units.scale;
    start[kScale] = log(tile.read(stationary.at(1)) / units.scale);
    if (design.has_shape) start[kShape] = tile.read(stationary.at(2));
    Summit best = search(design, problem, start, tile.outcome.ok());
    tile.outcome.require(best.found, Status::kNoSolution);

    // The tail is judged at the mean of the covariates.
    Parameters usual = parameters_at(design.family, best.point);
    usual.loc = fma(units.scale, usual.loc, units.origin), usual.scale *= units.scale;
    tile.write(out.cautions, Judge(design.family).heavy_tail(usual, design.extent) +
                                 flag(Caution::kSecondMaximum, best.rivalled));
    tile.write(out.extents, 0, design.extent.low);
    tile.write(out.extents, 1, design.extent.high);
    for (int k = Design::kFirstSlope, row = 2; k < design.size; ++k, row += 2) {
      tile.write(out.extents, row, design.range_of(k).low);
      tile.write(out.extents, row + 1, design.range_of(k).high);
    }

    Vec inverse[Expansion::kPairs];
    invert_curvature(problem, best.at, inverse);
    write_covariance(tile, design, best.point, inverse, out.covariance);
    design.to_coefficients(best.point);
    best.point[kLoc] += units.origin;
    best.point[kScale] += log(units.scale);
    for (int c = 0; c < design.coefficients(); ++c)
      tile.write(out.coefficients, c, best.point[design.variable_of(c)]);
    tile.write(out.loglik, 0, best.at.value + design.loglik_offset);
  });
}

void covariate_limits(const Batch& batch, const CovariateModel& model,
                      const std::vector<Field>& coefficients, const std::vector<Field>& at,
                      const Targets& targets, const Profiling& profiling, const Table& table) {
  const Index slopes = model.slopes();
  const Index points = slopes ? Index(at.size()) / slopes : 1, periods = targets.count();
  const Needs needs{.arrangement = Arrangement::kWithGaps,
                    .nanoseconds_per_value = 2000.0 * double(points * periods)};
  for_each_tile(batch, needs, [&](Tile& tile) {
    Design design(tile, model);
    const auto covers_sample = [&](const Point& point) { return design.covers_sample(point); };
    const auto widen_scale = [&](Point& point) {
      for (int tries = 0; tries < 60; ++tries) {
        const Mask short_of = tile.outcome.ok() & !design.covers_sample(point);
        if (!any(short_of)) break;
        point[kScale] += select(short_of, 0.25, 0.0);
      }
    };
    const Surface surface{design.family, design.problem(), covers_sample, widen_scale};
    Vec fitted[kMostVariables], origin[kMostCovariates];
    for (int c = 0; c < design.coefficients(); ++c) fitted[c] = tile.read(coefficients.at(c));
    for (Index point = 0; point < points; ++point) {
      for (Index k = 0; k < slopes; ++k) origin[k] = tile.read(at[k * points + point]);
      const Region region(surface, design.with_origin(origin, fitted), tile.outcome.ok(),
                          profiling.with_rate ? std::optional(tile.n) : std::nullopt);
      for (const int upper : {0, 1}) {
        const double side = 2 * upper - 1;
        for (Index k = 0; k < periods; ++k) {
          allow_interrupt();
          const Vec goal = root_at_limit(tile, targets, profiling, k, design.count(), side);
          const Chance chance{tile.read(targets.probabilities.at(k)), targets.upper};
          tile.write(table, (upper * periods + k) * points + point,
                     design.restored(region.level_limit(chance, goal, side)));
        }
      }
    }
  });
}

}  // namespace hc::HC_LEVEL
