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

}  // namespace hc
