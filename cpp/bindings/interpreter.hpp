// Leaving the interpreter for a kernel, and coming back to one that may be shutting down.
#pragma once

#include "batch/threads.hpp"
#include "bindings/names.hpp"

namespace hc::bindings {

// Threads that answer Ctrl-C, and report to `progress` unless it is None.
Execution execution(int workers, const py::handle& progress);

// Runs the work without the GIL. Once the interpreter has shut down, a daemon thread never returns.
void without_gil(FunctionRef<void()> work);

template <class Kernel, class... Args>
void run_unlocked(Kernel kernel, const Args&... args) {
  without_gil([&] { kernel(args...); });
}

}  // namespace hc::bindings
