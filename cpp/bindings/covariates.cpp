#include "bindings/checks.hpp"
#include "bindings/targets.hpp"
#include "frequency/kernels.hpp"

namespace hc::bindings {
namespace {

// The family, and the covariates of loc and of ln scale.
using ModelParts = std::tuple<std::string, std::vector<py::array>, std::vector<py::array>>;

CovariateModel model_of(const SeriesView& view, const ModelParts& parts) {
  const auto& [family, of_loc, of_log_scale] = parts;
  check(of_loc.size() + of_log_scale.size() <= kMostCovariates, "the number of covariates");
  check(family == "gev" || family == "gumbel" || family == "gpd", "the family");
  return {family, family == "gpd", view.companions(of_loc), view.companions(of_log_scale)};
}

Index slopes_of(const CovariateModel& model) {
  return Index(model.of_loc.size() + model.of_log_scale.size());
}

}  // namespace

void bind_covariates(py::module_& module) {
  module.attr("most_covariates") = kMostCovariates;

  module.def(
      "fit_covariates",
      [](const py::object& series, const ModelParts& parts, const std::vector<Floats>& stationary) {
        const SeriesView view(series);
        const CovariateModel model = model_of(view, parts);
        check(stationary.size() == (model.family == "gumbel" ? 2u : 3u),
              "the number of parameters");
        const Index count = 2 + slopes_of(model) + (model.family != "gumbel");
        const Output coefficients(count, view.shape), loglik(1, view.shape),
            covariance(count * count, view.shape), extents(2 + 2 * slopes_of(model), view.shape);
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
        const Index slopes = slopes_of(model);
        check(std::ssize(coefficients) == 2 + slopes + (model.family != "gumbel"),
              "the number of parameters");
        check(targets.parameter < 0, "the target");
        const Index count = targets.count() * (slopes ? Index(at.size()) / slopes : 1);
        const Output out(2 * count, view.shape);
        run_unlocked(HC_DISPATCH(covariate_limits), view.batch, model, view.fields(coefficients),
                     view.fields(at), targets, profiling_of(view, profiling, targets), out.table);
        return named({{"lower"_name, out.rows(0, count)}, {"upper"_name, out.rows(count, count)}});
      },
      "series"_a, "model"_a, "coefficients"_a, "at"_a, "targets"_a, "profiling"_a);
}

}  // namespace hc::bindings
