#pragma once

#include <cstddef>

namespace hc {

// Asks for huge pages under a large new block. First touching small ones can cost more than the
// work that is then done in them.
void prefer_huge_pages(void* block, std::size_t bytes);

}  // namespace hc
