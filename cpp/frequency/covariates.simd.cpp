// Likelihood fits in which loc and ln scale are linear in covariates.
#include "batch/driver.hpp"
#include "families/gev.hpp"
#include "families/gpd.hpp"
#include "frequency/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

// The variables are loc, its slopes, ln scale, its slopes, and the shape. Each has a column: 1, or
// its covariate, centred and scaled over the values that are present.
struct Design {
  Sample all;  // every row counts here, and gaps are masked by hand
  Vec n;
  int log_scale, shape;  // the places of those two variables
  const double* columns[kMostVariables] = {};
  Vec centre[kMostVariables], spread[kMostVariables];

  Vec column(int k, Index row) const {
    return columns[k] ? Vec::load(columns[k] + row * kLanes) : 1.0;
  }

  template <class Term>
  Vec mean(Term term) const {
    return all.row_sums<1>([&](Index i, Vec, Vec* out) {
      out[0] = select(all.row(i) < kInf, term(i), 0.0);
    })[0] / n;
  }

  void add_covariate(int k, double* values) {
    columns[k] = values;
    centre[k] = mean([&](Index i) { return column(k, i); });
    spread[k] = mean([&](Index i) { return abs(column(k, i) - centre[k]); });
    spread[k] = select(spread[k] > 1e-14 * abs(centre[k]), spread[k], kNaN);
    for (Index i = 0; i < all.rows; ++i)
      ((column(k, i) - centre[k]) / spread[k]).store(values + i * kLanes);
  }
};

template <class Density>
void expand(const Design& design, const Vec* point, Expansion& out) {
  const int size = design.shape + 1;
  const Density density(point + design.shape);
  const auto sums = design.all.row_sums<1 + kMostVariables + Expansion::kPairs>(
      [&](Index row, Vec, Vec* term) {
        Vec columns[kMostVariables], linear[2] = {0.0, 0.0};
        int kind[kMostVariables];
        for (int k = 0; k < size; ++k) {
          kind[k] = (k >= design.log_scale) + (k == design.shape);
          columns[k] = design.column(k, row);
          if (kind[k] < 2) linear[kind[k]] = fma(point[k], columns[k], linear[kind[k]]);
        }
        const Vec x = design.all.row(row), rate = inlined::exp(-linear[1]),
                  z = (x - linear[0]) * rate;
        const Jet<2> g = density(z);
        const Vec g_z = g.gradient[0], tilted = fma(z, g.hessian[0], g_z);
        const Vec first[] = {-rate * g_z, -fma(z, g_z, 1.0), g.gradient[1]};
        const Vec second[] = {rate * rate * g.hessian[0], rate * tilted,     z * tilted,
                              -rate * g.hessian[1],       -z * g.hessian[1], g.hessian[2]};
        const Mask present = x < kInf;
        term[0] = select(present, g.value - linear[1], 0.0);
        for (int k = 0; k < size; ++k) {
          term[1 + k] = select(present, first[kind[k]] * columns[k], 0.0);
          for (int j = 0; j <= k; ++j) {
            term[1 + size + packed(k, j)] =
                select(present, second[packed(kind[k], kind[j])] * columns[k] * columns[j], 0.0);
          }
        }
      },
      1 + size + packed(size, 0));
  out.value = sums[0];
  std::copy_n(sums.begin() + 1, size, out.gradient);
  std::copy_n(sums.begin() + 1 + size, packed(size, 0), out.hessian);
}

// From the variables to the coefficients of the covariates as given. The map is linear.
void to_coefficients(const Design& design, Vec unit, Vec* values) {
  for (int k = 0; k < design.shape; ++k) {
    if (k < design.log_scale) values[k] *= unit;
  }
  for (int k = 0; k < design.shape; ++k) {
    if (!design.columns[k]) continue;
    values[k] /= design.spread[k];
    values[k < design.log_scale ? 0 : design.log_scale] -= values[k] * design.centre[k];
  }
}

