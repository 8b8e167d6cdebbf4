#include "intervals/extreme.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr double kStiffness = 10;  // of the spring, over that of the profile
// Logs of a number of standard errors. A limit beyond the first is infinite, and so is one whose
// path is lost beyond the second.
constexpr double kEndless = 16, kRemote = 6;
constexpr double kWallWidth = 0.06, kWallHeight = 1e5;

Expansion by_differences(Quantity quantity, const Problem& problem, const Point& point) {
  constexpr double kStep = 1e-5;
  const auto moved = [&](int i, double by, int j = 0, double also = 0) {
    Point other = point;
    other[i] += by, other[j] += also;
    return quantity(other);
  };
  Expansion g;
  std::fill_n(g.gradient, problem.size, Vec(0.0));
  std::fill_n(g.hessian, packed(problem.size, 0), Vec(0.0));
  g.value = quantity(point);
  Vec up[kMostVariables];
  for (int i = 0; i < problem.size; ++i) {
    if (!problem.variables[i].free) continue;
    up[i] = moved(i, kStep);
    const Vec down = moved(i, -kStep);
    g.gradient[i] = (up[i] - down) / (2 * kStep);
    g.hessian[packed(i, i)] = (up[i] - 2.0 * g.value + down) / (kStep * kStep);
    for (int j = 0; j < i; ++j) {
      if (problem.variables[j].free)
        g.hessian[packed(i, j)] =
            (moved(i, kStep, j, kStep) - up[i] - up[j] + g.value) / (kStep * kStep);
    }
  }
  return g;
}

// At an end of the shape's range the likelihood has no maximum, so a steep wall stands just inside.
void add_wall(const Terrain& terrain, const Point& weights, const Vec* point, Expansion& out) {
  const int size = terrain.problem.size;
  Vec shape = 0.0, fitted = 0.0;
  for (int i = 0; i < size; ++i)
    shape += weights[i] * point[i], fitted += weights[i] * terrain.top.point[i];
  const Variable& range = terrain.problem.variables[kShape];
  const Vec under = max(min(range.low + kWallWidth, fitted) - shape, 0.0);
  const Vec over = max(shape - max(range.high - kWallWidth, fitted), 0.0);
  const Vec depth = under + over;
  out.value -= kWallHeight * depth * depth * depth;
  for (int i = 0; i < size; ++i) {
    out.gradient[i] -= 3 * kWallHeight * (over * over - under * under) * weights[i];
    for (int j = 0; j <= i; ++j)
      out.hessian[packed(i, j)] -= 6 * kWallHeight * depth * weights[i] * weights[j];
  }
}

Vec standard_error(const Expansion& g, const Problem& problem, const Summit& top) {
  Vec covariance[Expansion::kPairs], variance = 0.0;
  invert_curvature(problem, top.at, covariance);
  for (int i = 0; i < problem.size; ++i) {
    for (int j = 0; j < problem.size; ++j)
      variance += g.gradient[i] * covariance[packed_pair(i, j)] * g.gradient[j];
  }
  return sqrt(variance);
}

// For a function that is 0 at the top, and has a standard error of 1.
Extreme follow(Quantity quantity, const Terrain& terrain, Vec goal, double side, Mask running) {
  const Problem& problem = terrain.problem;
  const Summit& top = terrain.top;
  const int size = problem.size;
  Vec stiffness, target;
  const auto pulled = [&](const Vec* variables, Expansion& out) {
    problem.function(variables, out);
    for (const Point& weights : terrain.shapes) add_wall(terrain, weights, variables, out);
    const Expansion g = by_differences(quantity, problem, point_from(variables, size));
    const Vec force = stiffness * (target - g.value);
    out.value -= 0.5 * force * (target - g.value);
    for (int i = 0; i < size; ++i) {
      out.gradient[i] += force * g.gradient[i];
      for (int j = 0; j <= i; ++j)
        out.hessian[packed(i, j)] +=
            force * g.hessian[packed(i, j)] - stiffness * g.gradient[i] * g.gradient[j];
    }
  };
  Problem with_spring = problem;
  with_spring.function = pulled, with_spring.tolerance = 1e-8, with_spring.noise += 1e-10;

  Point last = point_from(top.point, size);
  // `pace` is the change of the function for each unit of the root.
  Vec value = 0.0, pace = 1.0, root = 0.0, misses = 0.0, reach = 0.6 * goal, result = kNaN;
  for (int count = 0; count < 60 && any(running); ++count) {
    allow_interrupt();
    const Vec step = clamp(goal - root, -reach, reach);
    stiffness = kStiffness / square(pace);
    target = value + side * pace * (step + (root + step) / kStiffness);
    const Summit summit = maximise(with_spring, last.data(), running);
    const Point point = point_from(summit.point, size);
    const Vec reached = quantity(point), force = side * stiffness * (target - reached);
    const Vec deviance = 2.0 * (top.at.value - summit.at.value) - square(force) / stiffness;
    const Mask good = running & summit.found & (deviance > 0.0) & (side * reached > 0.0);

    // Where the profile is flat or turns back, keep going the same way, faster.
    const Vec own_pace = select(force > 0.0, sqrt(deviance) / force, kInf);
    pace = select(good, clamp(own_pace, 0.2 * pace, 3.0 * pace), pace);
    root = select(good, sqrt(deviance), root), value = select(good, reached, value);
    for (int i = 0; i < size; ++i) last[i] = select(good, point[i], last[i]);
    reach = select(good, min(2.0 * reach, goal), 0.4 * abs(step));
    misses += select(good, 0.0, 1.0);

    const Mask arrived = good & (abs(root - goal) < (count < 20 ? 1e-6 : 1e-2));
    const Mask unbounded = good & (root < goal) & (abs(value) > kEndless);
    result = select(arrived, value + side * pace * (goal - root),
                    select(unbounded, side * kInf, result));
    running &= (misses < 6.0) & !(arrived | unbounded);
  }
  return {select(isnan(result) & (root < goal) & (abs(value) > kRemote), side * kInf, result),
          last};
}

}  // namespace

// In a heavy tail the function grows exponentially along the path, so its asinh is followed.
Extreme extreme_of(Quantity quantity, const Terrain& terrain, Vec goal, double side, Mask lanes) {
  const Expansion at_top = by_differences(quantity, terrain.problem,
                                          point_from(terrain.top.point, terrain.problem.size));
  const Vec unit = standard_error(at_top, terrain.problem, terrain.top);
  const auto tamed = [&](const Point& point) {
    const Vec x = (quantity(point) - at_top.value) / unit, size = abs(x);
    return select(x < 0.0, -1.0, 1.0) * log1p(size + x * x / (1.0 + sqrt(fma(x, x, 1.0))));
  };
  const Mask is_constant = lanes & (unit < 1e-9 * (1.0 + abs(at_top.value)));
  Extreme found = follow(tamed, terrain, goal, side, lanes & !is_constant & isfinite(unit));
  found.value =
      at_top.value + select(is_constant, 0.0, 0.5 * unit * (exp(found.value) - exp(-found.value)));
  return found;
}

}  // namespace hc::HC_LEVEL
