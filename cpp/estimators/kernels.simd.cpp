#include "estimators/kernels.hpp"

#include "batch/driver.hpp"
#include "batch/pointwise.hpp"
#include "estimators/cautions.hpp"
#include "estimators/estimate.hpp"
#include "estimators/inputs.hpp"
#include "estimators/logarithmic.hpp"
#include "estimators/matching.hpp"
#include "families/distribution.hpp"

namespace hc::HC_LEVEL {
namespace {

Vec covariance_of(const Estimate& fit, int slot, int earlier_slot) {
  if (slot != kZeroMass) return fit.covariance[packed(slot, earlier_slot)];
  return earlier_slot == kZeroMass ? fit.zero_mass_variance : 0.0;
}

Parameters match_statistics(const Task& task, const Vec* in) {
  const FitOptions& options = task.options;
  if (options.method == Method::kPoints) {
    const int count = task.free_count();
    Tails tails[3];
    for (int i = 0; i < count; ++i) tails[i] = {in[count + i], in[2 * count + i]};
    return match_points(task, in, tails);
  }
  if (options.method == Method::kLMoments) {
    return options.real_space ? match_real_lmoments(task, in[0], in[1]) : match_lmoments(task, in);
  }
  const SampleMoments moments{in[0], in[1], in[2]};
  return options.real_space ? match_real_moments(task, moments) : match_moments(task, moments);
}

}  // namespace

void fit(const Batch& batch, const FitOptions& options, const FitInputs& inputs,
         const FitTables& out) {
  const Model model(options.model);
  const Judge judge(model.family);
  for_each_tile(batch, needs_of(model.family, options, inputs), [&](Tile& tile) {
    const Task task(model, options, [&](std::size_t k) { return tile.read(inputs.held[k]); });
    const Companions companions = read_companions(tile, inputs);
    const Interval measured = companions.low ? measured_part(tile, companions) : Interval{};
    const Estimate fit = estimate(task, tile, companions);
    for (int i = 0; i < model.count; ++i)
      tile.write(out.parameters, i, fit.parameters[model.slots[i]]);
    const bool by_likelihood = options.method == Method::kLikelihood;
    const Vec excludes = by_likelihood ? 0.0 : judge.excludes_data(fit.parameters, fit.extent);
    tile.write(out.excludes_data, excludes > 0.0);
    tile.write(out.cautions, excludes + judge.heavy_tail(fit.parameters, fit.extent) +
                                 flag(Caution::kSecondMaximum, fit.rivalled));
    tile.write(out.extent, 0, fit.extent.low);
    tile.write(out.extent, 1, fit.extent.high);
    if (companions.low)
      tile.write(out.extent, 2, measured.low), tile.write(out.extent, 3, measured.high);
    if (!by_likelihood) return;
    tile.write(out.loglik, 0, fit.loglik);
    for (int i = 0; i < model.count; ++i) {
      for (int j = 0; j <= i; ++j) {
        tile.write(out.covariance, packed(i, j),
                   covariance_of(fit, model.slots[i], model.slots[j]));
      }
    }
  });
}

void match(const FitOptions& options, const Points& points, const Table& table) {
  const Model model(options.model);
  const std::size_t first_held = points.inputs.size() - options.held.size();
  for_each_point(points, table, model.count, 300, [&](const Vec* in, Vec* out) {
    const Task task(model, options, [&](std::size_t k) { return in[first_held + k]; });
    Parameters parameters = match_statistics(task, in);
    const Mask valid = finish(task, parameters);
    for (int i = 0; i < model.count; ++i) out[i] = select(valid, parameters[model.slots[i]], kNaN);
  });
}

void log_likelihood(const Batch& batch, const ModelName& name, const std::vector<Field>& parameters,
                    const Table& out) {
  const Model model(name);
  for_each_tile(batch, {.nanoseconds_per_value = 20}, [&](Tile& tile) {
    const Distribution distribution{model.family, read_parameters(tile, model, parameters),
                                    model.zeros};
    tile.write(out, 0, tile.sum([&](Vec x) { return distribution.log_density(x); }));
  });
}

}  // namespace hc::HC_LEVEL
