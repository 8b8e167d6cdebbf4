// A way round the tiles, for kernels that only accumulate over long series. In a time-first array a
// tile takes a few bytes from every page; a strip reads whole pages, at the speed of memory.
#pragma once

#include <algorithm>

#include "batch/batch.hpp"
#include "batch/outcome.hpp"

namespace hc::HC_LEVEL {

// Neighbouring series of one group, read in place.
struct Strip {
  static constexpr int kMostTiles = 2048 / kLanes;

  const Batch* batch;
  Index first, width, length;
  const char* data;

  int tiles() const { return int((width + kLanes - 1) / kLanes); }
  // The last tile overlaps the one before, so that it is full.
  Index start_of(int tile) const { return std::min<Index>(Index{tile} * kLanes, width - kLanes); }

  // Calls `work(at)`, where `at(time, tile)` loads values, with NaN for gaps. It is fastest to
  // sweep the tiles with several times at once. Single precision is loaded as `Narrow`.
  template <class Narrow = Vec, class Work>
  HC_INLINE void read(Work work) const {
    const auto with = [&]<class Real>(Real) HC_HOT {
      work([rows = data, step = batch->source.values.step, last = width - kLanes](Index time,
                                                                                  int tile) HC_HOT {
        const Real* values = reinterpret_cast<const Real*>(rows + time * step) +
                             std::min<Index>(Index{tile} * kLanes, last);
        for (std::size_t line = 0; line < kLanes * sizeof(Real); line += 64)
          prefetch(values, 512 + line);
        return std::conditional_t<sizeof(Real) == 4, Narrow, Vec>::load(values);
      });
    };
    batch->source.native_float_size == 8 ? with(0.0) : with(0.0f);
  }
};

// Returns false, having done nothing, if the array is not laid out for strips. The kernel writes
// the counts and statuses itself.
bool for_each_strip(const Batch& batch, FunctionRef<void(const Strip&)> kernel);

}  // namespace hc::HC_LEVEL
