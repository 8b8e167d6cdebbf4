#include "bayes/kernels.hpp"
#include "bindings/fit_options.hpp"
#include "bindings/targets.hpp"
#include "families/traits.hpp"

namespace hc::bindings {
namespace {

// The plan, the held values, the censoring bounds, the prior, whether there is a rate, the least
// numbers of draws and of effective ones, the seed, and any proposal.
using PosteriorParts =
    std::tuple<py::object, std::vector<Floats>, std::vector<py::array>, std::vector<Floats>, bool,
               Index, Index, std::uint64_t, std::vector<Floats>>;

FamilyTraits family_of(const PosteriorModel& model) {
  return HC_DISPATCH(traits_of)(model.options.model.family);
}

PosteriorModel posterior_of(const SeriesView& view, const PosteriorParts& parts) {
  const auto& [plan, held, bounds, prior, with_rate, draws, effective, seed, proposal] = parts;
  const FitOptions options = fit_options(plan);
  check(prior.size() == 7, "the prior");
  check(proposal.empty() || proposal.size() == kProposalNumbers, "the proposal");
  check_range(effective, 1, draws, "the number of effective draws");
  check_range(draws, 1, kMostDraws, "the number of draws");
  const std::vector<Field> terms = view.fields(prior);
  PosteriorModel model{options,
                       fit_inputs(view, held, bounds),
                       {terms[0], terms[1], terms[2], terms[3], terms[4], terms[5], terms[6]},
                       with_rate,
                       draws,
                       double(effective),
                       seed,
                       view.fields(proposal)};
  const FamilyTraits family = family_of(model);
  check_fit(options, family.parameters, std::ssize(held), std::ssize(bounds));
  check(options.method == Method::kLikelihood && family.parameters <= 3, "the method");
  check(std::ssize(held) < family.parameters, "the number of fixed values");
  return model;
}

}  // namespace

void bind_bayes(py::module_& module) {
  module.attr("most_draws") = kMostDraws;

  module.def(
      "summarise_posterior",
      [](const py::object& series, const PosteriorParts& parts) {
        const SeriesView view(series);
        const PosteriorModel model = posterior_of(view, parts);
        const Index extents = model.inputs.low ? 4 : 2;
        const Output proposal(kProposalNumbers, view.shape),
            medians(family_of(model).parameters, view.shape), counts(2, view.shape),
            extent(extents, view.shape);
        py::array_t<std::uint16_t> cautions(view.shape);
        run_unlocked(HC_DISPATCH(summarise_posterior), view.batch, model,
                     PosteriorTables{proposal.table, medians.table, counts.table, extent.table,
                                     cautions.mutable_data()});
        return view.results({{"proposal"_name, proposal.array},
                             {"medians"_name, medians.array},
                             {"draws"_name, counts.row(0)},
                             {"effective"_name, counts.row(1)},
                             {"extent"_name, extent.array},
                             {"cautions"_name, cautions}});
      },
      "series"_a, "model"_a);

  module.def(
      "posterior_quantiles",
      [](const py::object& series, const PosteriorParts& parts, const TargetParts& wanted,
         const std::vector<double>& shares) {
        const SeriesView view(series);
        const PosteriorModel model = posterior_of(view, parts);
        const Targets targets = targets_of(view, wanted);
        check_target(model.options, targets.parameter);
        const Output out(targets.count() * std::ssize(shares), view.shape);
        run_unlocked(HC_DISPATCH(posterior_quantiles), view.batch, model, targets, shares,
                     out.table);
        return view.results({{"values"_name, out.array}});
      },
      "series"_a, "model"_a, "targets"_a, "shares"_a);

  module.def(
      "predictive_levels",
      [](const py::object& series, const PosteriorParts& parts, const TargetParts& wanted) {
        const SeriesView view(series);
        const Targets targets = targets_of(view, wanted);
        check(targets.parameter < 0, "the target");
        const Output out(targets.count(), view.shape);
        run_unlocked(HC_DISPATCH(predictive_levels), view.batch, posterior_of(view, parts), targets,
                     out.table);
        return view.results({{"values"_name, out.array}});
      },
      "series"_a, "model"_a, "targets"_a);

  module.def(
      "predictive_chances",
      [](const py::object& series, const PosteriorParts& parts, const std::vector<Floats>& levels,
         bool upper) {
        const SeriesView view(series);
        const Output out(std::ssize(levels), view.shape);
        run_unlocked(HC_DISPATCH(predictive_chances), view.batch, posterior_of(view, parts),
                     view.fields(levels), upper, out.table);
        return view.results({{"values"_name, out.array}});
      },
      "series"_a, "model"_a, "levels"_a, "upper"_a);

  module.def(
      "sample_posterior",
      [](const py::object& series, const PosteriorParts& parts, Index size) {
        const SeriesView view(series);
        const PosteriorModel model = posterior_of(view, parts);
        check_range(size, 1, kMostDraws, "the size");
        const Output out((family_of(model).parameters + 1) * size, view.shape);
        run_unlocked(HC_DISPATCH(sample_posterior), view.batch, model, size, out.table);
        return view.results({{"values"_name, out.array}});
      },
      "series"_a, "model"_a, "size"_a);
}

}  // namespace hc::bindings
