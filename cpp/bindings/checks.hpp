// Kernels trust their counts, sizes and indices. A result's fields and arrays can be altered after
// it is made, or on disk, so the bindings check them here. Each check raises ValueError.
#pragma once

#include <pybind11/numpy.h>

#include "estimators/kernels.hpp"

namespace hc::bindings {

// More than any memory holds, and too little to overflow a count of bytes.
inline constexpr Index kMostValues = Index{1} << 48;

[[noreturn]] void refuse(const char* what);

// `what` is the subject of "... does not suit the rest".
inline void check(bool suits, const char* what) {
  if (!suits) refuse(what);
}

inline void check_range(Index value, Index least, Index most, const char* what) {
  check(value >= least && value <= most, what);
}

// Every value must lie in the range; or, with `gaps`, be NaN.
void check_values(const pybind11::array& values, double least, double most, const char* what,
                  bool gaps = false);

void check_parameter_count(const ModelName& model, Index count);

void check_trim(Trim trim);

// The family must have every function that the method will call.
void check_plan(const FitOptions& options);

// For a fit to series, with this many parameters, held values and companion arrays.
void check_fit(const FitOptions& options, Index parameters, Index held, Index companions);

// For a fit to given statistics, which the held values follow in `inputs`.
void check_match(const FitOptions& options, Index parameters, Index inputs);

// `parameter` is the position of the one that limits are wanted for, or negative for levels.
void check_target(const FitOptions& options, int parameter);

}  // namespace hc::bindings
