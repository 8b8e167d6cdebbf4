#include "bindings/views.hpp"
#include "rainfall/kernels.hpp"

namespace hc::bindings {
namespace {

// The members of an `IdfModel`.
using CurveParts = std::tuple<std::vector<double>, bool, bool, bool>;

IdfModel curves_of(const SeriesView& view, const CurveParts& parts) {
  const auto& [durations, offset, multiscaling, flattening] = parts;
  check(!durations.empty() && view.batch.length % std::ssize(durations) == 0 &&
            !view.batch.group_starts,
        "the number of durations");
  return {durations, offset, multiscaling, flattening};
}

}  // namespace

void bind_rainfall(py::module_& module) {
  module.def(
      "sliding_totals",
      [](const py::object& series, const std::vector<Index>& windows, const Packed<Index>& leads,
         const Packed<Index>& ticks) {
        const SeriesView view(series);
        for (const Index window : windows) check_range(window, 1, kMostValues, "the window");
        check(leads.size() == view.batch.groups, "the number of periods");
        check_values(leads, 0, double(view.longest), "the lead of a period");
        check(ticks.size() >= view.reach, "the number of times");
        const Index count = std::ssize(windows);
        const Output out(2 * count, view.shape);
        run_unlocked(HC_DISPATCH(sliding_totals), view.batch,
                     SlidingOptions{windows, leads.data(), ticks.data()}, out.table);
        return view.results(
            {{"values"_name, out.rows(0, count)}, {"count"_name, out.rows(count, count)}});
      },
      "series"_a, "windows"_a, "leads"_a, "ticks"_a);

  module.def(
      "fit_idf",
      [](const py::object& series, const CurveParts& parts) {
        const SeriesView view(series);
        constexpr Index kPairs = kIdfVariables * (kIdfVariables + 1) / 2;
        const Output parameters(kIdfVariables + 1, view.shape), loglik(1, view.shape),
            information(kPairs, view.shape), scores(kPairs, view.shape);
        run_unlocked(HC_DISPATCH(fit_idf), view.batch, curves_of(view, parts),
                     IdfTables{parameters.table, loglik.table, information.table, scores.table});
        return view.results({{"parameters"_name, parameters.rows(0, kIdfVariables)},
                             {"unit"_name, parameters.row(kIdfVariables)},
                             {"loglik"_name, loglik.row(0)},
                             {"information"_name, information.array},
                             {"scores"_name, scores.array}});
      },
      "series"_a, "model"_a);

  module.def(
      "idf_limits",
      [](const py::object& series, const CurveParts& parts, const std::vector<Floats>& parameters,
         const std::vector<std::array<Floats, 4>>& wanted) {
        const SeriesView view(series);
        check(parameters.size() == kIdfVariables, "the number of parameters");
        std::vector<IdfTarget> targets;
        for (const auto& [chance, duration, lower, upper] : wanted)
          targets.push_back(
              {view.field(chance), view.field(duration), view.field(lower), view.field(upper)});
        const Output out(2 * std::ssize(targets), view.shape);
        run_unlocked(HC_DISPATCH(idf_limits), view.batch, curves_of(view, parts),
                     view.fields(parameters), targets, out.table);
        return out.array;
      },
      "series"_a, "model"_a, "parameters"_a, "targets"_a);
}

}  // namespace hc::bindings
