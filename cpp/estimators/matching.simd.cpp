// Estimators that equate statistics of the sample with those of the distribution.
#include "estimators/estimate.hpp"
#include "sample/lmoments.hpp"

namespace hc::HC_LEVEL {

void lmoment_summary(const Family& family, Sample& sample, Vec* values) {
  sample.sort();
  sample_lmoments(sample, 2 + family.shapes, values);
  for (int i = 0; i < family.shapes; ++i) values[2 + i] /= values[1];
}

Parameters match_lmoments(const Family& family, const Vec* values) {
  Parameters result;
  if (family.shapes > 0) {
    // Within rounding of 1, tau3 says that the sample is one outlier, and nothing about a shape.
    Vec ratios[kMostShapes];
    for (int i = 0; i < family.shapes; ++i) ratios[i] = values[2 + i];
    ratios[0] = select(abs(ratios[0]) < 1 - 1e-10, ratios[0], kNaN);
    family.shape_from_lmoments(ratios, result.shape);
  }
  const auto [l1, l2] = family.lmoments(result.shape);
  result.scale = values[1] / l2;
  result.loc = values[0] - result.scale * l1;
  return result;
}

Parameters match_moments(const Family& family, const SampleMoments& moments) {
  Parameters result;
  if (family.shapes > 0) result.shape[0] = family.shape_from_skew(moments.skew);
  const Moments z = family.moments(result.shape);
  result.scale = moments.std / sqrt(z.variance);
  result.loc = moments.mean - result.scale * z.mean;
  return result;
}

}  // namespace hc::HC_LEVEL
