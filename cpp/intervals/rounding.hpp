// The grid that a record was rounded to, which may be coarser in one part than in another.
#pragma once

#include <vector>

#include "families/distribution.hpp"

namespace hc::HC_LEVEL {

class Rounding {
 public:
  // Leaves values as they are.
  Rounding() = default;
  // From one series of a sorted sample. One with no ties is taken as not rounded.
  Rounding(const Sample& sorted, int lane, Index n, const Distribution& fit);

  // 0 if the record is not rounded.
  Index distinct_values() const { return Index(values_.size()); }

  bool has_heaps() const { return !heaps_.empty(); }

  // Moves the first n values of each series of a sorted sample to the nearest points of the grid.
  void apply(const Sample& sorted, Index n) const;

 private:
  // Equal values, by their ranks, that are far more than the grid explains: part of the record was
  // rounded more coarsely than the rest.
  struct Heap {
    Index begin, end;
  };

  void find_heaps(const std::vector<double>& sorted, const Distribution& fit);

  std::vector<Heap> heaps_;
  std::vector<double> values_;  // the record's distinct values
  std::vector<double> steps_;   // of the grid, from each of those up to the next
};

}  // namespace hc::HC_LEVEL
