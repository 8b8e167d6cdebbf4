// A search with AVX-512's vectors can fill most of 128 KiB, which is all that some threads have.
// Kernels therefore run only on stacks that are known to be large.
#pragma once

#include "batch/function_ref.hpp"

#ifdef _WIN32
#include <thread>
#else
#include <pthread.h>
#endif

namespace hc {

// Whether the calling thread's stack is under 512 KiB.
bool stack_is_small();

// A thread with a large stack. It starts at once, or throws std::system_error; destruction waits
// for it to end. The job must not throw.
class Helper {
 public:
  explicit Helper(FunctionRef<void()> job);
  Helper(const Helper&) = delete;
  Helper& operator=(const Helper&) = delete;
  ~Helper();

 private:
  FunctionRef<void()> job_;
#ifdef _WIN32
  std::thread thread_;
#else
  pthread_t thread_;
#endif
};

}  // namespace hc
