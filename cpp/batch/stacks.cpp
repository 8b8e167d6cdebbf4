#include "batch/stacks.hpp"

#include <cstddef>
#include <system_error>

#if defined(_WIN32)
#define NOMINMAX
#include <windows.h>
#elif defined(__linux__)
#include <sys/syscall.h>
#include <unistd.h>
#endif

namespace hc {
namespace {

constexpr std::size_t kEnoughStack = 512 << 10;

// A stack of unknown size is taken to be enough.
std::size_t own_stack_size() {
#if defined(_WIN32)
  ULONG_PTR low, high;
  GetCurrentThreadStackLimits(&low, &high);
  return high - low;
#elif defined(__APPLE__)
  return pthread_get_stacksize_np(pthread_self());
#elif defined(__linux__)
#ifndef __GLIBC__
  // For the main thread, musl tells only how far the stack has grown.
  if (syscall(SYS_gettid) == getpid()) return kEnoughStack;
#endif
  std::size_t size = kEnoughStack;
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return size;
  pthread_attr_getstacksize(&attributes, &size);
  pthread_attr_destroy(&attributes);
  return size;
#else
  return kEnoughStack;
#endif
}

}  // namespace

bool stack_is_small() {
  thread_local const bool is_small = own_stack_size() < kEnoughStack;
  return is_small;
}

#ifdef _WIN32

// Threads get the stack that python.exe reserves, which is at least 2 MB.
Helper::Helper(FunctionRef<void()> job) : job_(job), thread_([this] { job_(); }) {}

Helper::~Helper() { thread_.join(); }

#else

Helper::Helper(FunctionRef<void()> job) : job_(job) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  std::size_t usual = 0;
  pthread_attr_getstacksize(&attributes, &usual);
  if (usual < 2 * kEnoughStack) pthread_attr_setstacksize(&attributes, 2 * kEnoughStack);
  const auto run = [](void* self) -> void* {
    static_cast<Helper*>(self)->job_();
    return nullptr;
  };
  const int code = pthread_create(&thread_, &attributes, run, this);
  pthread_attr_destroy(&attributes);
  if (code != 0) throw std::system_error(code, std::generic_category(), "cannot start a thread");
}

Helper::~Helper() { pthread_join(thread_, nullptr); }

#endif

}  // namespace hc
