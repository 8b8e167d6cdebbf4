#pragma once

#include <vector>

#include "batch/layout.hpp"

namespace hc {

// Where each run of byte-for-byte equal labels starts.
std::vector<Index> find_runs(const char* labels, Index count, Index item_size, Index stride);

}  // namespace hc
