// What limits are wanted for, and how a profile is to find them.
#pragma once

#include "bindings/views.hpp"
#include "intervals/kernels.hpp"

namespace hc::bindings {

// The parameter, the probabilities, whether those are of exceedance, and the level.
using TargetParts = std::tuple<int, std::vector<Floats>, bool, double>;
// The members of a `Profiling`.
using ProfilingParts = std::tuple<double, std::vector<Floats>, bool>;

Targets targets_of(const SeriesView& view, const TargetParts& parts);
Profiling profiling_of(const SeriesView& view, const ProfilingParts& parts, const Targets& targets);

}  // namespace hc::bindings
