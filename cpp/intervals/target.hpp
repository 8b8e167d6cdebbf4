// A likelihood with the quantity of interest in the place of one variable.
#pragma once

#include <optional>

#include "intervals/surface.hpp"

namespace hc::HC_LEVEL {

// The probability that one value passes a level, upwards or downwards, at the counted rate.
struct Chance {
  Vec value;
  bool upper;
};

// A level loc + scale Q(shapes), or one variable itself.
struct Target {
  const Surface& surface;
  int replaced;
  std::optional<Chance> chance;

  int size() const { return surface.problem.size; }
  Vec value(const Point& point) const;

  // The replaced variable as a function of the others and of the target, which `point` holds in its
  // place. Q's derivatives, by differences, only steer the search.
  Expansion substitute(const Point& point) const;

  Point restored(const Vec* held) const;

  // The likelihood with the target in place. Its own second derivatives are not needed.
  void operator()(const Vec* held, Expansion& out) const;

 private:
  Vec quantile(Point point, int i = 0, double by = 0, int j = 0, double also = 0) const;
  bool moves_quantile(int i) const { return i <= surface.last_shape() || i == surface.rate; }
};

}  // namespace hc::HC_LEVEL
