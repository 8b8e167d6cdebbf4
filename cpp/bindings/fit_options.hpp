#pragma once

#include "bindings/views.hpp"
#include "estimators/kernels.hpp"

namespace hc::bindings {

// From a `hydrocore._fitting.plan.Plan`.
FitOptions fit_options(const py::object& plan);

// The fixed values, weights and censoring bounds of a `hydrocore._batch.record.Record`.
FitInputs fit_inputs(const SeriesView& view, const std::vector<Floats>& held,
                     const std::vector<py::array>& companions);

}  // namespace hc::bindings
