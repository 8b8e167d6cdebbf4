// The search for the highest likelihood of an ARIMA model.
#pragma once

#include "math/stencil.hpp"
#include "timeseries/arima_start.hpp"
#include "timeseries/backcast.hpp"

namespace hc::HC_LEVEL {

// The largest partial autocorrelations in size; infinite for a NaN.
struct LargestPartials {
  double ar = 0, ma = 0;
};
LargestPartials largest_partials(const ArimaOrder& order, const Numbers& coefficients);

// The search runs over the partial autocorrelations of each factor, so every point is stationary
// and invertible. An AR one is tanh(u). An MA one is nearly sin(u): the likelihood often peaks at 1
// itself, and that is then an ordinary maximum in u.
class Search {
 public:
  Search(const Record& record, const ArimaOrder& order, const Noise& noise);

  // Of the exact likelihood, or else of the conditional one.
  Sums sums(const Vec* coefficients, bool exact);

  struct Found {
    Numbers coefficients;
    bool converged;
  };
  Found best(bool exact);

 private:
  const Vec* coefficients_at(const Vec* point);
  Numbers point_at(Numbers partials) const;

  const Record& record_;
  const ArimaOrder& order_;
  const Noise& noise_;
  Start start_;
  Backcast backcast_;
  Vecs coefficients_, phi_;
  Process process_;
};

}  // namespace hc::HC_LEVEL
