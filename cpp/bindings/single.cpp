// One plain record, and one point. Making arrays for these would cost more than the work.
// Each gives None for a case that it does not cover, which the general call then takes.
#include "bindings/fit_options.hpp"

namespace hc::bindings {
namespace {

constexpr int kMostParameters = 6;

py::tuple tuple_of(const double* values, int count) {
  py::tuple result(count);
  for (int i = 0; i < count; ++i)
    PyTuple_SET_ITEM(result.ptr(), i, py::float_(values[i]).release().ptr());
  return result;
}

// A plan, read and checked once.
class Fitter {
 public:
  Fitter(const py::object& plan, int count) : options_(fit_options(plan)), count_(count) {
    check_fit(options_, count, 0, 0);
    check_range(count, 1, kMostParameters, "the number of parameters");
  }

  py::object fit(const py::handle& given) const {
    if (!py::isinstance<py::array_t<double>>(given)) return py::none();
    const auto values = py::reinterpret_borrow<py::array>(given);
    if (values.ndim() != 1 || !(values.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_))
      return py::none();
    Index n;
    Status status;
    Batch batch;
    batch.source = {{static_cast<const char*>(values.data()), values.strides(0), {}},
                    {},
                    find_reader('f', sizeof(double), false)};
    batch.source.native_float_size = sizeof(double);
    batch.length = values.shape(0), batch.columns = 1, batch.propagate_missing = false;
    batch.execution = execution(1, py::none());
    batch.n = &n, batch.status = &status;

    const bool by_likelihood = options_.method == Method::kLikelihood;
    double parameters[kMostParameters], extent[2], loglik = 0,
                                                   covariance[kMostParameters * kMostParameters];
    bool excludes;
    std::uint16_t cautions;
    FitTables tables{{parameters, 1}, &excludes, &cautions, {extent, 1}, {}, {}};
    if (by_likelihood) tables.loglik = {&loglik, 1}, tables.covariance = {covariance, 1};
    run_unlocked(HC_DISPATCH(fit), batch, options_, FitInputs{}, tables);
    if (status != Status::kOk) return py::none();
    return py::make_tuple(tuple_of(parameters, count_), n, excludes, cautions, extent[0], extent[1],
                          loglik,
                          tuple_of(covariance, by_likelihood ? count_ * (count_ + 1) / 2 : 0));
  }

 private:
  FitOptions options_;
  int count_;
};

py::object evaluate_one(const ModelKey& key, const py::handle& parameters, int function,
                        const py::handle& at) {
  if (!PyDict_CheckExact(parameters.ptr()) || PyDict_Size(parameters.ptr()) > kMostParameters ||
      !(PyFloat_CheckExact(at.ptr()) || PyLong_CheckExact(at.ptr())))
    return py::none();
  double inputs[1 + kMostParameters] = {PyFloat_AsDouble(at.ptr())}, result;
  if (PyErr_Occurred()) return PyErr_Clear(), py::none();
  int count = 1;
  for (const auto [name, value] : py::reinterpret_borrow<py::dict>(parameters)) {
    if (!PyFloat_Check(value.ptr())) return py::none();
    inputs[count++] = PyFloat_AS_DOUBLE(value.ptr());
  }
  const ModelName model{key.first, key.second};
  check_parameter_count(model, count - 1);
  check_range(function, 0, int(Function::kIsf), "the function");
  Points points;
  points.inputs.reserve(count);
  for (int k = 0; k < count; ++k)
    points.inputs.push_back({reinterpret_cast<const char*>(inputs + k), {}});
  points.size = 1;
  points.execution = execution(1, py::none());
  run_unlocked(HC_DISPATCH(evaluate), model, Function(function), points, Table{&result, 1});
  return py::float_(result);
}

}  // namespace

void bind_single(py::module_& module) {
  module.def(
      "fitter",
      [](const py::object& plan, int count) {
        return py::cpp_function(
            [fitter = Fitter(plan, count)](py::handle values) { return fitter.fit(values); });
      },
      "plan"_a, "count"_a);
  module.def("evaluate_one", evaluate_one, "model"_a, "parameters"_a, "function"_a, "at"_a);
}

}  // namespace hc::bindings
