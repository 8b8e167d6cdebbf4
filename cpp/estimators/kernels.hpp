#pragma once

#include <string_view>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

enum class Method { kLMoments, kMoments, kLikelihood };

struct FitOptions {
  Method method = Method::kLMoments;
  double ddof = 1;
};

struct FitTables {
  Table parameters;
  bool* excludes_data;
  Table loglik, covariance;  // for the likelihood method alone
};

HC_KERNEL(void fit(const Batch&, std::string_view family, const FitOptions&, const FitTables& out))

HC_KERNEL(void log_likelihood(const Batch&, std::string_view family,
                              const std::vector<Field>& parameters, const Table& out))

}  // namespace hc
