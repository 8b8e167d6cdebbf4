#include "math/newton.hpp"

#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr double kEdge = 1e-4;

// L D L' of minus the Hessian, with pivots forced positive so that solving always points uphill.
class Curvature {
 public:
  HC_INLINE Curvature(const Problem& problem, int size, const Expansion& at, bool for_step) {
    for (int i = 0; i < size; ++i) {
      if (!problem.variables[i].free) continue;
      Vec diagonal = -at.hessian[packed(i, i)];
      if (for_step && problem.variables[i].logarithm) diagonal += at.gradient[i];
      Vec pivot = diagonal, scaled[kMostVariables];
      for (int j = 0; j < i; ++j) {
        scaled[j] = factor_[packed(i, j)] = 0.0;
        if (!problem.variables[j].free) continue;
        scaled[j] = -at.hessian[packed(i, j)];
        for (int k = 0; k < j; ++k) scaled[j] -= scaled[k] * factor_[packed(j, k)];
        factor_[packed(i, j)] = scaled[j] * inverse_pivot_[j];
        pivot -= scaled[j] * factor_[packed(i, j)];
      }
      const Mask positive = pivot > 1e-14 * abs(diagonal);
      definite &= positive;
      inverse_pivot_[i] = 1.0 / select(positive, pivot, max(-pivot, 1e-12 * abs(diagonal) + 1e-9));
    }
  }

  HC_INLINE void solve(const Problem& problem, int size, const Vec* right, Vec* x) const {
    for (int i = 0; i < size; ++i) {
      x[i] = 0.0;
      if (!problem.variables[i].free) continue;
      x[i] = right[i];
      for (int j = 0; j < i; ++j) x[i] -= factor_[packed(i, j)] * x[j];
    }
    for (int i = size - 1; i >= 0; --i) {
      if (!problem.variables[i].free) continue;
      x[i] *= inverse_pivot_[i];
      for (int j = i + 1; j < size; ++j) {
        if (problem.variables[j].free) x[i] -= factor_[packed(j, i)] * x[j];
      }
    }
  }

  Mask definite{true};

 private:
  Vec factor_[Expansion::kPairs], inverse_pivot_[kMostVariables];
};

// The share of the step that keeps each variable within its longest step and its range.
HC_INLINE Vec allowed_share(const Problem& problem, int size, const Vec* point, const Vec* step,
                            Vec share) {
  for (int i = 0; i < size; ++i) {
    const Variable& variable = problem.variables[i];
    if (!variable.free || variable.longest_step == kInf) continue;
    const Vec room = select(step[i] < 0.0, point[i] - variable.low, variable.high - point[i]);
    if (variable.logarithm) share = min(share, select(step[i] < 0.0, -0.75 / step[i], kInf));
    share = min(share, min(0.75 * room, variable.longest_step) / abs(step[i]));
  }
  return share;
}

HC_INLINE Mask at_edge(const Problem& problem, int size, const Vec* point, const Vec* step) {
  Mask pressing(false);
  for (int i = 0; i < size; ++i) {
    const Variable& variable = problem.variables[i];
    pressing |= ((step[i] < 0.0) & (point[i] < variable.low + kEdge)) |
                ((step[i] > 0.0) & (point[i] > variable.high - kEdge));
  }
  return pressing;
}

HC_INLINE void take_lanes(Summit& summit, const Summit& other, Mask lanes, int size) {
  const auto take = [&](Vec& ours, Vec theirs) HC_HOT { ours = select(lanes, theirs, ours); };
  take(summit.at.value, other.at.value);
  for (int i = 0; i < size; ++i) {
    take(summit.point[i], other.point[i]);
    take(summit.at.gradient[i], other.at.gradient[i]);
  }
  for (int i = 0; i < packed(size, 0); ++i) take(summit.at.hessian[i], other.at.hessian[i]);
  summit.found = (lanes & other.found) | (summit.found & !lanes);
  summit.escaped = (lanes & other.escaped) | (summit.escaped & !lanes);
}

