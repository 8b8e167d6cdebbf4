#include "batch/threads.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <list>
#include <mutex>
#include <system_error>
#include <utility>

#include "batch/stacks.hpp"

namespace hc {
namespace {

using Clock = std::chrono::steady_clock;
constexpr double kChunkNanoseconds = 1e5;
constexpr Index kChunksToPayForThread = 2;
constexpr std::chrono::milliseconds kPollInterval{50};

struct Stopped {};

// One thread's part in a call.
struct Part {
  WorkQueue& queue;
  const Execution* caller;  // null on the other threads
  Index in_hand = 0;
  Clock::time_point last_poll = Clock::now();

  void check() {
    if (queue.stopped) throw Stopped{};
    if (!caller || !caller->poll || Clock::now() - last_poll < kPollInterval) return;
    caller->poll(caller->context, double(queue.done) / double(queue.items));
    last_poll = Clock::now();
  }
};

thread_local Part* current = nullptr;

}  // namespace

void allow_interrupt() {
  if (current) current->check();
}

bool WorkQueue::take(Index& begin, Index& end) {
  done += current->in_hand;
  begin = next.fetch_add(chunk);
  if (begin >= items) return false;
  end = std::min(begin + chunk, items);
  current->in_hand = end - begin;
  if (begin > 0) current->check();
  return true;
}

void run_parallel(const Execution& execution, Index items, double nanoseconds_each, Index granule,
                  FunctionRef<void(WorkQueue&)> work) {
  if (items == 0) return;
  const double granules = kChunkNanoseconds / (std::max(nanoseconds_each, 1.0) * granule);
  WorkQueue queue{items, granule * std::max<Index>(1, static_cast<Index>(granules))};
  const double total_chunks = items * nanoseconds_each / kChunkNanoseconds;
  const auto threads = static_cast<Index>(
      std::min({total_chunks / kChunksToPayForThread, static_cast<double>(execution.workers),
                static_cast<double>((items + queue.chunk - 1) / queue.chunk)}));

  std::exception_ptr error;
  std::mutex mutex;
  const auto guarded = [&](const Execution* caller, FunctionRef<void(WorkQueue&)> job) {
    Part part{queue, caller};
    Part* const outer = std::exchange(current, &part);  // a signal handler may make a call too
    try {
      job(queue);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!error) error = std::current_exception();
      queue.stopped = true;
    }
    current = outer;
  };
  // A caller with a small stack only waits, and polls.
  const bool caller_works = !stack_is_small();
  const Index helpers_wanted = std::max<Index>(threads, 1) - caller_works;
  if (helpers_wanted == 0) {
    guarded(&execution, work);
  } else {
    std::size_t finished = 0;
    std::condition_variable one_finished;
    const auto help = [&] {
      guarded(nullptr, work);
      const std::lock_guard lock(mutex);
      ++finished;
      one_finished.notify_one();
    };
    std::list<Helper> helpers;  // last, so that they are joined before what they use is gone
    const auto all_finish_soon = [&] {
      std::unique_lock lock(mutex);
      return one_finished.wait_for(lock, kPollInterval, [&] { return finished == helpers.size(); });
    };
    try {
      for (Index i = 0; i < helpers_wanted; ++i) helpers.emplace_back(help);
    } catch (const std::system_error&) {
      // The system has no more threads to give; those already running share the work.
      if (!caller_works && helpers.empty()) throw;
    }
    guarded(&execution, [&](WorkQueue&) {
      if (caller_works) work(queue);
      while (!all_finish_soon()) allow_interrupt();
    });
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace hc
