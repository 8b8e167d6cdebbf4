#pragma once

#include <optional>

#include "families/kernels.hpp"
#include "sample/kernels.hpp"

namespace hc {

enum class Method {
  kLMoments,
  kMoments,
  kLikelihood,
  kLeastSquares,
  kMixedMoments,
  kEntropy,
  kPoints,
  kPartialMoments
};

// A beta distribution for shape + 1/2.
struct ShapePrior {
  double a, b;
};

struct FitOptions {
  ModelName model;
  Method method = Method::kLMoments;
  std::vector<int> held;  // positions of the parameters that are fixed
  double ddof = 1;
  bool real_space = false;  // a family of logarithms is matched to the values themselves
  int variant = 1;          // of mixed moments
  Trim trim;
  PlottingPosition position{};
  std::optional<ShapePrior> prior;
};

// What comes with the series: a value of each fixed parameter, and arrays of the same shape.
struct FitInputs {
  std::vector<Field> held;
  std::optional<Source> weights, low, high;
};

struct FitTables {
  Table parameters;
  bool* excludes_data;
  std::uint16_t* cautions;
  // The least and the largest value. With censoring, two more rows have the levels below and above
  // which the record holds only censored values.
  Table extent;
  Table loglik, covariance;  // for the likelihood method alone
};

HC_KERNEL(void fit(const Batch&, const FitOptions&, const FitInputs&, const FitTables& out))

// Fits given statistics: L-moments (l1, l2, tau3, ...); mean, standard deviation and skew; or
// values, then their probabilities, then the complements. The fixed parameters follow them.
// A failure gives NaN.
HC_KERNEL(void match(const FitOptions&, const Points&, const Table& parameters))

HC_KERNEL(void log_likelihood(const Batch&, const ModelName&, const std::vector<Field>& parameters,
                              const Table& out))

}  // namespace hc
