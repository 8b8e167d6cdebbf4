#include "batch/source.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

namespace hc {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    if (exponent == 31 && fraction != 0) return kNaN;
    const double size = exponent == 31  ? std::numeric_limits<double>::infinity()
                        : exponent == 0 ? std::ldexp(fraction, -24)
                                        : std::ldexp(fraction + 1024, exponent - 25);
    return bits >> 15 ? -size : size;
  }
};

template <class Item, bool Swapped>
double read_item(const char* address) {
  char bytes[sizeof(Item)];
  if constexpr (Swapped) {
    std::reverse_copy(address, address + sizeof(Item), bytes);
    address = bytes;
  }
  Item item;
  std::memcpy(&item, address, sizeof(Item));
  return static_cast<double>(item);
}

template <class Item, bool Swapped>
void read_span(const char* data, Index step, Span span, double* out, Index out_step) {
  if (span.order) {
    for (Index i = 0; i < span.length; ++i) {
      out[i * out_step] = read_item<Item, Swapped>(data + span.position(i) * step);
    }
    return;
  }
  data += span.start * step;
  for (Index i = 0; i < span.length; ++i) {
    out[i * out_step] = read_item<Item, Swapped>(data + i * step);
  }
}

template <class Item, class... Wider>
Reader reader_of_size(Index size, bool swapped) {
  if (size == sizeof(Item)) return swapped ? read_span<Item, true> : read_span<Item, false>;
  if constexpr (sizeof...(Wider) > 0) return reader_of_size<Wider...>(size, swapped);
  return nullptr;
}

}  // namespace

Reader find_reader(char kind, Index item_size, bool swapped) {
  using namespace std;
  switch (kind) {
    case 'f':
      return reader_of_size<Half, float, double, long double>(item_size, swapped);
    case 'i':
      return reader_of_size<int8_t, int16_t, int32_t, int64_t>(item_size, swapped);
    case 'u':
    case 'b':
      return reader_of_size<uint8_t, uint16_t, uint32_t, uint64_t>(item_size, swapped);
    default:
      return nullptr;
  }
}

void Source::read(Index column, Index offset, Span span, double* out, Index out_step) const {
  reader(values.data + offset, values.step, span, out, out_step);
  if (!mask.data) return;
  Index mask_offset;
  mask.columns.offsets(column, 1, &mask_offset);
  for (Index i = 0; i < span.length; ++i) {
    if (mask.data[mask_offset + span.position(i) * mask.step]) out[i * out_step] = kNaN;
  }
}

}  // namespace hc
