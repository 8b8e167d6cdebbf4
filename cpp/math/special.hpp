// Scalar special functions, from Boost.Math. An argument out of range gives NaN.
#pragma once

#include <span>

namespace hc::special {

// `upper` chooses P(X > x) over P(X <= x).
double normal_quantile(double tail, bool upper);
double inverse_erf(double x);
double gamma_tail(bool upper, double x, double shape);
double gamma_quantile(double tail, bool upper, double shape);
double gamma_density(double x, double shape);
double log_gamma(double x);
double student_quantile(double p, double df);
double binomial_tail(bool upper, double k, double trials, double p);
double poisson_tail(bool upper, double k, double rate);

// The positive half of the 16-point Gauss-Legendre rule on (-1, 1).
std::span<const double> gauss_nodes();
std::span<const double> gauss_weights();

}  // namespace hc::special
