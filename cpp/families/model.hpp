// A family's parameters as users see them, and the slots that hold them.
#pragma once

#include "families/family.hpp"
#include "families/kernels.hpp"

namespace hc::HC_LEVEL {

enum Slot { kLoc, kScale, kShape, kZeroMass = kShape + kMostShapes, kSlots };

struct Parameters {
  Vec loc = 0.0, scale = 1.0, shape[kMostShapes] = {0.0, 0.0, 0.0, 0.0}, zero_mass = 0.0;

  Vec& operator[](int slot) {
    return slot == kLoc        ? loc
           : slot == kScale    ? scale
           : slot == kZeroMass ? zero_mass
                               : shape[slot - kShape];
  }
  // The parameters of one lane, in every lane.
  Parameters of_lane(int lane) const {
    Parameters result;
    for (int slot = 0; slot < kSlots; ++slot) result[slot] = Lanes((*this)[slot])[lane];
    return result;
  }
  const Vec& operator[](int slot) const { return const_cast<Parameters&>(*this)[slot]; }
};

// A family, with or without a mass at zero.
struct Model {
  explicit Model(const ModelName& name) : Model(find_family(name.family), name.zeros) {}

  Model(const Family& of, bool with_zeros) : family(of), zeros(with_zeros) {
    if (family.has_loc) slots[count++] = kLoc;
    if (family.has_scale) slots[count++] = kScale;
    for (int i = 0; i < family.shapes; ++i) slots[count++] = kShape + i;
    if (zeros) slots[count++] = kZeroMass;
  }

  Parameters unpack(const Vec* values) const {
    Parameters parameters;
    for (int i = 0; i < count; ++i) parameters[slots[i]] = values[i];
    return parameters;
  }

  const Family& family;
  bool zeros;
  int count = 0, slots[kSlots];
};

}  // namespace hc::HC_LEVEL
