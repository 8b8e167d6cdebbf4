#include <pybind11/native_enum.h>

#include "bindings/views.hpp"
#include "timeseries/kernels.hpp"

namespace hc::bindings {
namespace {

using Columns = std::vector<py::array>;

void check_order(const ArimaOrder& order) {
  for (const int count :
       {order.p, order.d, order.q, order.seasonal_p, order.seasonal_d, order.seasonal_q})
    check_range(count, 0, 40, "the order");
  check_range(order.period, 1, 100'000, "the period");
  check(order.arma_count() <= 40 && order.states() <= kMostStates, "the order");
}

ArimaOrder order_of(const py::object& order) {
  const auto count = [&](py::handle name) { return order.attr(name).cast<int>(); };
  const ArimaOrder result{count("p"_name),          count("d"_name),
                          count("q"_name),          count("seasonal_p"_name),
                          count("seasonal_d"_name), count("seasonal_q"_name),
                          count("period"_name),     order.attr("mean"_name).cast<bool>()};
  check_order(result);
  return result;
}

void check_model(const py::object& given, const Columns& regressors,
                 const std::vector<Floats>& coefficients) {
  const ArimaOrder order = order_of(given);
  check(std::ssize(coefficients) >= order.arma_count() + order.mean + std::ssize(regressors),
        "the number of coefficients");
}

}  // namespace

void bind_timeseries(py::module_& module) {
  py::native_enum<Correlogram>(module, "Correlogram", "enum.Enum")
      .value("autocovariance", Correlogram::kCovariance)
      .value("acf", Correlogram::kCorrelation)
      .value("pacf", Correlogram::kPartial)
      .value("serial_correlation", Correlogram::kSerial)
      .value("pacf_by_least_squares", Correlogram::kPartialByLeastSquares)
      .finalize();

  py::native_enum<ArimaMethod>(module, "ArimaMethod", "enum.Enum")
      .value("mle", ArimaMethod::kLikelihood)
      .value("css", ArimaMethod::kConditional)
      .value("moments", ArimaMethod::kMoments)
      .finalize();

  py::native_enum<ArimaOutput>(module, "ArimaOutput", "enum.Enum")
      .value("residuals", ArimaOutput::kResiduals)
      .value("filled", ArimaOutput::kFilled)
      .value("correlations", ArimaOutput::kCorrelations)
      .finalize();

  module.def(
      "correlogram",
      [](const py::object& series, Correlogram kind, Index last_lag) {
        const SeriesView view(series);
        check_range(last_lag, 0, kMostValues, "the number of lags");
        const Output out(last_lag + 1, view.shape);
        run_unlocked(HC_DISPATCH(correlogram), view.batch, kind, last_lag, out.table);
        return view.results({{"values"_name, out.array}});
      },
      "series"_a, "kind"_a, "last_lag"_a);

  module.def(
      "cross_correlation",
      [](const py::object& series, const py::array& other, Index last_lag) {
        const SeriesView view(series);
        check_range(last_lag, 0, kMostValues, "the number of lags");
        const Output out(2 * last_lag + 1, view.shape);
        run_unlocked(HC_DISPATCH(cross_correlation), view.batch, view.companion(other), last_lag,
                     out.table);
        return view.results({{"values"_name, out.array}});
      },
      "series"_a, "other"_a, "last_lag"_a);

  module.def(
      "fit_arima",
      [](const py::object& series, const py::object& given, const Columns& regressors,
         ArimaMethod method) {
        const SeriesView view(series);
        const ArimaOrder order = order_of(given);
        const Index count = order.arma_count() + order.mean + Index(regressors.size());
        const Output coefficients(count, view.shape), covariance(count * count, view.shape),
            summary(3, view.shape);
        run_unlocked(HC_DISPATCH(fit_arima), view.batch, order, view.companions(regressors), method,
                     coefficients.table, covariance.table, summary.table);
        return view.results({{"coefficients"_name, coefficients.array},
                             {"covariance"_name, covariance.array},
                             {"sigma2"_name, summary.row(0)},
                             {"loglik"_name, summary.row(1)},
                             {"terms"_name, summary.row(2)}});
      },
      "series"_a, "order"_a, "regressors"_a, "method"_a);

  module.def(
      "apply_arima",
      [](const py::object& series, const py::object& order, const Columns& regressors,
         const std::vector<Floats>& coefficients, ArimaOutput output, Index length) {
        const SeriesView view(series);
        check_model(order, regressors, coefficients);
        check_range(length, output == ArimaOutput::kCorrelations ? 1 : view.longest, kMostValues,
                    "the length");
        const Output out(output == ArimaOutput::kResiduals ? length : 2 * length, view.shape);
        run_unlocked(
            HC_DISPATCH(apply_arima), view.batch,
            ArimaModel{order_of(order), view.companions(regressors), view.fields(coefficients)},
            output, length, out.table);
        switch (output) {
          case ArimaOutput::kFilled:
            return named(
                {{"mean"_name, out.rows(0, length)}, {"variance"_name, out.rows(length, length)}});
          case ArimaOutput::kCorrelations:
            return named(
                {{"acf"_name, out.rows(0, length)}, {"pacf"_name, out.rows(length, length)}});
          default:
            return named({{"residuals"_name, out.array}});
        }
      },
      "series"_a, "order"_a, "regressors"_a, "coefficients"_a, "output"_a, "length"_a);

  module.def(
      "arima_state",
      [](const py::object& series, const py::object& order, const Columns& regressors,
         const std::vector<Floats>& coefficients) {
        const SeriesView view(series);
        check_model(order, regressors, coefficients);
        const ArimaModel model{order_of(order), view.companions(regressors),
                               view.fields(coefficients)};
        const Output out(model.order.state_rows(), view.shape);
        run_unlocked(HC_DISPATCH(arima_state), view.batch, model, out.table);
        return out.array;
      },
      "series"_a, "order"_a, "regressors"_a, "coefficients"_a);

  module.def(
      "forecast_arima",
      [](const py::object& given, const Packed<double>& coefficients, const Packed<double>& state,
         Index steps, int workers) {
        const ArimaOrder order = order_of(given);
        if (state.ndim() == 0 || state.shape(0) != order.state_rows())
          throw py::value_error("the state does not suit the order");
        const Index series = state.size() / state.shape(0);
        if (coefficients.ndim() == 0 || coefficients.shape(0) < order.arma_count() ||
            coefficients.size() != coefficients.shape(0) * series)
          throw py::value_error("the coefficients do not suit the order and the state");
        const Output out(2 * steps, Shape(state.shape() + 1, state.shape() + state.ndim()));
        run_unlocked(HC_DISPATCH(forecast_arima), execution(workers, py::none()), order,
                     coefficients.data(), state.data(), steps, out.table);
        return named(
            {{"mean"_name, out.rows(0, steps)}, {"variance"_name, out.rows(steps, steps)}});
      },
      "order"_a, "coefficients"_a, "state"_a, "steps"_a, "workers"_a);

  module.def(
      "predictive_arima",
      [](const py::object& series, const py::object& order, const Columns& regressors,
         const std::vector<Floats>& coefficients, const Floats& sigma, const Packed<double>& coming,
         Index steps, double tail) {
        const SeriesView view(series);
        const ArimaModel model{order_of(order), view.companions(regressors),
                               view.fields(coefficients)};
        const Output out(4 * steps + 1, view.shape);
        if (coefficients.size() != model.order.arma_count() + model.order.mean + regressors.size())
          throw py::value_error("the coefficients do not suit the order and the regressors");
        if (coming.size() != Index(regressors.size()) * steps * out.table.width)
          throw py::value_error("the coming values do not suit the regressors and the steps");
        run_unlocked(HC_DISPATCH(predictive_arima), view.batch, model, view.field(sigma),
                     coming.data(), steps, tail, out.table);
        return named({{"mean"_name, out.rows(0, steps)},
                      {"variance"_name, out.rows(steps, steps)},
                      {"lower"_name, out.rows(2 * steps, steps)},
                      {"upper"_name, out.rows(3 * steps, steps)},
                      {"effective_draws"_name, out.row(4 * steps)}});
      },
      "series"_a, "order"_a, "regressors"_a, "coefficients"_a, "sigma"_a, "coming"_a, "steps"_a,
      "tail"_a);

  module.def(
      "simulate_arima",
      [](const py::object& series, const py::object& order, const Columns& regressors,
         const std::vector<Floats>& coefficients, const Floats& sigma, Index length, Index count,
         std::uint64_t seed) {
        const SeriesView view(series);
        check_model(order, regressors, coefficients);
        check(length >= 0 && count >= 0 && double(length) * double(count) <= double(kMostValues),
              "the length");
        const Output out(length * count, view.shape);
        run_unlocked(
            HC_DISPATCH(simulate_arima), view.batch,
            ArimaModel{order_of(order), view.companions(regressors), view.fields(coefficients)},
            view.field(sigma), length, count, seed, out.table);
        return out.array;
      },
      "series"_a, "order"_a, "regressors"_a, "coefficients"_a, "sigma"_a, "length"_a, "count"_a,
      "seed"_a);

  module.def(
      "count_transitions",
      [](const py::object& series, int states, const std::vector<Floats>& edges) {
        const SeriesView view(series);
        check_range(states, 1, 200, "the number of states");
        check(edges.empty() || std::ssize(edges) == states - 1, "the number of edges");
        const Output found(states - 1, view.shape), counts(Index{states} * states, view.shape);
        run_unlocked(HC_DISPATCH(count_transitions), view.batch, states, view.fields(edges),
                     found.table, counts.table);
        return view.results({{"edges"_name, found.array}, {"counts"_name, counts.array}});
      },
      "series"_a, "states"_a, "edges"_a);

  module.def(
      "walk_chains",
      [](const Packed<double>& cumulative, const Packed<double>& uniform) {
        check(cumulative.ndim() == 3 && cumulative.shape(1) == cumulative.shape(2) + 1,
              "the shape of the transitions");
        check(uniform.ndim() == 2 && (cumulative.shape(0) > 0 || uniform.size() == 0),
              "the number of chains");
        py::array_t<Index> out({uniform.shape(0), uniform.shape(1)});
        run_unlocked(walk_chains, execution(1, py::none()), cumulative.data(),
                     int(cumulative.shape(2)), Index(cumulative.shape(0)), uniform.data(),
                     Index(uniform.shape(1)), Index(uniform.shape(0)), out.mutable_data());
        return out;
      },
      "cumulative"_a, "uniform"_a);
}

}  // namespace hc::bindings
