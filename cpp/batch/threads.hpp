#pragma once

#include <algorithm>
#include <atomic>

#include "batch/function_ref.hpp"
#include "batch/layout.hpp"

namespace hc {

struct Execution {
  int workers = 1;
  // Called on the caller's thread now and then, with the share that is done; throws to interrupt.
  void (*poll)(void* context, double done) = nullptr;
  void* context = nullptr;
};

// The work that all threads of a call share.
struct WorkQueue {
  const Index items, chunk;
  std::atomic<Index> next{0}, done{0};
  std::atomic<bool> stopped{false};

  // Claims the next range of items; false when none is left.
  bool take(Index& begin, Index& end);
};

// Runs `work` on as many threads as pay, given a rough cost an item. Ranges start at multiples of
// `granule`. Threads last for one call, so there is no pool for a fork to break.
void run_parallel(const Execution& execution, Index items, double nanoseconds_each, Index granule,
                  FunctionRef<void(WorkQueue&)> work);

// Throws if the call has been interrupted. A loop that can take long over one series calls this
// now and then; it costs a reading of the clock.
void allow_interrupt();

// A stable sort that can be interrupted.
template <class Items, class Less>
void sort_by(Items& items, Less less) {
  unsigned calls = 0;
  std::stable_sort(items.begin(), items.end(), [&](const auto& a, const auto& b) {
    if (++calls % 65536 == 0) allow_interrupt();
    return less(a, b);
  });
}

}  // namespace hc
