#include "bindings/views.hpp"
#include "frequency/kernels.hpp"

namespace hc::bindings {
namespace {

// The members of a `PeakOptions`.
using PeakParts =
    std::tuple<double, Packed<double>, bool, double, double, std::optional<Index>, double>;

PeakOptions peak_options(const SeriesView& view, const PeakParts& parts) {
  const auto& [sign, times, decluster, separation, trough, run, longest_gap] = parts;
  check(times.size() >= view.reach, "the number of times");
  return {sign, times.data(), decluster, separation, trough, run, longest_gap};
}

}  // namespace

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

  module.attr("run_by_intervals") = kRunByIntervals;

  module.def(
      "threshold_peaks",
      [](const py::object& series, const Floats& threshold, const PeakParts& rules, Index room) {
        const SeriesView view(series);
        check_range(room, 0, view.longest, "the number of peaks");
        const Output out(1 + 2 * room, view.shape);
        run_unlocked(HC_DISPATCH(threshold_peaks), view.batch, view.field(threshold),
                     peak_options(view, rules), room, out.table);
        return view.results({{"count"_name, out.row(0)},
                             {"values"_name, out.rows(1, room)},
                             {"places"_name, out.rows(1 + room, room)}});
      },
      "series"_a, "threshold"_a, "rules"_a, "room"_a);

  module.def(
      "threshold_for_count",
      [](const py::object& series, const Floats& count, const PeakParts& rules) {
        const SeriesView view(series);
        const Output out(1, view.shape);
        run_unlocked(HC_DISPATCH(threshold_for_count), view.batch, view.field(count),
                     peak_options(view, rules), out.table);
        return view.results({{"value"_name, out.row(0)}});
      },
      "series"_a, "count"_a, "rules"_a);

  module.def(
      "extremal_index",
      [](const py::object& series, const Floats& threshold, const PeakParts& rules) {
        const SeriesView view(series);
        const Output out(4, view.shape);
        run_unlocked(HC_DISPATCH(extremal_index), view.batch, view.field(threshold),
                     peak_options(view, rules), out.table);
        return view.results({{"by_intervals"_name, out.row(0)},
                             {"run"_name, out.row(1)},
                             {"exceedances"_name, out.row(2)},
                             {"clusters"_name, out.row(3)}});
      },
      "series"_a, "threshold"_a, "rules"_a);
}

}  // namespace hc::bindings
