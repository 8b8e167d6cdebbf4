#include "math/special.hpp"

#define BOOST_MATH_STANDALONE
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <numbers>

namespace hc::special {
namespace {

namespace bm = boost::math;
using namespace bm::policies;
// Promotion to long double would be up to ten times slower.
constexpr policy<promote_double<false>, domain_error<ignore_error>, pole_error<ignore_error>,
                 overflow_error<ignore_error>, evaluation_error<ignore_error>,
                 rounding_error<ignore_error>>
    kPolicy;
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kInf = std::numeric_limits<double>::infinity();

bool is_probability(double p) { return p >= 0 && p <= 1; }
bool is_positive(double x) { return x > 0 && x < kInf; }

// Newton's iteration on the Legendre polynomial of degree 16.
const auto kGauss = [] {
  constexpr int kDegree = 16;
  std::array<std::array<double, kDegree / 2>, 2> rule;
  for (int i = 0; i < kDegree / 2; ++i) {
    double x = std::cos(std::numbers::pi * (i + 0.75) / (kDegree + 0.5)), slope = 0;
    for (int step = 0; step < 6; ++step) {
      double value = x, earlier = 1;
      for (int r = 1; r < kDegree; ++r) {
        earlier = std::exchange(value, ((2 * r + 1) * x * value - r * earlier) / (r + 1));
      }
      slope = kDegree * (earlier - x * value) / ((1 - x) * (1 + x));
      x -= value / slope;
    }
    rule[0][i] = x;
    rule[1][i] = 2 / ((1 - x) * (1 + x) * slope * slope);
  }
  return rule;
}();

}  // namespace

double normal_quantile(double tail, bool upper) {
  if (!is_probability(tail)) return kNaN;
  return (upper ? 1 : -1) * std::numbers::sqrt2 * bm::erfc_inv(2 * tail, kPolicy);
}

double inverse_erf(double x) { return std::abs(x) < 1 ? bm::erf_inv(x, kPolicy) : kNaN; }

double gamma_tail(bool upper, double x, double shape) {
  if (!is_positive(shape) || std::isnan(x)) return kNaN;
  if (!is_positive(x)) return (x <= 0) == upper;
  return upper ? bm::gamma_q(shape, x, kPolicy) : bm::gamma_p(shape, x, kPolicy);
}

double gamma_quantile(double tail, bool upper, double shape) {
  if (!is_positive(shape) || !is_probability(tail)) return kNaN;
  // Boost's search goes astray on the last few subnormal tails, and stops short of underflow.
  if (tail > 0) tail = std::max(tail, 4e-323);
  const double x =
      upper ? bm::gamma_q_inv(shape, tail, kPolicy) : bm::gamma_p_inv(shape, tail, kPolicy);
  return x <= std::numeric_limits<double>::min() ? 0 : x;
}

double gamma_density(double x, double shape) {
  return is_positive(x) && is_positive(shape) ? bm::gamma_p_derivative(shape, x, kPolicy) : 0;
}

double log_gamma(double x) { return bm::lgamma(x, kPolicy); }

double student_quantile(double p, double df) {
  if (!is_positive(df) || !is_probability(p)) return kNaN;
  return quantile(bm::students_t_distribution<double, std::decay_t<decltype(kPolicy)>>(df), p);
}

double binomial_tail(bool upper, double k, double trials, double p) {
  if (std::isnan(k + trials) || !is_probability(p)) return kNaN;
  if (k < 0 || k >= trials) return (k < 0) == upper;
  return upper ? bm::ibeta(k + 1, trials - k, p, kPolicy)
               : bm::ibetac(k + 1, trials - k, p, kPolicy);
}

double poisson_tail(bool upper, double k, double rate) {
  if (k < 0 || k == kInf) return (k < 0) == upper;
  return gamma_tail(!upper, rate, k + 1);
}

std::span<const double> gauss_nodes() { return kGauss[0]; }
std::span<const double> gauss_weights() { return kGauss[1]; }

}  // namespace hc::special
