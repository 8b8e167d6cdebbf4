#include "bindings/views.hpp"
#include "frequency/kernels.hpp"

namespace hc::bindings {

void bind_frequency(py::module_& module) {
  module.def(
      "period_extremes",
      [](const py::object& series, bool largest, Index window, const Packed<Index>& leads,
         const Packed<Index>& ticks) {
        const SeriesView view(series);
        check_range(window, 1, kMostValues, "the window");
        check(leads.size() == view.batch.groups, "the number of periods");
        check(ticks.size() >= view.reach, "the number of times");
        const Output out(3, view.shape);
        run_unlocked(HC_DISPATCH(period_extremes), view.batch,
                     ExtremeOptions{largest, window, leads.data(), ticks.data()}, out.table);
        return view.results({{"values"_name, out.row(0)},
                             {"places"_name, out.row(1)},
                             {"windows"_name, out.row(2)}});
      },
      "series"_a, "largest"_a, "window"_a, "leads"_a, "ticks"_a);

  module.def(
      "threshold_peaks",
      [](const py::object& series, const Floats& threshold, const Packed<double>& times,
         bool decluster, double separation, double trough, double longest_gap, Index room) {
        const SeriesView view(series);
        check(times.size() >= view.reach, "the number of times");
        check_range(room, 0, view.longest, "the number of peaks");
        const Output out(1 + 2 * room, view.shape);
        run_unlocked(HC_DISPATCH(threshold_peaks), view.batch,
                     PeakOptions{view.field(threshold), times.data(), decluster, separation, trough,
                                 longest_gap},
                     room, out.table);
        return view.results({{"count"_name, out.row(0)},
                             {"values"_name, out.rows(1, room)},
                             {"places"_name, out.rows(1 + room, room)}});
      },
      "series"_a, "threshold"_a, "times"_a, "decluster"_a, "separation"_a, "trough"_a,
      "longest_gap"_a, "room"_a);
}

}  // namespace hc::bindings
