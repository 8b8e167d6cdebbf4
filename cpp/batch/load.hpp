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

// Reads one series, padded with NaN to a whole row, and returns its length.
Index load_along(const Batch& batch, const Places& places, int lane, bool keep_gaps, double* out);

// Turns NaN into +infinity, and finds each series' count and extremes.
void survey(Sample& sample);

}  // namespace hc::HC_LEVEL
