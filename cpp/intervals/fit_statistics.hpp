// How far sorted samples lie from their fits.
#pragma once

#include <vector>

#include "batch/scratch.hpp"
#include "families/distribution.hpp"
#include "intervals/kernels.hpp"
#include "math/chebyshev.hpp"

namespace hc::HC_LEVEL {

using Statistics = std::array<Vec, kFitStatistics>;

constexpr unsigned bit(FitStatistic statistic) { return 1u << statistic; }
inline constexpr unsigned kByProbability =
    bit(kKolmogorov) | bit(kAndersonDarling) | bit(kChiSquare);

// An object serves one family, and keeps its working memory from call to call.
class Measurer {
 public:
  // Those that are `wanted`, by their bits; the others may be NaN.
  Statistics measure(const Distribution& fit, const Sample& sorted, unsigned wanted, int classes);

  // Prepares `quick_correlation` for samples of n values, with fits that are near the parent.
  void expect(const Distribution& parent, Index n);

  // The correlation to kQuickError, or NaN where there is no quick way.
  static constexpr double kQuickError = 1e-5;
  Vec quick_correlation(const Distribution& fit, const Sample& sorted);

 private:
  static constexpr int kTerms = 16;

  void by_probability(const Distribution& fit, const Sample& sorted, int classes, Statistics& out);

  Scratch scratch_;
  std::vector<Index> counts_;
  // For each rank: the quantile of a parent with no shape, or a slow one as a series in the shape.
  std::vector<double> reduced_;
  std::vector<Chebyshev<kTerms>::Series> by_shape_;
  double centre_ = 0;  // of the shapes
};

}  // namespace hc::HC_LEVEL
