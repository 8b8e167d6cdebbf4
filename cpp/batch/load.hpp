// From the caller's array to the rows of a tile.
#pragma once

#include "batch/batch.hpp"
#include "batch/sample.hpp"

namespace hc::HC_LEVEL {

// Where the series of one tile lie.
struct Places {
  int count;
  Index longest;
  Index columns[kLanes];
  Index offsets[kLanes];
  Span spans[kLanes];
  Lanes lengths;
};

Places locate(const Batch& batch, Index first, int count);

// Reads a series into each lane, padded with NaN to the longest.
void load_across(const Batch& batch, const Places& places, double* rows);

// Reads one series.
void load_along(const Batch& batch, const Places& places, int lane, double* out);

// Whether the series are neighbouring columns of floats, which `load_columns` reads in one sweep,
// each `pitch` values after the last.
bool are_columns(const Batch& batch, const Places& places);
void load_columns(const Batch& batch, const Places& places, Index pitch, double* out);

// Takes out any missing values unless gaps are kept, pads with a row of NaN, and returns the
// length.
Index close_series(double* values, Index length, bool keep_gaps);

// Turns NaN into +infinity, and finds each series' count and extremes.
void survey(Sample& sample);

}  // namespace hc::HC_LEVEL
