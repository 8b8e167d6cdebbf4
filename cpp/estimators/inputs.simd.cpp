#include "estimators/inputs.hpp"

namespace hc::HC_LEVEL {

Needs needs_of(const Family& family, const FitOptions& options, const FitInputs& inputs) {
  const Method method = options.method;
  const bool searches =
      method == Method::kLikelihood && !(family.direct_maximum && options.held.empty());
  const bool slow = method == Method::kLeastSquares || options.trim.any() || inputs.low;
  const bool sorts = searches || method == Method::kLMoments || method == Method::kLeastSquares;
  return {.arrangement = inputs.weights || inputs.low ? Arrangement::kWithGaps
                         : sorts                      ? Arrangement::kSorted
                                                      : Arrangement::kPacked,
          .nanoseconds_per_value = slow       ? 500.0
                                   : searches ? 40.0
                                              : 5.0};
}

Companions read_companions(const Tile& tile, const FitInputs& inputs) {
  Companions with;
  if (!inputs.weights && !inputs.low) return with;
  const Index size = tile.rows * kLanes;
  double* room = tile.scratch->values(4 * tile.rows + 1);
  if (inputs.weights) {
    tile.read(*inputs.weights, with.weights = room);
  } else {
    with = {nullptr, room, room + size, room + 2 * size, room + 3 * size};
    tile.read(*inputs.low, with.low);
    tile.read(*inputs.high, with.high);
  }
  return with;
}

Parameters read_parameters(const Tile& tile, const Model& model, const std::vector<Field>& fields) {
  Vec values[kSlots];
  for (int i = 0; i < model.count; ++i) values[i] = tile.read(fields.at(i));
  return model.unpack(values);
}

}  // namespace hc::HC_LEVEL
