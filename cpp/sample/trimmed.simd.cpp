#include "sample/limits.hpp"
#include "sample/lmoments.hpp"
#include "sample/ranks.hpp"
#include "sample/wide.hpp"

namespace hc::HC_LEVEL {
namespace {

// The weight of a value in the first trimmed L-moment: the chance that it is drawn with `low`
// smaller and `high` larger ones. Built from ratios, since the binomials overflow.
class Chance {
 public:
  Chance(Vec n, int low, int high) : last_(n - 1.0), low_(low), high_(high) {
    for (int k = 0; k < low + high; ++k) factor_[k] = 1.0 / (n - k);
    for (int k = 0; k < high; ++k) factor_[low + k] *= (low + k + 1.0) / (k + 1);
    start_ = (low + high + 1) / (n - (low + high));
  }

  HC_INLINE Vec operator()(Vec rank) const {
    Vec chance = start_;
    for (int k = 0; k < low_; ++k) chance *= (rank - k) * factor_[k];
    for (int k = 0; k < high_; ++k) chance *= (last_ - rank - k) * factor_[low_ + k];
    return chance;
  }

 private:
  Vec last_, start_, factor_[2 * kMostTrimmed];
  int low_, high_;
};

// With y kept values below it and z above, a value's weight in order r + 1 is its chance times the
// convolution of p(k) = C(y, k) / (low + 1)_k and q(k) = (-1)^k C(z, k) / (high + 1)_k. That
// cancels r bits whatever the trim, whereas the three-term recurrence of these (Hahn) polynomials
// loses every digit on short, unevenly trimmed samples.
template <class Number, int Capacity>
void convolve(const Sample& sample, int count, int low, int high, Vec origin, Vec* out) {
  const Chance chance(sample.n, low, high);
  const Vec span = sample.n - (low + high + 1);
  Number p_step[Capacity], q_step[Capacity];
  Vec norm[Capacity] = {1.0};
  for (int k = 1; k < count; ++k) {
    p_step[k] = Number(1.0) / Vec(k * (low + k));
    q_step[k] = Number(-1.0) / Vec(k * (high + k));
    norm[k] = norm[k - 1] * (k * k * (low + high + k + 1)) / ((k + 1) * (span - (k - 1)));
  }
  const auto sums = sample.sums<Capacity>(
      [&](Vec x, Vec rank, Vec* term) HC_HOT {
        const Vec y = rank - low, z = span - y;
        term[0] = select((y >= 0.0) & (z >= 0.0), chance(rank) * (x - origin), 0.0);
        Number p[Capacity], q[Capacity];
        p[0] = q[0] = Number(1.0);
        for (int r = 1; r < count; ++r) {
          p[r] = p[r - 1] * (p_step[r] * Number(y - (r - 1)));
          q[r] = q[r - 1] * (q_step[r] * Number(z - (r - 1)));
          Number weight = p[r] + q[r];
          for (int k = 1; k < r; ++k) weight = weight + p[r - k] * q[k];
          term[r] = Vec(weight) * norm[r] * term[0];
        }
      },
      count);
  for (int r = 0; r < count; ++r) out[r] = sums[r];
}

}  // namespace

void sample_trimmed_lmoments(const Sample& sorted, int count, int low, int high, Vec* out) {
  if (low == 0 && high == 0) return sample_lmoments(sorted, count, out);
  // From the middle of the weights, so that neither an offset nor a trimmed outlier costs digits.
  const Vec span = sorted.n - (low + high + 1);
  const Vec origin = value_at(sorted, low + span * ((low + 1.0) / (low + high + 2)));
  if (count <= 6) {
    convolve<Vec, 6>(sorted, count, low, high, origin, out);
  } else {
    convolve<Wide, kHighestOrder>(sorted, count, low, high, origin, out);
  }
  out[0] += origin;
}

}  // namespace hc::HC_LEVEL
