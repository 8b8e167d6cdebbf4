// What an estimator is asked, and what it answers.
#pragma once

#include "estimators/kernels.hpp"
#include "families/model.hpp"

namespace hc::HC_LEVEL {

// The parameters that are not estimated. A family's lack of a loc or scale counts as holding it.
struct Held {
  unsigned slots = 0;
  Parameters values;

  explicit Held(const Family& family) {
    if (!family.has_loc) slots |= 1u << kLoc;
    if (family.discrete) slots |= 1u << kScale;
  }

  bool has(int slot) const { return slots >> slot & 1u; }
  void set(int slot, Vec value) {
    slots |= 1u << slot;
    values[slot] = value;
  }
  void apply(Parameters& parameters) const {
    for (int slot = 0; slot < kSlots; ++slot) {
      if (has(slot)) parameters[slot] = values[slot];
    }
  }
};

struct Task {
  const Family& family;
  const FitOptions& options;
  Held held;

  // Reads the value of the k-th fixed parameter by `value(k)`.
  template <class Value>
  Task(const Model& model, const FitOptions& fit_options, Value value)
      : family(model.family), options(fit_options), held(family) {
    for (std::size_t k = 0; k < options.held.size(); ++k)
      held.set(model.slots[options.held[k]], value(k));
  }

  bool knows_lower_bound() const { return family.starts_at_loc && held.has(kLoc); }
  bool shape_is_free() const { return family.shapes > 0 && !held.has(kShape); }
  // A positive shape need only be kept above 1 while the bound can move onto an observation.
  Variable search_range(int shape) const {
    Variable range = family.ranges[shape];
    if (knows_lower_bound() && family.link == Link::kLog) range.low = -kInf, range.high = kInf;
    range.free = !held.has(kShape + shape);
    return range;
  }
  int free_count() const {
    int count = family.has_scale || family.discrete ? 0 : -1;
    for (int slot = 0; slot < kShape + family.shapes; ++slot) count += !held.has(slot);
    return count;
  }
};

struct Estimate {
  Parameters parameters;
  Interval extent;  // of the values that the family was fitted to
  // Set by the likelihood method alone. The covariance is packed, by slot.
  Vec loglik, covariance[packed(kZeroMass, 0)], zero_mass_variance;
  Mask rivalled{false};
};

}  // namespace hc::HC_LEVEL
