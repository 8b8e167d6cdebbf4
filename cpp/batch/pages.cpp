#include "batch/pages.hpp"

#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace hc {

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::uintptr_t kHugePage = 1 << 21;
  const std::uintptr_t skipped = -reinterpret_cast<std::uintptr_t>(block) % kHugePage;
  if (bytes >= 2 * kHugePage) {
    madvise(static_cast<char*>(block) + skipped, (bytes - skipped) / kHugePage * kHugePage,
            MADV_HUGEPAGE);
  }
#endif
}

}  // namespace hc
