// A likelihood written in the distances of the values from the family's bound. Its maximum at a
// given shape is then quick to find in single precision, however near the bound is to a value.
#pragma once

#include "batch/staged_sums.hpp"
#include "families/family.hpp"

namespace hc::HC_LEVEL {

// One series, as each lane sees it: from its low end if the lane's shape is positive.
struct Distances {
  Sample above_low;          // in order, and the same in every lane
  const double* below_high;  // laid out likewise
  Vec usual;                 // a distance of reference: the mean, or that of a known loc
};

// The variables are ln(gap from the bound to that end), a shift, and a shape that is not 0.
// The last entry of the Hessian is not computed.
struct BoundForm {
  void (*likelihood)(const Distances&, const Vec* point, Expansion& out);
  bool has_shift;
  // Roughly ln(1 + usual / gap), if a value is nearer to the bound than the end with this chance.
  Vec (*depth)(Vec shape, Vec chance);
  // ln(scale) less ln(usual + gap). The bound of a standard member is -1 over `bound_rate` shape.
  Vec (*log_scale)(Vec shift, Vec shape);
  double bound_rate;
};

// v = ln((distance + gap) / (usual + gap)), with its derivatives in ln(gap).
class LogDistance {
 public:
  LogDistance(const Distances& distances, const Vec* point)
      : distances_(distances),
        is_low_(Rough(point[2]) > 0.0),
        gap_(exp(point[0])),
        whole_(distances.usual + gap_),
        share_(gap_ / whole_),
        rough_gap_(gap_),
        inverse_(1.0 / whole_),
        rough_share_(share_) {}

  HC_INLINE Rough operator()(Index i) const { return inlined::log(from_bound(i) * inverse_); }

  HC_INLINE DerivativesOf<Rough> with_derivatives(Index i, Rough v) const {
    const Rough share = rough_gap_ / from_bound(i), first = share - rough_share_;
    return {v, first, first * (1.0 - rough_share_ - share)};
  }

  // Adds -n ln(usual + gap).
  void add_jacobian(Expansion& out) const {
    const Vec n = distances_.above_low.n;
    out.value -= n * log(whole_);
    out.gradient[0] -= n * share_;
    out.hessian[0] -= n * share_ * (1.0 - share_);
  }

 private:
  HC_INLINE Rough from_bound(Index i) const {
    return select(is_low_, Rough(distances_.above_low.data[i]), Rough(distances_.below_high[i])) +
           rough_gap_;
  }

  const Distances& distances_;
  RoughMask is_low_;
  Vec gap_, whole_, share_;
  Rough rough_gap_, inverse_, rough_share_;
};

}  // namespace hc::HC_LEVEL
