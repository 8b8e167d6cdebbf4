// What the kernels that fit, or refit, read from a tile.
#pragma once

#include "batch/driver.hpp"
#include "estimators/preparation.hpp"

namespace hc::HC_LEVEL {

Needs needs_of(const Family& family, const FitOptions& options, const FitInputs& inputs);
Companions read_companions(const Tile& tile, const FitInputs& inputs);
Parameters read_parameters(const Tile& tile, const Model& model, const std::vector<Field>& fields);

}  // namespace hc::HC_LEVEL
