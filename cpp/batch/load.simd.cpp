#include "batch/load.hpp"

#include <algorithm>

namespace hc::HC_LEVEL {
namespace {

constexpr int kCacheLine = 64;

HC_INLINE void prefetch([[maybe_unused]] const char* address, [[maybe_unused]] Index ahead) {
#ifdef __GNUC__
  __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<std::uintptr_t>(address) + ahead));
#endif
}

// Neighbouring series of a time-first array: each row is one load. The rows are too many streams
// for the hardware to follow, so the lines of a later tile are asked for here.
template <class Real>
void load_side_by_side(const char* data, Index step, Index length, double* rows) {
  constexpr int kBytes = kLanes * sizeof(Real), kAhead = 2 * std::max(kBytes, kCacheLine);
  for (Index i = 0; i < length; ++i, data += step) {
    for (int line = 0; line < kBytes; line += kCacheLine) prefetch(data, kAhead + line);
    Vec::load(reinterpret_cast<const Real*>(data)).store(rows + i * kLanes);
  }
}

// Series that each lie in one piece: square blocks are transposed in registers.
template <class Real>
void load_end_to_end(const char* data, const Places& places, double* rows) {
  for (int lane = 0; lane < kLanes; lane += kRegisterLanes) {
    const Real* series[kRegisterLanes];
    Index shortest = places.longest;
    for (int k = 0; k < kRegisterLanes; ++k) {
      const Span& span = places.spans[lane + k];
      series[k] = reinterpret_cast<const Real*>(data + places.offsets[lane + k]) + span.start;
      shortest = std::min(shortest, span.length);
    }
    const Index ahead = 2 * kLanes * std::min<Index>(places.longest, 128) * sizeof(Real);
    Index i = 0;
    for (; i + kRegisterLanes <= shortest; i += kRegisterLanes) {
      Register block[kRegisterLanes];
      for (int k = 0; k < kRegisterLanes; ++k) {
        prefetch(reinterpret_cast<const char*>(series[k] + i), ahead);
        block[k] = Register::load_unaligned(series[k] + i);
      }
      xsimd::transpose(block, block + kRegisterLanes);
      for (int k = 0; k < kRegisterLanes; ++k) {
        block[k].store_unaligned(rows + (i + k) * kLanes + lane);
      }
    }
    for (Index j = i; j < places.longest; ++j) {
      Register(kNaN).store_unaligned(rows + j * kLanes + lane);
    }
    for (int k = 0; k < kRegisterLanes; ++k) {
      for (Index j = i; j < places.spans[lane + k].length; ++j) {
        rows[j * kLanes + lane + k] = series[k][j];
      }
    }
  }
}

template <class Real>
bool load_floats(const Strided& values, const Places& places, double* rows) {
  constexpr Index kSize = sizeof(Real);
  const Span& span = places.spans[0];
  bool side_by_side = true;
  for (int lane = 1; lane < kLanes; ++lane) {
    side_by_side &= places.offsets[lane] == places.offsets[0] + lane * kSize &&
                    places.spans[lane].start == span.start;
  }
  if (side_by_side) {
    const char* data = values.data + places.offsets[0] + span.start * values.step;
    load_side_by_side<Real>(data, values.step, span.length, rows);
  } else if (values.step == kSize) {
    load_end_to_end<Real>(values.data, places, rows);
  }
  return side_by_side || values.step == kSize;
}

}  // namespace

Places locate(const Batch& batch, Index first, int count) {
  Places places;
  places.count = count;
  places.longest = 0;
  places.lengths = Vec(0.0);
  Index group = first / batch.columns, column = first % batch.columns;
  for (int lane = 0; lane < count; ++group, column = 0) {
    const Span span = batch.span(group);
    const int end = static_cast<int>(std::min<Index>(count, lane + batch.columns - column));
    batch.source.values.columns.offsets(column, end - lane, places.offsets + lane);
    places.longest = std::max(places.longest, span.length);
    for (; lane < end; ++lane, ++column) {
      places.columns[lane] = column;
      places.spans[lane] = span;
      places.lengths[lane] = double(span.length);
    }
  }
  return places;
}

void load_across(const Batch& batch, const Places& places, double* rows) {
  const Source& source = batch.source;
  if (places.count == kLanes && !source.mask.data && !batch.order) {
    if (source.native_float_size == 8 && load_floats<double>(source.values, places, rows)) return;
    if (source.native_float_size == 4 && load_floats<float>(source.values, places, rows)) return;
  }
  std::fill_n(rows, places.longest * kLanes, kNaN);
  for (int lane = 0; lane < places.count; ++lane) {
    source.read(places.columns[lane], places.offsets[lane], places.spans[lane], rows + lane,
                kLanes);
  }
}

Index load_along(const Batch& batch, const Places& places, int lane, bool keep_gaps, double* out) {
  Index length = places.spans[lane].length;
  batch.source.read(places.columns[lane], places.offsets[lane], places.spans[lane], out, 1);
  if (!keep_gaps) length = std::remove_if(out, out + length, [](double x) { return x != x; }) - out;
  std::fill_n(out + length, kLanes, kNaN);
  return length;
}

void survey(Sample& sample) {
  Vec n = 0.0, least = kInf, most = -kInf;
  double* const data = sample.data;
  for (Index i = 0, rows = sample.rows; i < rows; ++i) {
    const Vec x = Vec::load(data + i * kLanes);
    const Mask present = x == x;
    const Vec marked = select(present, x, kInf);
    marked.store(data + i * kLanes);
    n += select(present, 1.0, 0.0);
    least = min(least, marked);
    most = max(most, select(present, x, -kInf));
  }
  sample.n = sample.total(n);
  sample.min = sample.along ? lane_min(least) : least;
  sample.max = sample.along ? lane_max(most) : most;
}

}  // namespace hc::HC_LEVEL
