// The batch driver: the one place that knows of strides, groups, missing values and threads.
#pragma once

#include "batch/batch.hpp"
#include "batch/sample.hpp"
#include "batch/scratch.hpp"

namespace hc::HC_LEVEL {

enum class Arrangement {
  kPacked,    // in their order, missing values left out
  kSorted,    // ascending, missing values left out
  kWithGaps,  // each value in its place; `Sample::sums` does not apply
};

struct Needs {
  Arrangement arrangement = Arrangement::kPacked;
  double nanoseconds_per_value = 2;  // rough; it sizes the threads' chunks
  Index longest_across = kLongestAcross;
  Index zero_rows = 0;  // rows of zeros that follow the values
};

// A sample, and its place in the batch.
struct Tile : Sample {
  const Batch* batch;
  Index first;  // the series in lane 0
  int count;    // lanes that hold a series
  Vec span;     // the length of each series, gaps included
  Scratch* scratch;
  std::shared_ptr<void>* kept;

  // An object of the kernel's own that lasts from tile to tile on this thread.
  template <class State>
  State& state() const {
    if (!*kept) *kept = std::make_shared<State>();
    return *static_cast<State*>(kept->get());
  }

  Vec read(const Field& field) const;

  // Reads the same places of another array of the same shape, with NaN where it has no value.
  // The tile must have kept its gaps.
  void read(const Source& source, double* out) const;

  std::vector<double> values_of(const Source& source) const;

  // Writes one result for each series, or NaN if it has failed by now.
  void write(const Table& table, Index row_number, Vec value) const;
  void write(bool* flags, Mask value) const;
  void write(std::uint16_t* cautions, Vec bits) const;
};

// For scalar kernels: each series lies alone and in one piece, gaps in place, in `tile.data`. The
// kernel is given its length, and is called even if the series has failed.
void for_each_series(const Batch& batch, double nanoseconds_per_value,
                     FunctionRef<void(Tile&, Index length)> kernel);

// Calls the kernel on every tile, and records each series' count and status.
void for_each_tile(const Batch& batch, const Needs& needs, FunctionRef<void(Tile&)> kernel);

}  // namespace hc::HC_LEVEL
