// The instruction sets that kernels are compiled for, and the choice among them at run time.
#pragma once

#include <string>
#include <vector>

namespace hc {

enum class Level { kBaseline, kAvx2, kAvx512 };

// Names of the levels that this processor runs, oldest first.
std::vector<std::string> available_levels();

// Selects a level by name, or the best one if the name is empty.
void select_level(const std::string& name);

Level active_level();

}  // namespace hc

// Declares a kernel in the namespace of every level.
#define HC_KERNEL(...) \
  namespace baseline { \
  __VA_ARGS__;         \
  }                    \
  namespace avx2 {     \
  __VA_ARGS__;         \
  }                    \
  namespace avx512 {   \
  __VA_ARGS__;         \
  }

// The active level's version of a kernel.
#ifdef HC_X86_LEVELS
#define HC_DISPATCH(kernel)                                      \
  (hc::active_level() == hc::Level::kAvx512 ? hc::avx512::kernel \
   : hc::active_level() == hc::Level::kAvx2 ? hc::avx2::kernel   \
                                            : hc::baseline::kernel)
#else
#define HC_DISPATCH(kernel) hc::baseline::kernel
#endif
