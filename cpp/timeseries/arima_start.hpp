// ARMA estimates that need no search.
#pragma once

#include <optional>

#include "timeseries/kalman.hpp"

namespace hc::HC_LEVEL {

// The differenced series less its least-squares regression, with NaN at the gaps.
struct Noise {
  Noise(const Record& record, const ArimaOrder& order);

  Numbers values, slopes;
  bool identified = true;  // false if the regressors repeat each other
  double variance = 0;

  Numbers autocovariances(int last_lag) const;
};

// The coefficients, then sigma2, that match the first autocovariances; nothing if no invertible
// model does. There must be no seasonal coefficients.
std::optional<Numbers> match_autocovariances(const Noise& noise, const ArimaOrder& order);

// Hannan and Rissanen's (1982) regression on past values and on the shocks of a long
// autoregression.
Numbers regress_on_shocks(const Noise& noise, const ArimaOrder& order);

}  // namespace hc::HC_LEVEL
