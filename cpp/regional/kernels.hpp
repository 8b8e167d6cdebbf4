#pragma once

#include "families/kernels.hpp"

namespace hc {

struct SimulatedRegion {
  std::string family;
  std::vector<std::vector<double>> parameters;  // of each site
  std::vector<Index> lengths;
  double correlation;  // between the normal scores of two sites in one year
  Index simulations;
  std::uint64_t seed;
  int orders;  // 4 or 5
  bool with_means;
  Execution execution;
};

// For each simulation: the regional L-CV and ratios, weighted by record length, then the three
// measures of how far the sites scatter about them, then if asked the mean of each site.
HC_KERNEL(void simulate_region(const SimulatedRegion&, const Table& out))

// One region of like sites, drawn from each of several parents with the same random numbers.
struct RivalParents {
  std::string family;
  std::vector<std::vector<double>> parameters;  // of each parent
  std::vector<std::vector<Index>> years;        // of each site's values, from 0
  double correlation;
  bool estimated;  // whether that is what the records show, and so each simulation must show too
  Index simulations;
  std::uint64_t seed;
  bool with_means;
  Execution execution;

  static constexpr Index kAverages = 3;
  Index rows_a_parent() const { return kAverages + with_means * Index(years.size()); }
};

// For each parent in turn: the regional L-CV, L-skewness and L-CV / mean, then if asked the mean of
// each site.
HC_KERNEL(void simulate_parents(const RivalParents&, const Table& out))

}  // namespace hc
