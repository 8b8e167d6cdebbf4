#pragma once

#include "batch/sample.hpp"

namespace hc::HC_LEVEL {

struct SampleMoments {
  Vec mean, std, skew;
};

// The standard deviation divides by n - ddof; the skew has the factor n / ((n - 1)(n - 2)).
inline SampleMoments sample_moments(const Sample& sample, double ddof) {
  const Vec n = sample.n, mean = sample.sum([](Vec x) { return x; }) / n;
  const auto [second, third] = sample.sums<2>([&](Vec x, Vec, Vec* term) HC_HOT {
    term[0] = square(x - mean);
    term[1] = term[0] * (x - mean);
  });
  const Vec skew = n * sqrt(n - 1.0) * third / ((n - 2.0) * second * sqrt(second));
  return {mean, sqrt(second / (n - ddof)), skew};
}

}  // namespace hc::HC_LEVEL
