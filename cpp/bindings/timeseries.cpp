#include "bindings/views.hpp"
#include "timeseries/kernels.hpp"

namespace hc::bindings {
namespace {

using OrderParts = std::tuple<int, int, int, int, int, int, int, bool>;
using Columns = std::vector<py::array>;

ArimaOrder order_of(const OrderParts& parts) {
  return std::apply([](auto... part) { return ArimaOrder{part...}; }, parts);
}

}  // namespace

void bind_timeseries(py::module_& module) {
  module.def("correlogram", [](const py::tuple& series, int kind, Index last_lag) {
    const SeriesView view(series);
    const Output out(last_lag + 1, view.shape);
    run_unlocked(HC_DISPATCH(correlogram), view.batch, static_cast<Correlogram>(kind), last_lag,
                 out.table);
    return view.results(out.array);
  });

  module.def("cross_correlation",
             [](const py::tuple& series, const py::array& other, Index last_lag) {
               const SeriesView view(series);
               const Output out(2 * last_lag + 1, view.shape);
               run_unlocked(HC_DISPATCH(cross_correlation), view.batch, view.companion(other),
                            last_lag, out.table);
               return view.results(out.array);
             });

  module.def("fit_arima", [](const py::tuple& series, const OrderParts& parts,
                             const Columns& regressors, int method) {
    const SeriesView view(series);
    const ArimaOrder order = order_of(parts);
    const Index count = order.arma_count() + order.mean + Index(regressors.size());
    const Output coefficients(count, view.shape), covariance(count * count, view.shape),
        summary(3, view.shape);
    run_unlocked(HC_DISPATCH(fit_arima), view.batch, order, view.companions(regressors),
                 static_cast<ArimaMethod>(method), coefficients.table, covariance.table,
                 summary.table);
    return view.results(coefficients.array, covariance.array, summary.array);
  });

  module.def(
      "apply_arima", [](const py::tuple& series, const OrderParts& order, const Columns& regressors,
                        const std::vector<Floats>& coefficients, int output, Index length) {
        const SeriesView view(series);
        const Output out(output == 0 ? length : 2 * length, view.shape);
        run_unlocked(
            HC_DISPATCH(apply_arima), view.batch,
            ArimaModel{order_of(order), view.companions(regressors), view.fields(coefficients)},
            static_cast<ArimaOutput>(output), length, out.table);
        return out.array;
      });

  module.def(
      "simulate_arima", [](const py::tuple& series, const OrderParts& order,
                           const Columns& regressors, const std::vector<Floats>& coefficients,
                           const Floats& sigma, Index length, Index count, std::uint64_t seed) {
        const SeriesView view(series);
        const Output out(length * count, view.shape);
        run_unlocked(
            HC_DISPATCH(simulate_arima), view.batch,
            ArimaModel{order_of(order), view.companions(regressors), view.fields(coefficients)},
            view.field(sigma), length, count, seed, out.table);
        return out.array;
      });

  module.def("count_transitions", [](const py::tuple& series, int states,
                                     const std::vector<Floats>& edges) {
    const SeriesView view(series);
    const Output found(states - 1, view.shape), counts(Index{states} * states, view.shape);
    run_unlocked(HC_DISPATCH(count_transitions), view.batch, states, view.fields(edges),
                 found.table, counts.table);
    return view.results(found.array, counts.array);
  });

  module.def("walk_chains", [](const Packed<double>& cumulative, const Packed<double>& uniform) {
    py::array_t<Index> out({uniform.shape(0), uniform.shape(1)});
    run_unlocked(walk_chains, execution(1, py::none()), cumulative.data(), int(cumulative.shape(2)),
                 Index(cumulative.shape(0)), uniform.data(), Index(uniform.shape(1)),
                 Index(uniform.shape(0)), out.mutable_data());
    return out;
  });
}

}  // namespace hc::bindings
