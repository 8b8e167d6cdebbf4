#include "estimators/kernels.hpp"

#include "batch/driver.hpp"
#include "estimators/estimate.hpp"
#include "families/distribution.hpp"

namespace hc::HC_LEVEL {

void fit(const Batch& batch, std::string_view name, const FitOptions& options,
         const FitTables& out) {
  const Family& family = find_family(name);
  const int count = family.parameter_count();
  const bool likelihood = options.method == Method::kLikelihood;
  const bool sorts = options.method == Method::kLMoments || (likelihood && !family.direct_maximum);
  const Needs needs{.arrangement = sorts ? Arrangement::kSorted : Arrangement::kPacked,
                    .nanoseconds_per_value = likelihood && sorts ? 20.0 : 4.0};
  for_each_tile(batch, needs, [&](Tile& tile) {
    const Estimate fit = estimate(family, options, tile);
    Vec values[kMostVariables];
    family.pack(fit.parameters, values);
    for (int i = 0; i < count; ++i) tile.write(out.parameters, i, values[i]);
    tile.write(out.excludes_data, fit.excludes_data);
    if (!likelihood) return;
    tile.write(out.loglik, 0, fit.loglik);
    for (int i = 0; i < packed(count, 0); ++i) tile.write(out.covariance, i, fit.covariance[i]);
  });
}

void log_likelihood(const Batch& batch, std::string_view name, const std::vector<Field>& parameters,
                    const Table& out) {
  const Family& family = find_family(name);
  for_each_tile(batch, {.nanoseconds_per_value = 10}, [&](Tile& tile) {
    Vec values[kMostVariables];
    for (int i = 0; i < family.parameter_count(); ++i) values[i] = tile.read(parameters.at(i));
    const Distribution distribution{family, family.unpack(values)};
    tile.write(out, 0, tile.sum([&](Vec x) { return distribution.log_density(x); }));
  });
}

}  // namespace hc::HC_LEVEL
