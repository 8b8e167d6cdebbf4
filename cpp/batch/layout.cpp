#include "batch/layout.hpp"

#include <algorithm>
#include <cstring>

namespace hc {

void Layout::append(Index length, Index stride) {
  if (length == 1) return;
  if (!axes_.empty() && axes_.back().stride == length * stride) {
    axes_.back() = {axes_.back().length * length, stride};
  } else {
    axes_.push_back({length, stride});
  }
}

void Layout::offsets(Index first, int count, Index* out) const {
  if (axes_.size() <= 1) {
    const Index stride = axes_.empty() ? 0 : axes_[0].stride;
    for (int i = 0; i < count; ++i) out[i] = (first + i) * stride;
    return;
  }
  const Axis inner = axes_.back();
  for (int done = 0; done < count;) {
    Index offset = 0, rest = first + done;
    const Index run = std::min<Index>(count - done, inner.length - rest % inner.length);
    for (auto axis = axes_.rbegin(); axis != axes_.rend(); ++axis) {
      offset += rest % axis->length * axis->stride;
      rest /= axis->length;
    }
    for (Index i = 0; i < run; ++i) out[done++] = offset + i * inner.stride;
  }
}

void Field::read(Index first, int count, int width, double* out) const {
  if (layout.is_constant()) {
    std::memcpy(out, data, sizeof(double));
    count = 1;
  } else if (layout.is_contiguous(sizeof(double))) {
    std::memcpy(out, data + first * sizeof(double), count * sizeof(double));
  } else {
    Index offsets[kMostPerRead];
    layout.offsets(first, count, offsets);
    for (int i = 0; i < count; ++i) std::memcpy(out + i, data + offsets[i], sizeof(double));
  }
  std::fill(out + count, out + width, double{out[count - 1]});
}

}  // namespace hc
