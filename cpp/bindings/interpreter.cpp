// Before Python 3.14, a daemon thread that asks for the GIL during shutdown is ended on the spot.
// Its stack then goes, which the kernel's other threads still read; and glibc unwinds that stack,
// through destructors that need the GIL. So polling stops before the shutdown begins, and a thread
// that is being unwound is parked, as later Pythons do themselves.
#include "bindings/interpreter.hpp"

#include <pybind11/numpy.h>

#include <chrono>
#include <exception>
#include <thread>

namespace hc::bindings {
namespace {

std::atomic<bool> exit_has_begun{false};
std::thread::id exiting_thread;  // set before the flag
std::atomic<int> polls_under_way{0};

// Python's own error is already set, on the thread that called.
struct PollFailed {};

// The calls must not throw, so that only the end of the thread can unwind them.
void park_if_ended(FunctionRef<void()> python_calls) {
  struct Guard {
    bool returned = false;
    ~Guard() {
      while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  python_calls();
  guard.returned = true;
}

bool check_signals_and_report(PyObject* progress, double done) {
  if (PyErr_CheckSignals() != 0) return false;
  if (!progress || progress == Py_None) return true;
  PyObject* const answer = PyObject_CallFunction(progress, "d", done);
  Py_XDECREF(answer);
  return answer != nullptr;
}

void poll(void* progress, double done) {
  bool carry_on = true;
  ++polls_under_way;
  if (!exit_has_begun || std::this_thread::get_id() == exiting_thread) {
    park_if_ended([&] {
      const PyGILState_STATE state = PyGILState_Ensure();
      carry_on = check_signals_and_report(static_cast<PyObject*>(progress), done);
      PyGILState_Release(state);
    });
  }
  --polls_under_way;
  if (!carry_on) throw PollFailed{};
}

// Kernels run on, since a later exit handler may wait for one of them.
void stop_polling() {
  if (exit_has_begun) return;
  exiting_thread = std::this_thread::get_id();
  exit_has_begun = true;
  // The wait has an end, because a forked child inherits the count without the threads.
  without_gil([] {
    for (int waited = 0; polls_under_way > 0 && waited < 500; ++waited)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
  });
}

}  // namespace

Execution execution(int workers, const py::handle& progress) {
  return {workers, poll, progress.ptr()};
}

void without_gil(FunctionRef<void()> work) {
  std::exception_ptr error;
  PyThreadState* const thread = PyEval_SaveThread();
  try {
    work();
  } catch (...) {
    error = std::current_exception();
  }
  park_if_ended([&] { PyEval_RestoreThread(thread); });
  if (!error) return;
  if (PyErr_Occurred()) throw py::error_already_set();
  std::rethrow_exception(error);
}

void prepare_for_exit() {
  py::module_::import("atexit").attr("register")(py::cpp_function(stop_polling));
  // On first use pybind11 lets go of the GIL, unguarded, to set these up.
  named({});
  py::dtype::of<double>();
}

}  // namespace hc::bindings
