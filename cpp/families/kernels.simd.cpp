#include "families/kernels.hpp"

#include <optional>

#include "batch/pointwise.hpp"
#include "families/distribution.hpp"
#include "families/quantile_series.hpp"
#include "families/shared.hpp"

namespace hc::HC_LEVEL {
namespace {

// A NaN in any input makes every output NaN, even one that does not depend on it.
void for_each_defined_point(const Points& points, const Table& table, int outputs, double cost,
                            FunctionRef<void(const Vec*, Vec*)> kernel) {
  for_each_point(points, table, outputs, cost, [&](const Vec* in, Vec* out) {
    kernel(in, out);
    Mask missing(false);
    for (std::size_t k = 0; k < points.inputs.size(); ++k) missing |= isnan(in[k]);
    for (int k = 0; k < outputs; ++k) out[k] = select(missing, kNaN, out[k]);
  });
}

Vec apply(const Distribution& distribution, Function function, Vec x) {
  switch (function) {
    case Function::kLogPdf:
      return distribution.log_density(x);
    case Function::kPdf:
      return exp(distribution.log_density(x));
    case Function::kCdf:
      return distribution.tails(x).below;
    case Function::kSf:
      return distribution.tails(x).above;
    default:
      const Mask valid = (x >= 0.0) & (x <= 1.0);
      const Vec p = select(valid, x, 0.5);
      return select(valid, distribution.quantile(tails_of(p, function == Function::kIsf)), kNaN);
  }
}

// Where all the points share one shape, a series for their slow quantile.
std::optional<QuantileSeries> series_for(const Model& model, const Points& points) {
  const auto& shapes = points.inputs.back();
  if (!model.family.slow_quantile || model.zeros || !points.size || !shapes.layout.is_constant())
    return {};
  double value;
  shapes.read(0, 1, 1, &value);
  const Vec shape = value;
  const QuantileSeries series(model.family, &shape);
  return series.converges() ? std::optional(series) : std::nullopt;
}

}  // namespace

void evaluate(const ModelName& name, Function function, const Points& points, const Table& table) {
  const Model model(name);
  const auto series = function == Function::kDraw ? series_for(model, points) : std::nullopt;
  for_each_defined_point(points, table, 1, 30, [&](const Vec* in, Vec* out) {
    const Distribution distribution{model.family, model.unpack(in + 1), model.zeros};
    out[0] = series ? (*series)(distribution, in[0]) : apply(distribution, function, in[0]);
  });
}

void property(const ModelName& name, Property wanted, const Points& points, const Table& table) {
  const Model model(name);
  for_each_defined_point(points, table, value_count(wanted), 50, [&](const Vec* in, Vec* out) {
    const Distribution distribution{model.family, model.unpack(in), model.zeros};
    if (wanted == Property::kSupport) {
      const auto [low, high] = distribution.support();
      out[0] = low, out[1] = high;
    } else if (wanted == Property::kMoments) {
      const auto [mean, variance, skew, kurtosis] = distribution.moments();
      out[0] = mean, out[1] = variance, out[2] = skew, out[3] = kurtosis;
    } else {
      out[0] = distribution.entropy();
    }
  });
}

void family_lmoments(const ModelName& name, int count, Trim trim, const Points& points,
                     const Table& table) {
  const Model model(name);
  for_each_defined_point(points, table, count, 3000, [&](const Vec* in, Vec* out) {
    Distribution{model.family, model.unpack(in), model.zeros}.lmoments(count, trim, out);
  });
}

void family_weighted_moment(const ModelName& name, const Points& points, const Table& table) {
  const Model model(name);
  for_each_defined_point(points, table, 1, 10000, [&](const Vec* in, Vec* out) {
    const Distribution distribution{model.family, model.unpack(in + 3), model.zeros};
    out[0] = distribution.weighted_moment(in[0], in[1], in[2]);
  });
}

}  // namespace hc::HC_LEVEL
