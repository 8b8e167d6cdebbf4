// The caller's array, read in place whatever its type, byte order and strides.
#pragma once

#include "batch/layout.hpp"

namespace hc {

// The positions on the sample axis that make up one series.
struct Span {
  Index start, length;
  const Index* order;  // if set, the positions are order[start], order[start + 1], ...

  Index position(Index i) const { return order ? order[start + i] : start + i; }
};

// Converts a span of the values at `data` to doubles, `out_step` apart.
using Reader = void (*)(const char* data, Index step, Span span, double* out, Index out_step);

// The reader for a NumPy kind ('f', 'i', 'u' or 'b') and item size, or null if there is none.
Reader find_reader(char kind, Index item_size, bool swapped);

struct Strided {
  const char* data = nullptr;
  Index step = 0;  // bytes along the sample axis
  Layout columns;  // the other axes
};

struct Source {
  Strided values;
  Strided mask;  // true where a value is missing; no data if there is no mask
  Reader reader = nullptr;
  int native_float_size = 0;  // in bytes, for aligned native floats, else 0

  // Reads one series, with NaN for masked values.
  void read(Index column, Index offset, Span span, double* out, Index out_step) const;
};

}  // namespace hc
