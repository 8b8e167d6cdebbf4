#include "bindings/checks.hpp"
#include "bindings/targets.hpp"
#include "families/traits.hpp"
#include "frequency/kernels.hpp"

namespace hc::bindings {
namespace {

// The family, the covariates of each part, and for a point process its threshold and values a year.
using ModelParts =
    std::tuple<std::string, std::array<std::vector<py::array>, kParts>, std::vector<Floats>>;
// The members of a `Climates`.
using ClimateParts = std::array<std::vector<Floats>, 3>;

constexpr std::string_view kCovariateFamilies[] = {"gev", "gumbel",    "gpd",
                                                   "glo", "lognormal", "logpearson3"};

Index constants_of(const CovariateModel& model) {
  return HC_DISPATCH(traits_of)(model.family).parameters;
}

CovariateModel model_of(const SeriesView& view, const ModelParts& parts) {
  const auto& [family, columns, process] = parts;
  check(std::ranges::count(kCovariateFamilies, family) > 0, "the family");
  check(process.empty() || (process.size() == 2 && family == "gev"), "the point process");
  CovariateModel model{family, {}, {}};
  for (int part = 0; part < kParts; ++part) model.of_part[part] = view.companions(columns[part]);
  if (!process.empty()) model.process = {view.field(process[0]), view.field(process[1])};
  check(model.slopes() <= kMostCovariates, "the number of covariates");
  return model;
}

void check_coefficients(const CovariateModel& model, const std::vector<Floats>& coefficients) {
  check(std::ssize(coefficients) == constants_of(model) + model.slopes(),
        "the number of parameters");
}

Climates climates_of(const SeriesView& view, const CovariateModel& model,
                     const ClimateParts& parts) {
  const auto& [coefficients, at, thresholds] = parts;
  check_coefficients(model, coefficients);
  check(!thresholds.empty() && at.size() == thresholds.size() * model.slopes(),
        "the number of climates");
  return {view.fields(coefficients), view.fields(at), view.fields(thresholds)};
}

}  // namespace

void bind_covariates(py::module_& module) {
  module.attr("most_covariates") = kMostCovariates;

  module.def(
      "fit_covariates",
      [](const py::object& series, const ModelParts& parts, const std::vector<Floats>& stationary) {
        const SeriesView view(series);
        const CovariateModel model = model_of(view, parts);
        check(std::ssize(stationary) == constants_of(model), "the number of parameters");
        const Index count = constants_of(model) + model.slopes();
        const Output coefficients(count, view.shape), loglik(1, view.shape),
            covariance(count * count, view.shape), extents(2 + 2 * model.slopes(), view.shape);
        py::array_t<std::uint16_t> cautions(view.shape);
        run_unlocked(HC_DISPATCH(fit_covariates), view.batch, model, view.fields(stationary),
                     CovariateTables{coefficients.table, loglik.table, covariance.table,
                                     extents.table, cautions.mutable_data()});
        return view.results({{"coefficients"_name, coefficients.array},
                             {"loglik"_name, loglik.row(0)},
                             {"covariance"_name, covariance.array},
                             {"extents"_name, extents.array},
                             {"cautions"_name, cautions}});
      },
      "series"_a, "model"_a, "stationary"_a);

  module.def(
      "covariate_limits",
      [](const py::object& series, const ModelParts& parts, const std::vector<Floats>& coefficients,
         const std::vector<Floats>& at, const TargetParts& wanted,
         const ProfilingParts& profiling) {
        const SeriesView view(series);
        const CovariateModel model = model_of(view, parts);
        const Targets targets = targets_of(view, wanted);
        const Index slopes = model.slopes();
        check_coefficients(model, coefficients);
        check(targets.parameter < 0, "the target");
        const Index count = targets.count() * (slopes ? Index(at.size()) / slopes : 1);
        const Output out(2 * count, view.shape);
        run_unlocked(HC_DISPATCH(covariate_limits), view.batch, model, view.fields(coefficients),
                     view.fields(at), targets, profiling_of(view, profiling, targets), out.table);
        return named({{"lower"_name, out.rows(0, count)}, {"upper"_name, out.rows(count, count)}});
      },
      "series"_a, "model"_a, "coefficients"_a, "at"_a, "targets"_a, "profiling"_a);

  module.def(
      "design_life_limits",
      [](const py::object& series, const ModelParts& parts, const ClimateParts& years,
         const TargetParts& wanted, bool adds_chances, const ProfilingParts& profiling) {
        const SeriesView view(series);
        const CovariateModel model = model_of(view, parts);
        const Targets totals = targets_of(view, wanted);
        check(totals.parameter < 0, "the target");
        const Output out(3 * totals.count(), view.shape);
        run_unlocked(HC_DISPATCH(design_life_limits), view.batch, model,
                     climates_of(view, model, years), totals, adds_chances,
                     profiling_of(view, profiling, totals), out.table);
        return out.array;
      },
      "series"_a, "model"_a, "years"_a, "totals"_a, "adds_chances"_a, "profiling"_a);

  module.def(
      "attribution_limits",
      [](const py::object& series, const ModelParts& parts, const ClimateParts& two,
         const Floats& event, const TargetParts& wanted, const ProfilingParts& profiling) {
        const SeriesView view(series);
        const CovariateModel model = model_of(view, parts);
        const Climates climates = climates_of(view, model, two);
        check(climates.thresholds.size() == 2, "the number of climates");
        const Targets targets = targets_of(view, wanted);
        const Output out(4, view.shape);
        run_unlocked(HC_DISPATCH(attribution_limits), view.batch, model, climates,
                     view.field(event), targets, profiling_of(view, profiling, targets), out.table);
        return out.array;
      },
      "series"_a, "model"_a, "climates"_a, "event"_a, "targets"_a, "profiling"_a);
}

}  // namespace hc::bindings
