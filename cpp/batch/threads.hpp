#pragma once

#include <atomic>
#include <chrono>

#include "batch/function_ref.hpp"
#include "batch/layout.hpp"

namespace hc {

struct Execution {
  int workers = 1;
  // Called on the caller's thread now and then, with the share that is done; throws to interrupt.
  void (*poll)(void* context, double done) = nullptr;
  void* context = nullptr;
};

// One thread's view of the work that all threads share.
class WorkQueue {
 public:
  struct Shared {
    Index items, chunk;
    std::atomic<Index> next{0};
  };

  WorkQueue(Shared& shared, const Execution* caller) : shared_(shared), caller_(caller) {}

  // Claims the next range of items; false when none is left.
  bool take(Index& begin, Index& end);

 private:
  Shared& shared_;
  const Execution* caller_;  // null on the other threads
  std::chrono::steady_clock::time_point last_poll_ = std::chrono::steady_clock::now();
};

// Runs `work` on as many threads as pay, given a rough cost an item. Ranges start at multiples of
// `granule`. Threads last for one call, so there is no pool for a fork to break.
void run_parallel(const Execution& execution, Index items, double nanoseconds_each, Index granule,
                  FunctionRef<void(WorkQueue&)> work);

}  // namespace hc
