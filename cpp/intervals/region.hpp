// The parameters whose likelihood is near the highest, and the limits that they set.
#pragma once

#include "batch/driver.hpp"
#include "intervals/kernels.hpp"
#include "intervals/target.hpp"

namespace hc::HC_LEVEL {

class Region {
 public:
  // Climbs from `start` to the top. With `peaks`, their number is a Poisson count, and the rate
  // that it measures joins the variables.
  Region(const Surface& surface, Point start, Mask lanes, std::optional<Vec> peaks);
  Region(const Region&) = delete;

  // `goal` is the root of the deviance at the limit, and `side` is -1 or 1.
  Vec level_limit(Chance chance, Vec goal, double side) const;
  Vec variable_limit(int variable, Vec goal, double side) const;

  const Problem& problem() const { return surface_.problem; }
  const Summit& top() const { return top_; }

  // The likelihood with that of the count of peaks.
  void operator()(const Vec* point, Expansion& out) const;

 private:
  Vec limit(const Target& target, Vec goal, double side, Mask lanes) const;
  Vec slice_limit(const Target& target, Vec goal, double side, Vec shape, Mask lanes) const;
  Vec limit_by_slices(const Target& target, Vec goal, double side, Mask lanes) const;
  Mask reaches_threshold(Chance chance, Vec goal, double side) const;

  Surface surface_;
  FunctionRef<void(const Vec*, Expansion&)> of_values_;
  Vec peaks_;
  Summit top_;
};

// The root of the deviance at one limit of the k-th target, for records of n values.
Vec root_at_limit(const Tile& tile, const Targets& targets, const Profiling& profiling, Index k,
                  Vec n, double side);

}  // namespace hc::HC_LEVEL