// Climbs from the stationary fit, and also from shape 0, where any trend can be found without
// leaving the support.
Summit search(const Design& design, const Problem& problem, const Vec* stationary, Mask lanes) {
  Vec start[kMostVariables];
  std::fill_n(start, problem.size, Vec(0.0));
  const Vec mean = design.mean([&](Index i) { return design.all.row(i); });
  if (problem.variables[0].free) start[0] = mean;
  start[design.log_scale] =
      log(design.mean([&](Index i) { return abs(design.all.row(i) - start[0]); }));
  Problem unbent = problem;
  unbent.variables[design.shape].free = false;
  Summit best = maximise(unbent, start, lanes);
  if (!problem.variables[design.shape].free) return best;
  best = maximise(problem, best.point, lanes);
  const Summit other = maximise(problem, stationary, lanes);
  adopt(best, other, other.found & ((other.at.value > best.at.value + 1e-9) | !best.found),
        problem.size);
  return best;
}

}  // namespace

void fit_covariates(const Batch& batch, const CovariateModel& model, const Table& coefficients,
                    const Table& loglik, const Table& covariance) {
  const bool pareto = model.family == "gpd", shaped = model.family != "gumbel";
  const int covariates = static_cast<int>(model.of_loc.size() + model.of_log_scale.size());
  for_each_tile(
      batch, {.arrangement = Arrangement::kWithGaps, .nanoseconds_per_value = 200},
      [&](Tile& tile) {
        const int count = 2 + covariates + shaped;
        tile.require_count(count + 1 - model.fixed_loc);
        if (model.fixed_loc) tile.outcome.require(tile.min >= 0.0, Status::kOutOfSupport);
        tile.require_spread();
        const Units units = tile.standardise(!model.fixed_loc);
        Design design{tile, tile.n, 1 + int(model.of_loc.size()), 2 + covariates, {}, {}, {}};
        double* room = tile.scratch->values(covariates * tile.rows + 1);
        for (int k = 1; k < design.shape; ++k) {
          if (k == design.log_scale) continue;
          tile.read(k < design.log_scale ? model.of_loc[k - 1]
                                         : model.of_log_scale[k - design.log_scale - 1],
                    room);
          design.add_covariate(k, room);
          tile.outcome.require(isfinite(design.spread[k]), Status::kNoSolution);
          room += tile.rows * kLanes;
        }

        const auto function = [&](const Vec* point, Expansion& out) {
          pareto ? expand<warp::Density<exponential::log_density_derivatives>>(design, point, out)
                 : expand<warp::Density<gumbel::log_density_derivatives>>(design, point, out);
        };
        Problem problem{.size = design.shape + 1,
                        .variables = {{.free = !model.fixed_loc}},
                        .function = function,
                        .noise = 1e-13 * tile.n * sqrt(tile.n)};
        for (int k = design.log_scale; k < design.shape; ++k)
          problem.variables[k] = {.longest_step = 1.0, .low = -40.0, .high = 40.0};
        problem.variables[design.shape] = gev::kFamily.ranges[0];
        problem.variables[design.shape].free = shaped;
        Vec stationary[kMostVariables];
        std::fill_n(stationary, problem.size, Vec(0.0));
        stationary[0] = (tile.read(model.stationary[0]) - units.origin) / units.scale;
        stationary[design.log_scale] = log(tile.read(model.stationary[1]) / units.scale);
        if (shaped) stationary[design.shape] = tile.read(model.stationary[2]);
        Summit best = search(design, problem, stationary, tile.outcome.ok());
        tile.outcome.require(best.found, Status::kNoSolution);

        Vec packed_inverse[Expansion::kPairs], matrix[kMostVariables][kMostVariables];
        invert_curvature(problem, best.at, packed_inverse);
        for (int i = 0; i < count; ++i) {
          for (int j = 0; j < count; ++j) matrix[i][j] = packed_inverse[packed_pair(i, j)];
          to_coefficients(design, units.scale_for_variances(), matrix[i]);
        }
        for (int j = 0; j < count; ++j) {
          Vec column[kMostVariables];
          for (int i = 0; i < count; ++i) column[i] = matrix[i][j];
          to_coefficients(design, units.scale, column);
          for (int i = 0; i < count; ++i) tile.write(covariance, i * count + j, column[i]);
        }
        to_coefficients(design, units.scale, best.point);
        best.point[0] += units.origin;
        best.point[design.log_scale] += log(units.scale);
        for (int k = 0; k < count; ++k) tile.write(coefficients, k, best.point[k]);
        tile.write(loglik, 0, best.at.value - tile.n * log(units.scale));
      });
}

}  // namespace hc::HC_LEVEL
