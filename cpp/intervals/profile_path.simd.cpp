#include "intervals/profile_path.hpp"

#include <algorithm>

namespace hc::HC_LEVEL {

ProfilePath::ProfilePath(const Target& target, const Problem& problem, const Summit& top)
    : target_(target), full_(problem), held_(problem), top_(top) {
  held_.function = target;
  held_.variables[target.replaced] = {.free = false};
  std::copy_n(top.point, target.size(), start_.begin());

  // The direction in which the target rises for the least loss of likelihood, per unit of root.
  Vec covariance[Expansion::kPairs], variance = 0.0;
  invert_curvature(problem, top.at, covariance);
  Point point = start_, gradient;
  point[target.replaced] = target.value(start_);
  const auto h = target.substitute(point);
  for (int i = 0; i < target.size(); ++i) {
    gradient[i] = (i == target.replaced ? 1.0 : -h.gradient[i]) / h.gradient[target.replaced];
  }
  for (int i = 0; i < target.size(); ++i) {
    tangent_[i] = 0.0;
    for (int j = 0; j < target.size(); ++j)
      tangent_[i] += covariance[packed_pair(i, j)] * gradient[j];
    variance += tangent_[i] * gradient[i];
  }
  for (int i = 0; i < target.size(); ++i) tangent_[i] /= sqrt(variance);
}

Vec ProfilePath::limit(Vec goal, double side, Mask running) const {
  const int size = target_.size();
  Point last = start_, slope, inside = start_, outside = start_;
  for (int i = 0; i < size; ++i) slope[i] = side * tangent_[i];
  const Vec estimate = target_.value(start_);
  Vec last_value = estimate, root = 0.0, reach = 0.7 * goal, result = kNaN, misses = 0.0;
  Mask bracketed(false);
  for (int count = 0; count < 60 && any(running); ++count) {
    // If secant steps have not settled, halve the bracket.
    const Mask halve = Mask(count >= 6 && count % 2 == 0) & bracketed;
    const Vec step = clamp(goal - root, -reach, reach);
    Point guess;
    for (int i = 0; i < size; ++i) {
      guess[i] = select(halve, 0.5 * (inside[i] + outside[i]), fma(step, slope[i], last[i]));
      const Variable& range = full_.variables[i];
      if (range.free) guess[i] = clamp(guess[i], range.low + 0.005, range.high - 0.005);
      guess[i] = select(running, guess[i], last[i]);
    }
    Mask blocked(false);
    for (int halvings = 0; halvings < 60; ++halvings) {
      const Mask short_of = running & !is_feasible(guess);
      if (!any(short_of)) break;
      blocked |= short_of;
      for (int i = 0; i < size; ++i)
        guess[i] = select(short_of, 0.5 * (guess[i] + last[i]), guess[i]);
    }
    const Vec value = target_.value(guess);
    const Summit summit = optimise(guess, value, running);
    const Point point = target_.restored(summit.point);
    const Vec deviance = 2.0 * (top_.at.value - summit.at.value),
              new_root = sqrt(max(deviance, 0.0));
    const Mask good = running & summit.found & (side * (value - estimate) > 0.0);
    const Mask within = good & (new_root < goal);

    const Mask arrived = good & (abs(new_root - goal) < 3e-4);
    const Vec polish = 0.5 * (deviance - goal * goal) / summit.at.gradient[target_.replaced];
    // The likelihood can fall off a cliff where a bound reaches an observation.
    const Vec width = select(bracketed, target_.value(outside) - target_.value(inside),
                             select(blocked, value - last_value, kInf));
    const Mask at_cliff = good & (abs(width) < 1e-6 * abs(value - estimate));
    const Mask unbounded =
        within &
        ((side * (end_of_range(side) - point[target_.replaced]) < 0.01) | (abs(value) > 1e15));
    result = select(at_cliff, value, select(unbounded, end_of_range(side), result));
    result = select(arrived, value + select(isfinite(polish), polish, 0.0), result);
    misses += select(good, 0.0, 1.0);
    running &= (misses < 5.0) & !(arrived | at_cliff | unbounded);

    // Where the profile is flat or turns back, keep going the same way, faster.
    const Mask rising = (new_root - root) * side * (value - last_value) > 0.0;
    for (int i = 0; i < size; ++i) {
      const Vec secant = (point[i] - last[i]) / (new_root - root);
      slope[i] = select(good, select(rising, secant, 2.0 * slope[i]), slope[i]);
      last[i] = select(good, point[i], last[i]);
      inside[i] = select(within, point[i], inside[i]);
      outside[i] = select(good & !within, point[i], outside[i]);
    }
    root = select(good, new_root, root);
    last_value = select(good, value, last_value);
    bracketed |= good & !within;
    reach = select(good, min(2.0 * reach, 100.0), 0.4 * abs(step));
  }
  return result;
}

Mask ProfilePath::is_feasible(const Point& point) const {
  const Mask covers = target_.surface.covers_sample(point);
  return target_.surface.rate < 0 ? covers : covers & !isnan(target_.value(point));
}

Summit ProfilePath::optimise(Point point, Vec value, Mask lanes) const {
  point[target_.replaced] = value;
  return maximise(held_, point.data(), lanes);
}

double ProfilePath::end_of_range(double side) const {
  if (target_.chance || target_.replaced < kShape) return side * kInf;
  const Variable& range = full_.variables[target_.replaced];
  return side > 0 ? range.high : range.low;
}

}  // namespace hc::HC_LEVEL