// A size that is known here, and not 0, lets the loops unroll.
template <int Size>
Summit ascend(const Problem& problem, const Vec* start, Mask lanes) {
  const int size = Size ? Size : problem.size;
  Summit best, trial;
  best.found = best.escaped = trial.found = trial.escaped = Mask(false);
  for (int i = 0; i < size; ++i) best.point[i] = start[i];
  problem.function(best.point, best.at);
  Mask running = lanes & isfinite(best.at.value);
  Vec caution = 1.0;
  for (int count = 0; count < problem.most_steps; ++count) {
    const Curvature curvature(problem, size, best.at, true);
    Vec step[kMostVariables], decrement = 0.0;
    curvature.solve(problem, size, best.at.gradient, step);
    for (int i = 0; i < size; ++i) decrement = fma(step[i], best.at.gradient[i], decrement);

    const Mask arrived = running & curvature.definite & (decrement < problem.tolerance);
    for (int i = 0; i < size; ++i) best.point[i] += select(arrived, step[i], 0.0);
    best.at.value += select(arrived, 0.5 * decrement, 0.0);
    best.found |= arrived;
    best.escaped |= running & !arrived & at_edge(problem, size, best.point, step);
    running &= (caution > 1e-12) & isfinite(decrement) & !(arrived | best.escaped);
    if (!any(running)) break;

    const Vec share = allowed_share(problem, size, best.point, step,
                                    select(curvature.definite, min(caution, 1.0), caution));
    for (int i = 0; i < size; ++i) {
      const Vec move = problem.variables[i].logarithm ? log1p(share * step[i]) : share * step[i];
      trial.point[i] = best.point[i] + select(running, move, 0.0);
    }
    problem.function(trial.point, trial.at);
    // Beside a bound the value is noisier than the gradient, so the last small steps are trusted.
    const Vec slack = select(curvature.definite & (decrement < 1e-7), 1e-7, 0.0) + problem.noise;
    const Vec needed = best.at.value + 1e-4 * share * decrement - slack;
    const Mask gained = running & (trial.at.value >= needed) & (trial.at.value < kInf);
    take_lanes(best, trial, gained, size);
    // Where the function is not concave the step has no natural length, and may grow.
    caution = select(gained, min(3.0 * caution, select(curvature.definite, 1.0, 100.0)),
                     share * (1.0 / 3));
  }
  return best;
}

}  // namespace

void adopt(Summit& summit, const Summit& other, Mask lanes, int size) {
  take_lanes(summit, other, lanes, size);
}

Mask are_apart(const Summit& one, const Summit& other, int size) {
  Mask apart(false);
  for (int i = 0; i < size; ++i) apart |= abs(other.point[i] - one.point[i]) > 0.01;
  return apart;
}

void keep_higher(Summit& summit, const Summit& other, Mask lanes, int size) {
  // A drop of 3 in a log-likelihood bounds a 95% region of two variables.
  constexpr double kNearly = 3;
  const Vec gain = other.at.value - summit.at.value;
  const Mask apart = are_apart(summit, other, size);
  const Mask candidate = lanes & other.found;
  const Mask takes = candidate & ((gain > 1e-9) | !summit.found);
  const Mask rivals = candidate & summit.found & apart & (abs(gain) < kNearly);
  summit.rivalled = rivals | (summit.rivalled & !(takes & apart));
  adopt(summit, other, takes, size);
}

Summit maximise(const Problem& problem, const Vec* start, Mask lanes) {
  if (problem.size == 3) return ascend<3>(problem, start, lanes);
  return problem.size == 4 ? ascend<4>(problem, start, lanes) : ascend<0>(problem, start, lanes);
}

Problem roughly(Problem problem, Expand function, Vec n) {
  problem.function = function;
  problem.noise = 1e-5 * n;
  problem.tolerance = 1e-6;
  problem.most_steps = 14;  // enough for nearly every climb that ends at a maximum
  return problem;
}

Summit finish_climb(const Problem& problem, Expand rough_function, const Summit& rough,
                    const Vec* start, Mask lanes) {
  const int size = problem.size;
  Vec point[kMostVariables] = {}, step[kMostVariables];
  for (int i = 0; i < size; ++i) point[i] = select(rough.found, rough.point[i], start[i]);
  Summit summit = maximise(problem, point, lanes);

  // The Hessian is that before the last step, and so is good to six digits. Its change over a far
  // longer step in that direction, though roughly known, supplies two more.
  constexpr double kLonger = 200;
  Curvature(problem, size, summit.at, true).solve(problem, size, summit.at.gradient, step);
  for (int i = 0; i < size; ++i) point[i] = fma(kLonger - 1, step[i], summit.point[i]);
  Expansion further;
  rough_function(point, further);
  const Mask usable = summit.found & rough.found & isfinite(further.value);
  for (int i = 0; i < packed(size, 0); ++i) {
    Vec& entry = summit.at.hessian[i];
    entry += select(usable, (further.hessian[i] - entry) * (1 / kLonger), 0.0);
  }
  return summit;
}

void invert_curvature(const Problem& problem, const Expansion& at, Vec* inverse) {
  const Curvature curvature(problem, problem.size, at, false);
  for (int i = 0; i < problem.size; ++i) {
    Vec unit[kMostVariables], column[kMostVariables];
    for (int j = 0; j < problem.size; ++j) unit[j] = i == j ? 1.0 : 0.0;
    curvature.solve(problem, problem.size, unit, column);
    for (int j = 0; j <= i; ++j) inverse[packed(i, j)] = column[j];
  }
}

}  // namespace hc::HC_LEVEL
