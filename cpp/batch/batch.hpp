// What a kernel is given: many series, or many points.
#pragma once

#include "batch/source.hpp"
#include "batch/status.hpp"
#include "batch/threads.hpp"

namespace hc {

// Series s is group s / columns of column s % columns.
struct Batch {
  Source source;
  Index length = 0;   // of the sample axis
  Index columns = 1;  // product of the other axes
  Index groups = 1;
  const Index* group_starts = nullptr;  // null: one group, the whole axis
  const Index* group_lengths = nullptr;
  const Index* order = nullptr;  // see Span
  bool propagate_missing = false;
  Execution execution;

  // Written by the driver, one a series.
  Index* n = nullptr;
  Status* status = nullptr;

  Index size() const { return groups * columns; }
  bool has_plain_floats() const {
    return (source.native_float_size == 4 || source.native_float_size == 8) && !source.mask.data &&
           !order;
  }
  Span span(Index group) const {
    return group_starts ? Span{group_starts[group], group_lengths[group], order}
                        : Span{0, length, nullptr};
  }
};

// Arrays broadcast to one shape, for work that maps each point to a few numbers.
struct Points {
  std::vector<Field> inputs;
  Index size = 0;
  Execution execution;
};

}  // namespace hc
