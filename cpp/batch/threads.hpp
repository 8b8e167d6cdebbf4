#pragma once

#include <atomic>
#include <chrono>

#include "batch/function_ref.hpp"
#include "batch/layout.hpp"

namespace hc {

struct Execution {
  int workers = 1;
  void (*poll)() = nullptr;  // called on the caller's thread now and then; throws to interrupt
};

// One thread's view of the work that all threads share.
class WorkQueue {
 public:
  struct Shared {
    Index items, chunk;
    std::atomic<Index> next{0};
  };

  WorkQueue(Shared& shared, void (*poll)()) : shared_(shared), poll_(poll) {}

  // Claims the next range of items; false when none is left.
  bool take(Index& begin, Index& end);

 private:
  Shared& shared_;
  void (*poll_)();
  std::chrono::steady_clock::time_point last_poll_ = std::chrono::steady_clock::now();
};

// Runs `work` on as many threads as pay, given a rough cost an item. Ranges start at multiples of
// `granule`. Threads last for one call, so there is no pool for a fork to break.
void run_parallel(const Execution& execution, Index items, double nanoseconds_each, Index granule,
                  FunctionRef<void(WorkQueue&)> work);

}  // namespace hc
