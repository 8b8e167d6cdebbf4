#include "batch/threads.hpp"

#include <algorithm>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace hc {
namespace {
constexpr double kChunkNanoseconds = 1e5;
constexpr Index kChunksToPayForThread = 2;
constexpr std::chrono::milliseconds kPollInterval{50};
}  // namespace

bool WorkQueue::take(Index& begin, Index& end) {
  begin = shared_.next.fetch_add(shared_.chunk);
  if (begin >= shared_.items) return false;
  end = std::min(begin + shared_.chunk, shared_.items);
  if (caller_ && caller_->poll && begin > 0) {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_poll_ > kPollInterval) {
      last_poll_ = now;
      caller_->poll(caller_->context, double(begin) / double(shared_.items));
    }
  }
  return true;
}

void run_parallel(const Execution& execution, Index items, double nanoseconds_each, Index granule,
                  FunctionRef<void(WorkQueue&)> work) {
  if (items == 0) return;
  const double granules = kChunkNanoseconds / (std::max(nanoseconds_each, 1.0) * granule);
  WorkQueue::Shared shared{items, granule * std::max<Index>(1, static_cast<Index>(granules))};
  const double total_chunks = items * nanoseconds_each / kChunkNanoseconds;
  const auto threads = static_cast<Index>(
      std::min({total_chunks / kChunksToPayForThread, static_cast<double>(execution.workers),
                static_cast<double>((items + shared.chunk - 1) / shared.chunk)}));

  std::exception_ptr error;
  std::mutex error_mutex;
  const auto guarded_work = [&](const Execution* caller) {
    try {
      WorkQueue queue(shared, caller);
      work(queue);
    } catch (...) {
      shared.next = items;
      const std::lock_guard lock(error_mutex);
      if (!error) error = std::current_exception();
    }
  };

  std::vector<std::thread> helpers;
  try {
    for (Index i = 1; i < threads; ++i) helpers.emplace_back(guarded_work, nullptr);
  } catch (const std::system_error&) {
    // The system has no more threads to give; those already running share the work.
  }
  guarded_work(&execution);
  for (auto& helper : helpers) helper.join();
  if (error) std::rethrow_exception(error);
}

}  // namespace hc
