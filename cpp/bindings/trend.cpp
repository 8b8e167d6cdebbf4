#include <pybind11/native_enum.h>

#include "bindings/views.hpp"
#include "trend/kernels.hpp"

namespace hc::bindings {

void bind_trend(py::module_& module) {
  py::native_enum<Dependence>(module, "Dependence", "enum.Enum")
      .value("none", Dependence::kNone)
      .value("hamed_rao", Dependence::kHamedRao)
      .value("yue_wang", Dependence::kYueWang)
      .value("prewhiten", Dependence::kPrewhiten)
      .value("trend_free", Dependence::kTrendFree)
      .value("hirsch_slack", Dependence::kBetweenSeasons)
      .value("auto", Dependence::kAuto)
      .finalize();

  using Optional = const std::optional<py::array>&;
  module.def(
      "kendall",
      [](const py::object& series, Optional time, Optional season, Optional step, Index period,
         Dependence dependence, Index last_lag, Index exact_up_to,
         std::optional<double> normal_deviate) {
        const SeriesView view(series);
        check_range(period, 1, kMostValues, "the period");
        check_range(last_lag, 0, kMostValues, "the number of lags");
        if (step)
          check_values(*step, -double(kMostValues), double(kMostValues), "a time step", true);
        const Output out(kKendallRows, view.shape);
        const KendallOptions options{view.companion_if(time),
                                     view.companion_if(season),
                                     view.companion_if(step),
                                     period,
                                     dependence,
                                     last_lag,
                                     exact_up_to,
                                     normal_deviate.has_value(),
                                     normal_deviate.value_or(0)};
        run_unlocked(HC_DISPATCH(kendall), view.batch, options, out.table);
        return view.results({{"s"_name, out.row(kScore)},
                             {"variance"_name, out.row(kVariance)},
                             {"tau"_name, out.row(kTau)},
                             {"exact_tail"_name, out.row(kExactTail)},
                             {"exact_point"_name, out.row(kExactPoint)},
                             {"slope"_name, out.row(kSlope)},
                             {"lower"_name, out.row(kLowerSlope)},
                             {"upper"_name, out.row(kUpperSlope)},
                             {"intercept"_name, out.row(kIntercept)},
                             {"df"_name, out.row(kScoreDf)},
                             {"lag_one"_name, out.row(kLagOne)},
                             {"adjacent"_name, out.row(kAdjacent)},
                             {"cautions"_name, out.row(kKendallCautions)}});
      },
      "series"_a, "time"_a, "season"_a, "step"_a, "period"_a, "dependence"_a, "last_lag"_a,
      "exact_up_to"_a, "normal_deviate"_a);

  module.def(
      "pettitt",
      [](const py::object& series) {
        const SeriesView view(series);
        const Output out(5, view.shape);
        run_unlocked(HC_DISPATCH(pettitt), view.batch, out.table);
        return view.results({{"statistic"_name, out.row(0)},
                             {"index"_name, out.row(1)},
                             {"mean_before"_name, out.row(2)},
                             {"mean_after"_name, out.row(3)},
                             {"untied_share"_name, out.row(4)}});
      },
      "series"_a);

  module.def(
      "kruskal_wallis",
      [](const py::object& series, const py::array& classes, Index count) {
        const SeriesView view(series);
        check_values(classes, 0, double(count - 1), "the number of a sample");
        const Output out(2, view.shape);
        run_unlocked(HC_DISPATCH(kruskal_wallis), view.batch, view.companion(classes), count,
                     out.table);
        return view.results({{"statistic"_name, out.row(0)}, {"df"_name, out.row(1)}});
      },
      "series"_a, "classes"_a, "count"_a);

  module.def(
      "turning_points",
      [](const py::object& series) {
        const SeriesView view(series);
        const Output out(2, view.shape);
        run_unlocked(HC_DISPATCH(turning_points), view.batch, out.table);
        return view.results({{"turns"_name, out.row(0)}, {"count"_name, out.row(1)}});
      },
      "series"_a);
}

}  // namespace hc::bindings
