// The Kalman filter of an ARIMA process, in units of the shocks' variance. The state is the next
// few values as they are foreseen from the infinite past (Akaike 1974).
#pragma once

#include "simd/elementary.hpp"
#include "timeseries/process.hpp"

namespace hc::HC_LEVEL {

// A series and its regressors. A gap is +infinity.
struct Record {
  const double* values;
  Index length;
  bool mean;
  std::vector<Numbers> regressors;

  bool has(Index t) const { return t >= 0 && t < length && values[t] < kInf; }

  // `slopes` are the mean, if any, and the regressors' coefficients.
  HC_INLINE Vec explained(Index t, const Vec* slopes) const {
    Vec sum = mean ? *slopes++ : 0.0;
    for (const Numbers& regressor : regressors) sum = fma(*slopes++, regressor[t], sum);
    return sum;
  }
};

// Where the filter starts. An integrated process is conditioned on the values just before; any of
// those that is missing gets a huge variance, and the value that first settles it is not counted.
struct Start {
  Start(const Record& record, const ArimaOrder& order, bool from_the_outset);

  Index time = 0, first_value = 0;
  std::vector<Index> uncounted;
};

class Filter {
 public:
  Filter(const Process& process, const Record& record, const Start& start, const Vec* slopes);

  // Resumes from what `save` wrote: the state and half its covariance, `stride` apart.
  Filter(const Process& process, const double* saved, Index stride);
  void save(double* out, Index stride) const;

  int size() const { return size_; }
  Vec prediction(int ahead = 0) const { return state_[ahead]; }
  Vec covariance(int i, int j) const { return covariance_[i * size_ + j]; }
  const Vecs& shock_weights() const { return psi_; }
  // The last entry of the next state, as a combination of this one's, latest first.
  const Vecs& recursion() const { return phi_; }

  // Moves on one step, having seen this error of prediction or nothing.
  void observe(Vec error);
  void skip();

  // Moves a state on one step, as `skip` does the filter's own.
  void advance(Vecs& state) const;

  // Once the state is known but for the last shock, the gain is constant until the next gap.
  bool steady() const { return steady_; }
  void observe_steadily(Vec error);

  // Runs on from `t` to the next gap while steady, and returns the sum of the squared errors.
  Vec run_steadily(const Record& record, const Vec* slopes, Index& t);

 private:
  explicit Filter(const Process& process);

  void advance_covariance();

  int size_;
  Vecs phi_, psi_, state_, covariance_, work_;
  bool steady_ = false;
  Index steps_ = 0;
};

// The logarithm of a product, which is taken only often enough to prevent overflow.
class LogProduct {
 public:
  HC_INLINE void multiply(Vec factor) {
    product_ *= factor;
    if (++factors_ % 16 != 0) return;
    sum_ = logarithm();
    product_ = 1.0;
  }
  HC_INLINE Vec logarithm() const { return sum_ + log(product_); }

 private:
  Vec product_ = 1.0, sum_ = 0.0;
  Index factors_ = 0;
};

struct Sums {
  Vec squares = 0.0, log_variances = 0.0;
  double count = 0;

  // With the shocks' variance at its best value.
  Vec loglik() const;
};

Sums exact_sums(const Process& process, const Record& record, const Start& start,
                const Vec* slopes);

// Shocks before the start are taken as 0, and so is that of a missing value.
Sums conditional_sums(const Process& process, const Record& record, const Start& start,
                      const Vec* slopes);

}  // namespace hc::HC_LEVEL
