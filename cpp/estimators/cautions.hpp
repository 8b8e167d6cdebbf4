// What should be questioned in a fit that has an answer.
#pragma once

#include "batch/caution.hpp"
#include "families/model.hpp"

namespace hc::HC_LEVEL {

// Flags are added up, each at most once.
inline Vec flag(Caution caution, Mask lanes) { return select(lanes, double(caution), 0.0); }

// Judges fits of one family against the extent of their records.
class Judge {
 public:
  explicit Judge(const Family& family);

  Vec excludes_data(const Parameters& fit, Interval extent) const;

  // Whether there is no mean, and whether the level of 100 values lies far beyond the record.
  Vec heavy_tail(const Parameters& fit, Interval extent) const;

 private:
  Mask is_far(const Parameters& fit, Vec far) const;

  const Family& family_;
  Vec reduced_ = kNaN;  // that level in the family with no shape, or in its parent
};

}  // namespace hc::HC_LEVEL
