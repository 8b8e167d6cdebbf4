#pragma once

#include "intervals/kernels.hpp"

namespace hc {

// The prior of the last shape s, on (low, high), with one value of each field a series. It is
// proportional to (s - low)^(a - 1) (high - s)^(b - 1) s^-power exp(-((s - mean) / std)^2 / 2).
// An infinite `high` or `std` leaves its factor out.
struct PriorFields {
  Field low, high, a, b, power, mean, std;
};

// The draws are never stored: each question makes them again, and gets the same ones.
struct PosteriorModel {
  FitOptions options;
  FitInputs inputs;
  PriorFields prior;
  bool with_rate;  // the values are peaks, and their count is all that is known of their rate
  Index least_draws;
  double least_effective;
  std::uint64_t seed;
  // What `summarise_posterior` found to draw from, or nothing. Any would give the same posterior.
  std::vector<Field> proposal;
};

inline constexpr Index kMostDraws = Index{1} << 22;
inline constexpr int kProposalNumbers = 72;

struct PosteriorTables {
  Table proposal;
  Table medians;
  Table counts;  // of the draws, and of the effective draws
  Table extent;  // as in FitTables
  std::uint16_t* cautions;
};

HC_KERNEL(void summarise_posterior(const Batch&, const PosteriorModel&, const PosteriorTables& out))

// The rows run over the shares of the posterior that lie below, and then over the targets.
HC_KERNEL(void posterior_quantiles(const Batch&, const PosteriorModel&, const Targets&,
                                   const std::vector<double>& shares, const Table& out))

// The levels whose chance, averaged over the posterior, is each of the probabilities.
HC_KERNEL(void predictive_levels(const Batch&, const PosteriorModel&, const Targets&,
                                 const Table& out))

// That average chance, of passing each level.
HC_KERNEL(void predictive_chances(const Batch&, const PosteriorModel&,
                                  const std::vector<Field>& levels, bool upper, const Table& out))

// `size` rows for each parameter, and then as many for the true rate over the counted one.
HC_KERNEL(void sample_posterior(const Batch&, const PosteriorModel&, Index size, const Table& out))

}  // namespace hc
