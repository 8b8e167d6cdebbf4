// Filters by polynomials in the backshift operator, most of whose terms a seasonal model leaves 0.
#pragma once

#include "timeseries/process.hpp"

namespace hc::HC_LEVEL {

// The lags from 1 at which a polynomial has a term, ascending.
using Lags = std::vector<int>;

// Of a polynomial of this degree times one of `seasonal_degree` in steps of `period`.
Lags lags_of(int degree, int seasonal_degree, int period);

// These work in place on x[0] to x[count - 1], and read as far before it as the longest lag.
void multiply_series(Vec* x, Index count, const Vecs& polynomial, const Lags& lags);
void divide_series(Vec* x, Index count, const Vecs& polynomial, const Lags& lags);

// The transpose of `divide_series`: it runs back in time, and reads past the end.
void divide_series_backwards(Vec* x, Index count, const Vecs& polynomial, const Lags& lags);

// The highest p and q of `short_products`.
inline constexpr int kShortOrder = 3;

// Sums over time, with a the series times ar / ma, and h the impulse response of ar / ma.
struct ShortProducts {
  Vec squares;                      // of a
  Vec with_series[kShortOrder];     // of a(t) h(t - i)
  Vec with_response[kShortOrder];   // of h(t) h(t - i)
  Vec last_responses[kShortOrder];  // h at i steps before the end
};

// All in one pass, in registers. The series is q values `before`, and then `values` less `mean`.
ShortProducts short_products(const Process& process, const Vec* before, const Numbers& values,
                             Vec mean);

}  // namespace hc::HC_LEVEL
