#include "batch/pointwise.hpp"

#include <algorithm>
#include <stdexcept>

namespace hc::HC_LEVEL {

void for_each_point(const Points& points, const Table& table, int outputs, double nanoseconds_each,
                    FunctionRef<void(const Vec*, Vec*)> kernel) {
  constexpr int kBlock = 64;
  const int inputs = static_cast<int>(points.inputs.size());
  if (std::max(inputs, outputs) > kMostPointValues) throw std::length_error("too many values");
  run_parallel(points.execution, points.size, nanoseconds_each, kBlock, [&](WorkQueue& queue) {
    double block[kMostPointValues][kBlock];
    Vec in[kMostPointValues], out[kMostPointValues];
    std::vector<int> varying;
    for (int k = 0; k < inputs; ++k) {
      points.inputs[k].read(0, 1, 1, block[k]);
      in[k] = block[k][0];
      if (!points.inputs[k].layout.is_constant()) varying.push_back(k);
    }
    for (Index begin, end; queue.take(begin, end);) {
      for (Index first = begin; first < end; first += kBlock) {
        const int count = static_cast<int>(std::min<Index>(kBlock, end - first));
        for (const int k : varying) points.inputs[k].read(first, count, kBlock, block[k]);
        for (int i = 0; i < count; i += kLanes) {
          for (const int k : varying) in[k] = Vec::load(block[k] + i);
          kernel(in, out);
          for (int k = 0; k < outputs; ++k) out[k].store(block[k] + i);
        }
        for (int k = 0; k < outputs; ++k) std::copy_n(block[k], count, table.row(k) + first);
      }
    }
  });
}

}  // namespace hc::HC_LEVEL
