#include "math/roots.hpp"

namespace hc::HC_LEVEL {

// Secant steps inside a shrinking bracket, with bisection whenever they stray or stall.
Vec find_root(FunctionRef<Vec(Vec)> function, Vec start, Vec low, Vec high) {
  constexpr int kMostSteps = 200;
  const Vec given_low = low, given_high = high, margin = 1e-9 * (high - low);
  Vec root = kNaN, x = clamp(start, low + margin, high - margin);
  Mask running = x == x;
  Vec previous = x, previous_value = 0.0, older_step = kInf;
  for (int i = 0; i < kMostSteps && any(running); ++i) {
    const Vec value = function(x);
    running &= value == value;
    low = select(value < 0.0, x, low);
    high = select(value > 0.0, x, high);
    const Vec size = 1.0 + abs(x), last_step = abs(x - previous);
    // The first step only measures the slope.
    const Vec step = i == 0 ? select(value < 0.0, 1e-5, -1e-5) * size
                            : value * (previous - x) / (value - previous_value);
    const Vec next = x + step;

    // The error after a secant step is about the product of the last two steps.
    const Mask converged = Mask(i > 0) & (last_step < 1e-4 * size) & (next >= low) &
                           (next <= high) & isfinite(previous_value) &
                           (abs(step) * max(last_step, abs(step)) < 1e-17 * size * size);
    const Mask pinched = high - low < 1e-15 * size;
    const Mask bracketed = (low > given_low) & (high < given_high);
    root = select(running & converged, next, root);
    root = select(running & ((value == 0.0) | (pinched & bracketed)), x, root);
    running &= !(converged | pinched | (value == 0.0));

    const Mask secant = (next > low) & (next < high) & ((abs(step) < older_step) | !bracketed);
    older_step = i < 2 ? kInf : 0.5 * last_step;
    previous = x;
    previous_value = value;
    x = select(running, select(secant, next, 0.5 * (low + high)), x);
  }
  return root;
}

Vec find_root_near(FunctionRef<Vec(Vec)> function, Vec start, Vec low, Vec high) {
  Vec near = clamp(start, low, high), near_value = function(near), far = near,
      far_value = near_value;
  const Vec way = select(near_value < 0.0, 1.0, -1.0);
  Mask running = near_value == near_value;
  for (double step = 0.1; any(running); step *= 1.7) {
    near = select(running, far, near);
    near_value = select(running, far_value, near_value);
    far = select(running, clamp(near + way * step, low, high), far);
    far_value = select(running, function(far), far_value);
    running &= (way * far_value <= 0.0) & (far > low) & (far < high);
  }
  const Vec guess = near + (far - near) * near_value / (near_value - far_value);
  const Vec margin = 1e-3;  // find_root never tries its ends, and the root may lie at one
  return find_root(function, select(way * far_value > 0.0, guess, kNaN), min(near, far) - margin,
                   max(near, far) + margin);
}

}  // namespace hc::HC_LEVEL
