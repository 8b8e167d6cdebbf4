#include "batch/load.hpp"

#include <algorithm>

#include "simd/transpose.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr int kCacheLine = 64;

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
      transpose(block);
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
void transpose_columns(const char* data, Index step, Index length, Index pitch, double* out) {
  constexpr int kBytes = kLanes * sizeof(Real), kRowsAhead = 24;
  Index i = 0;
  for (; i + kRegisterLanes <= length; i += kRegisterLanes, data += kRegisterLanes * step) {
    for (int k = 0; k < kRegisterLanes; ++k) {
      for (int line = 0; line <= kBytes; line += kCacheLine)
        prefetch<2>(data, (kRowsAhead + k) * step + line);
    }
    for (int lane = 0; lane < kLanes; lane += kRegisterLanes) {
      Register block[kRegisterLanes];
      for (int k = 0; k < kRegisterLanes; ++k)
        block[k] = Register::load_unaligned(reinterpret_cast<const Real*>(data + k * step) + lane);
      transpose(block);
      for (int k = 0; k < kRegisterLanes; ++k)
        block[k].store_unaligned(out + (lane + k) * pitch + i);
    }
  }
  for (; i < length; ++i, data += step) {
    for (int lane = 0; lane < kLanes; ++lane)
      out[lane * pitch + i] = reinterpret_cast<const Real*>(data)[lane];
  }
}

const char* first_value(const Batch& batch, const Places& places, int lane) {
  return batch.source.values.data + places.offsets[lane] +
         places.spans[lane].start * batch.source.values.step;
}

// Calls the function with a float or a double, as the source holds.
template <class Function>
void by_type(const Batch& batch, Function f) {
  batch.source.native_float_size == 8 ? f(0.0) : f(0.0f);
}

}  // namespace

Places locate(const Batch& batch, Index first, int count) {
  Places places;
  places.count = count;
  places.longest = 0;
  places.lengths = Vec(0.0);
  Index group = 0, column = first;
  if (first >= batch.columns) group = first / batch.columns, column = first % batch.columns;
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

bool are_columns(const Batch& batch, const Places& places) {
  bool found = places.count == kLanes && batch.has_plain_floats();
  for (int lane = 1; lane < places.count; ++lane) {
    found &= (places.offsets[lane] == places.offsets[0] + lane * batch.source.native_float_size) &
             (places.spans[lane].start == places.spans[0].start) &
             (places.spans[lane].length == places.longest);
  }
  return found;
}

void load_across(const Batch& batch, const Places& places, double* rows) {
  const Source& source = batch.source;
  if (are_columns(batch, places)) {
    return by_type(batch, [&]<class Real>(Real) {
      load_side_by_side<Real>(first_value(batch, places, 0), source.values.step, places.longest,
                              rows);
    });
  }
  if (places.count == kLanes && batch.has_plain_floats() &&
      source.values.step == source.native_float_size) {
    return by_type(
        batch, [&]<class Real>(Real) { load_end_to_end<Real>(source.values.data, places, rows); });
  }
  std::fill_n(rows, places.longest * kLanes, kNaN);
  for (int lane = 0; lane < places.count; ++lane) {
    source.read(places.columns[lane], places.offsets[lane], places.spans[lane], rows + lane,
                kLanes);
  }
}

void load_columns(const Batch& batch, const Places& places, Index pitch, double* out) {
  by_type(batch, [&]<class Real>(Real) {
    transpose_columns<Real>(first_value(batch, places, 0), batch.source.values.step, places.longest,
                            pitch, out);
  });
}

void load_along(const Batch& batch, const Places& places, int lane, double* out) {
  if (!batch.has_plain_floats() || batch.source.values.step != batch.source.native_float_size) {
    return batch.source.read(places.columns[lane], places.offsets[lane], places.spans[lane], out,
                             1);
  }
  by_type(batch, [&]<class Real>(Real) {
    std::copy_n(reinterpret_cast<const Real*>(first_value(batch, places, lane)),
                places.spans[lane].length, out);
  });
}

Index close_series(double* values, Index length, bool keep_gaps) {
  Vec(kNaN).store(values + length);
  if (keep_gaps) return length;
  Index whole = 0;
  while (!any(isnan(Vec::load(values + whole)))) whole += kLanes;
  Index kept = whole;
  for (Index i = whole; i < length; ++i) {
    const double x = values[kept] = values[i];
    kept += x == x;
  }
  Vec(kNaN).store(values + kept);
  return kept;
}

void survey(Sample& sample) {
  Vec n = 0.0, least = kInf, most = -kInf;
  double* const data = sample.data;
  // Most rows have no gap. A run of them needs no marks and no count.
  constexpr Index kRun = 8;
  Index i = 0;
  for (const Index rows = sample.rows; i + kRun <= rows; i += kRun, n += double(kRun)) {
    Vec sum = sample.row(i), low = sum, high = sum;
    for (Index j = i + 1; j < i + kRun; ++j) {
      const Vec x = Vec::load(data + j * kLanes);
      sum += x, low = min(low, x), high = max(high, x);
    }
    if (any(isnan(sum))) break;
    least = min(least, low), most = max(most, high);
  }
  for (const Index rows = sample.rows; i < rows; ++i) {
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
