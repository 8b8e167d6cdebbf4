#include "bindings/views.hpp"
#include "bulletin17c/kernels.hpp"

namespace hc::bindings {
namespace {

using RecordParts = std::array<std::optional<py::array>, 5>;
using SkewParts = std::tuple<int, Floats, Floats>;

FloodRecords records_of(const SeriesView& view, const RecordParts& parts) {
  return {view.companion_if(parts[0]), view.companion_if(parts[1]), view.companion_if(parts[2]),
          view.companion_if(parts[3]), view.companion_if(parts[4])};
}

SkewInputs skew_of(const SeriesView& view, const SkewParts& parts) {
  const auto& [use, regional, mse] = parts;
  return {static_cast<SkewUse>(use), view.field(regional), view.field(mse)};
}

}  // namespace

void bind_bulletin17c(py::module_& module) {
  module.def("fit_bulletin17c", [](const py::tuple& series, const RecordParts& records,
                                   const SkewParts& skew, const Floats& threshold, Index pvalues) {
    const SeriesView view(series);
    const Output out(kFloodRows + pvalues, view.shape);
    run_unlocked(HC_DISPATCH(fit_bulletin17c), view.batch, records_of(view, records),
                 skew_of(view, skew), view.field(threshold), pvalues, out.table);
    return view.results(out.array);
  });

  module.def("bulletin17c_limits", [](const py::tuple& series, const RecordParts& records,
                                      const SkewParts& skew, const std::vector<Floats>& fitted,
                                      const std::vector<double>& probabilities, double level) {
    const SeriesView view(series);
    const Output out(2 * Index(probabilities.size()), view.shape);
    run_unlocked(HC_DISPATCH(bulletin17c_limits), view.batch, records_of(view, records),
                 skew_of(view, skew), view.fields(fitted), probabilities, level, out.table);
    return view.results(out.array);
  });

  module.def("hirsch_stedinger",
             [](const py::tuple& series, const RecordParts& records, Index rows) {
               const SeriesView view(series);
               const Output out(rows, view.shape);
               run_unlocked(HC_DISPATCH(hirsch_stedinger), view.batch, records_of(view, records),
                            rows, out.table);
               return out.array;
             });
}

}  // namespace hc::bindings
