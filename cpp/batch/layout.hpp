// Where the items of a strided array lie in memory.
#pragma once

#include <cstdint>
#include <vector>

namespace hc {

using Index = std::int64_t;

class Layout {
 public:
  // Adds a faster-running axis, its stride in bytes.
  void append(Index length, Index stride);

  bool is_contiguous(Index item_size) const {
    return axes_.size() == 1 && axes_[0].stride == item_size;
  }

  bool is_constant() const { return axes_.empty() || is_contiguous(0); }

  // Byte offsets of `count` items from the one numbered `first` in C order.
  void offsets(Index first, int count, Index* out) const;

 private:
  struct Axis {
    Index length, stride;
  };
  std::vector<Axis> axes_;
};

// One float64 for each series or point, broadcast by its strides.
struct Field {
  const char* data;
  Layout layout;

  // Reads `count` values from `first`, and repeats the last of them up to `width`.
  void read(Index first, int count, int width, double* out) const;

  static constexpr int kMostPerRead = 256;
};

// Results, with one row of `width` values for each quantity.
struct Table {
  double* data = nullptr;
  Index width = 0;

  double* row(Index number) const { return data + number * width; }
};

}  // namespace hc
