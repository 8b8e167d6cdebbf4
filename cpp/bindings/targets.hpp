// What limits are wanted for, and how a profile is to find them.
#pragma once

#include "bindings/views.hpp"
#include "intervals/kernels.hpp"

namespace hc::bindings {

// The parameter, the probabilities, whether those are of exceedance, and the level.
using TargetParts = std::tuple<int, std::vector<Floats>, bool, double>;
// The widening of the lower and the upper limit, and whether the rate is uncertain.
using ProfilingParts = std::tuple<double, double, bool>;

Targets targets_of(const SeriesView& view, const TargetParts& parts);
Profiling profiling_of(const ProfilingParts& parts);

}  // namespace hc::bindings
