#include "timeseries/lag_filters.hpp"

#include <algorithm>
#include <utility>

namespace hc::HC_LEVEL {
namespace {

// Calls `run` with a count that is a constant if it is small, so that a loop over it unrolls.
template <class Run>
HC_INLINE void with_count(std::size_t count, Run run) {
  switch (count) {
    case 0:
      return run(std::integral_constant<int, 0>());
    case 1:
      return run(std::integral_constant<int, 1>());
    case 2:
      return run(std::integral_constant<int, 2>());
    case 3:
      return run(std::integral_constant<int, 3>());
    default:
      return run(int(count));
  }
}

// Vec may alias anything, so what a loop reads of a polynomial is first copied out of its reach.
struct Terms {
  static constexpr int kMost = kMostStates;
  Vec weights[kMost];
  Index offsets[kMost];

  Terms(const Vecs& polynomial, const int* lags, std::size_t count, double sign, Index direction) {
    for (std::size_t k = 0; k < count; ++k) {
      weights[k] = sign * polynomial[lags[k]];
      offsets[k] = -direction * lags[k];
    }
  }

  // The longest lags come first, since their values have been ready for longest.
  HC_INLINE Vec added_to(const Vec* x, int count) const {
    Vec sum = *x;
    for (int k = count - 1; k >= 0; --k) sum = fma(weights[k], x[offsets[k]], sum);
    return sum;
  }
};

void divide_towards(Index direction, Vec* x, Index count, const Vecs& polynomial,
                    const Lags& lags) {
  if (lags.empty()) return;
  // The value at lag 1 stays in a register: through memory it would take three times as long.
  const int adjacent = lags[0] == 1;
  const Vec nearest = -polynomial[1];
  const Terms terms(polynomial, lags.data() + adjacent, lags.size() - adjacent, -1, direction);
  with_count(lags.size() - adjacent, [&](auto others) HC_HOT {
    Vec previous = x[-direction];
    for (Index t = 0; t < count; ++t, x += direction)
      *x = previous = fma(nearest, previous, terms.added_to(x, others));
  });
}

// The latest values of a series that is being divided by a moving average, the latest first.
template <int Q>
struct Recursion {
  Vec latest[Q + 1];

  HC_INLINE Recursion() { std::fill_n(latest, Q + 1, 0.0); }

  HC_INLINE Vec next(Vec input, const Vec* minus_ma) {
    for (int k = Q; k > 0; --k) {
      latest[k] = latest[k - 1];
      input = fma(minus_ma[k], latest[k], input);
    }
    return latest[0] = input;
  }
};

template <int P, int Q>
ShortProducts products_of_order(const Process& process, const Vec* before, const Numbers& series,
                                Vec mean) {
  // A response under this adds less to the likelihood than rounding does.
  constexpr double kNegligible = 1e-15;
  constexpr Index kBetweenChecks = 16;
  const double* values = series.data();
  const Index length = std::ssize(series);
  Vec ar[P + 1], minus_ma[Q + 1], level = 0.0;
  for (int k = 0; k <= P; ++k) {
    ar[k] = process.ar[k];
    level -= ar[k] * mean;
  }
  for (int k = 0; k <= Q; ++k) minus_ma[k] = -process.ma[k];

  Recursion<Q> shocks, response;
  Vec squares = 0.0, with_series[Q + 1], with_response[Q + 1];
  for (int i = 0; i < Q; ++i) with_series[i] = with_response[i] = 0.0;
  const auto add_shock = [&](Vec input) HC_HOT {
    const Vec shock = shocks.next(input, minus_ma);
    squares = fma(shock, shock, squares);
  };
  const auto add_response = [&](Vec input) HC_HOT {
    response.next(input, minus_ma);
    for (int i = 0; i < Q; ++i) {
      with_series[i] = fma(shocks.latest[0], response.latest[i], with_series[i]);
      with_response[i] = fma(response.latest[0], response.latest[i], with_response[i]);
    }
  };
  const auto input_at = [&](Index t) HC_HOT {
    Vec sum = values[t] + level;
    for (int k = 1; k <= P; ++k) sum = fma(ar[k], values[t - k], sum);
    return sum;
  };

  for (int t = -Q; t < P; ++t) {
    Vec input = 0.0;
    for (int k = 0; k <= P && k <= t + Q; ++k)
      input = fma(ar[k], t < k ? before[t - k + Q] : values[t - k] - mean, input);
    add_shock(input);
    add_response(t + Q <= P ? ar[t + Q] : 0.0);
  }
  Index t = P;
  for (bool alive = Q > 0; alive && t < length;) {
    for (const Index end = std::min(t + kBetweenChecks, length); t < end; ++t) {
      add_shock(input_at(t));
      add_response(0.0);
    }
    // A lane that has died away is cleared, or it would go on into the slow subnormal numbers.
    Mask large(false);
    for (int i = 0; i < Q; ++i) large |= abs(response.latest[i]) > kNegligible;
    for (int i = 0; i < Q; ++i) response.latest[i] = select(large, response.latest[i], 0.0);
    alive = any(large);
  }
  for (; t < length; ++t) add_shock(input_at(t));

  ShortProducts result;
  result.squares = squares;
  for (int i = 0; i < Q; ++i) {
    result.with_series[i] = with_series[i];
    result.with_response[i] = with_response[i];
    result.last_responses[i] = response.latest[i];
  }
  return result;
}

template <int... Orders>
constexpr auto table_of_products(std::integer_sequence<int, Orders...>) {
  return std::array{products_of_order<Orders / (kShortOrder + 1), Orders % (kShortOrder + 1)>...};
}

}  // namespace

Lags lags_of(int degree, int seasonal_degree, int period) {
  Lags lags;
  for (int lag = 1; lag <= degree + seasonal_degree * period; ++lag) {
    if (lag - std::min(lag / period, seasonal_degree) * period <= degree) lags.push_back(lag);
  }
  return lags;
}

void multiply_series(Vec* x, Index count, const Vecs& polynomial, const Lags& lags) {
  if (lags.empty()) return;
  const Terms terms(polynomial, lags.data(), lags.size(), 1, 1);
  with_count(lags.size(), [&](auto size) HC_HOT {
    for (Index t = count - 1; t >= 0; --t) x[t] = terms.added_to(x + t, size);
  });
}

void divide_series(Vec* x, Index count, const Vecs& polynomial, const Lags& lags) {
  divide_towards(1, x, count, polynomial, lags);
}

void divide_series_backwards(Vec* x, Index count, const Vecs& polynomial, const Lags& lags) {
  divide_towards(-1, x + count - 1, count, polynomial, lags);
}

ShortProducts short_products(const Process& process, const Vec* before, const Numbers& values,
                             Vec mean) {
  constexpr int kOrders = kShortOrder + 1;
  static constexpr auto kTable =
      table_of_products(std::make_integer_sequence<int, kOrders * kOrders>());
  const std::size_t p = process.ar.size() - 1, q = process.ma.size() - 1;
  return kTable[p * kOrders + q](process, before, values, mean);
}

}  // namespace hc::HC_LEVEL
