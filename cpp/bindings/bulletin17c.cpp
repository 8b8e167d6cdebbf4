#include <pybind11/native_enum.h>

#include "bindings/views.hpp"
#include "bulletin17c/kernels.hpp"

namespace hc::bindings {
namespace {

using RecordParts = std::array<std::optional<py::array>, 5>;
using SkewParts = std::tuple<SkewUse, Floats, Floats>;

FloodRecords records_of(const SeriesView& view, const RecordParts& parts) {
  return {view.companion_if(parts[0]), view.companion_if(parts[1]), view.companion_if(parts[2]),
          view.companion_if(parts[3]), view.companion_if(parts[4])};
}

SkewInputs skew_of(const SeriesView& view, const SkewParts& parts) {
  const auto& [use, regional, mse] = parts;
  return {use, view.field(regional), view.field(mse)};
}

}  // namespace

void bind_bulletin17c(py::module_& module) {
  py::native_enum<SkewUse>(module, "SkewUse", "enum.Enum")
      .value("station", SkewUse::kStation)
      .value("bulletin", SkewUse::kBulletin)
      .value("peakfq", SkewUse::kPeakFq)
      .value("hec_ssp", SkewUse::kHecSsp)
      .value("regional", SkewUse::kRegional)
      .finalize();

  module.def(
      "fit_bulletin17c",
      [](const py::object& series, const RecordParts& records, const SkewParts& skew,
         const Floats& threshold, Index pvalues) {
        const SeriesView view(series);
        check_range(pvalues, view.longest / 2, kMostValues, "the number of p-values");
        const Output out(kFloodRows + pvalues, view.shape);
        run_unlocked(HC_DISPATCH(fit_bulletin17c), view.batch, records_of(view, records),
                     skew_of(view, skew), view.field(threshold), pvalues, out.table);
        return view.results({{"mean_log10"_name, out.row(kMeanLog)},
                             {"std_log10"_name, out.row(kStdLog)},
                             {"skew"_name, out.row(kSkew)},
                             {"station_skew"_name, out.row(kStationSkew)},
                             {"station_skew_mse"_name, out.row(kStationMse)},
                             {"threshold"_name, out.row(kThreshold)},
                             {"low_outliers"_name, out.row(kLowOutliers)},
                             {"extent"_name, out.rows(kLeastFlow, 2)},
                             {"dry_share"_name, out.row(kDryShare)},
                             {"cautions"_name, out.row(kFloodCautions)},
                             {"pvalues"_name, out.rows(kFloodRows, pvalues)}});
      },
      "series"_a, "records"_a, "skew"_a, "threshold"_a, "pvalues"_a);

  module.def(
      "bulletin17c_limits",
      [](const py::object& series, const RecordParts& records, const SkewParts& skew,
         const std::vector<Floats>& fitted, const std::vector<double>& probabilities,
         double level) {
        const SeriesView view(series);
        check(fitted.size() >= 5, "the number of parameters");
        const auto count = Index(probabilities.size());
        const Output out(2 * count, view.shape);
        run_unlocked(HC_DISPATCH(bulletin17c_limits), view.batch, records_of(view, records),
                     skew_of(view, skew), view.fields(fitted), probabilities, level, out.table);
        return view.results(
            {{"lower"_name, out.rows(0, count, 2)}, {"upper"_name, out.rows(1, count, 2)}});
      },
      "series"_a, "records"_a, "skew"_a, "fitted"_a, "probabilities"_a, "level"_a);

  module.def(
      "hirsch_stedinger",
      [](const py::object& series, const RecordParts& records, Index rows) {
        const SeriesView view(series);
        check(rows >= view.longest, "the number of years");
        const Output out(rows, view.shape);
        run_unlocked(HC_DISPATCH(hirsch_stedinger), view.batch, records_of(view, records), rows,
                     out.table);
        return out.array;
      },
      "series"_a, "records"_a, "rows"_a);
}

}  // namespace hc::bindings
