#include "trend/persistence.hpp"

#include <algorithm>
#include <cmath>

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {
namespace {

// Of pairs at adjacent steps: those that give an answer, and those from which it holds its size.
constexpr double kFewestPairs = 7, kEnoughPairs = 14;
constexpr double kEnoughCycles = 10;

// The variance of the sum of weight times AR(1) noise, over that for white noise.
double autoregressive_factor(const std::vector<ScoreTerm>& terms, double rho) {
  double squares = 0, products = 0, earlier = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (i > 0) {
      const Index gap = terms[i].step - terms[i - 1].step;
      earlier = (earlier + terms[i - 1].weight) * (gap == 1 ? rho : std::pow(rho, double(gap)));
    }
    squares += terms[i].weight * terms[i].weight, products += terms[i].weight * earlier;
  }
  return 1 + 2 * products / squares;
}

double residual_squares(const std::vector<ScoreTerm>& terms) {
  double sum = 0;
  for (const ScoreTerm& term : terms) sum += term.residual * term.residual;
  return sum;
}

struct LagOne {
  double pairs, correlation;
};

LagOne lag_one(const std::vector<ScoreTerm>& terms) {
  double pairs = 0, products = 0;
  for (std::size_t i = 1; i < terms.size(); ++i) {
    if (terms[i].step == terms[i - 1].step + 1)
      ++pairs, products += terms[i].residual * terms[i - 1].residual;
  }
  const double variance = residual_squares(terms) / double(terms.size());
  return {pairs, variance > 0 ? products / pairs / variance : 0};
}

Inflation from_lag_one(const std::vector<ScoreTerm>& terms) {
  const auto [pairs, r] = lag_one(terms);
  if (pairs < kFewestPairs) return {kNaN, kNaN, false};
  const auto n = double(terms.size());
  // Removing a line biases r low. These constants, and the half in the degrees of freedom, were
  // chosen by simulation to keep the size near 5% for correlations from 0 to 0.7.
  const double unbiased = (n * r + 1.5) / (n - 7), highest = 1 - 1 / n;
  const double rho = std::clamp(unbiased, -0.9, highest);
  return {autoregressive_factor(terms, rho), std::max(0.5 * (pairs + 1) * (1 - rho * rho), 1.0),
          pairs >= kEnoughPairs && unbiased < highest};
}

std::vector<ScoreTerm> cycle_totals(const std::vector<ScoreTerm>& terms, Index period) {
  std::vector<ScoreTerm> cycles;
  for (const ScoreTerm& term : terms) {
    if (cycles.empty() || cycles.back().step != term.step / period)
      cycles.push_back({term.step / period, 0, 0});
    cycles.back().weight += term.weight, cycles.back().residual += term.residual;
  }
  return cycles;
}

// By more than its standard error; or else the other is unknown.
bool clearly_greater(const Inflation& noisy, const Inflation& other) {
  return std::isnan(other.factor) || noisy.factor > other.factor * (1 + std::sqrt(2 / noisy.df));
}

}  // namespace

double lag_one_correlation(const std::vector<ScoreTerm>& terms) {
  return lag_one(terms).correlation;
}

Inflation serial_inflation(const std::vector<ScoreTerm>& terms, Index period) {
  Inflation steps = from_lag_one(terms);
  if (period == 1) return steps;
  // Wet and dry years tie seasons together by more than lag one shows. The totals of the cycles
  // measure that, but are few, so they are used only where they show it clearly.
  const std::vector<ScoreTerm> cycles = cycle_totals(terms, period);
  const auto count = double(cycles.size());
  steps.calibrated &= count >= kEnoughCycles;
  if (count < 3) return steps;
  const Inflation within{
      residual_squares(cycles) / residual_squares(terms) * (count - 1) / (count - 2), count - 2,
      count >= kEnoughCycles};
  Inflation whole = from_lag_one(cycles);
  whole.factor *= within.factor;
  if (count <= kEnoughPairs || std::isnan(whole.factor)) whole = within;
  return clearly_greater(within, steps) || clearly_greater(whole, steps) ? whole : steps;
}

}  // namespace hc::HC_LEVEL
