#include "batch/strips.hpp"

namespace hc::HC_LEVEL {

bool for_each_strip(const Batch& batch, FunctionRef<void(const Strip&)> kernel) {
  const Source& source = batch.source;
  const Index size = source.native_float_size;
  if (!batch.has_plain_floats() || batch.columns < kLanes ||
      !source.values.columns.is_contiguous(size))
    return false;
  const Index mean_length = batch.length / std::max<Index>(batch.groups, 1) + 1;
  // Narrower strips of very long series keep an interrupt prompt.
  const Index widest =
      std::clamp<Index>((Index{1} << 26) / mean_length, 4 * kLanes, Strip::kMostTiles * kLanes);
  const Index each = (batch.columns + widest - 1) / widest;
  run_parallel(batch.execution, batch.groups * each,
               0.8 * double(mean_length * (batch.columns / each)), 1, [&](WorkQueue& queue) {
                 for (Index begin, end; queue.take(begin, end);) {
                   for (Index item = begin; item < end; ++item) {
                     const Index group = item / each, from = item % each * batch.columns / each,
                                 to = (item % each + 1) * batch.columns / each;
                     const Span span = batch.span(group);
                     kernel({&batch, group * batch.columns + from, to - from, span.length,
                             source.values.data + from * size + span.start * source.values.step});
                   }
                 }
               });
  return true;
}

}  // namespace hc::HC_LEVEL
