#pragma once

#include "batch/sample.hpp"

namespace hc::HC_LEVEL {

// The values of one series of a tile.
struct LaneValues {
  LaneValues(const Sample& sample, int lane)
      : first(sample.data + (sample.along ? 0 : lane)), step(sample.along ? 1 : kLanes) {}

  double operator[](Index rank) const { return first[rank * step]; }

  const double* first;
  Index step;
};

// Each series' value at a rank from 0, which is rounded down; NaN for a series that has failed.
inline Vec value_at(const Sample& sorted, Vec rank) {
  Lanes lanes = select(sorted.outcome.ok() & (rank < sorted.n), rank, -1.0);
  for (int lane = 0; lane < kLanes; ++lane) {
    const double place = lanes[lane];
    lanes[lane] = place >= 0 ? LaneValues(sorted, lane)[static_cast<Index>(place)] : kNaN;
  }
  return lanes.vec();
}

}  // namespace hc::HC_LEVEL
