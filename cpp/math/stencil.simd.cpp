#include "math/stencil.hpp"

#include <algorithm>
#include <cmath>

namespace hc::HC_LEVEL {
namespace {

// Evaluates `count` points, where `move(index, add)` calls add(variable, change) for point `index`.
template <class Move>
Numbers evaluate(LaneFunction function, const Numbers& centre, int count, Move move) {
  Numbers values;
  std::vector<Lanes> lanes(centre.size());
  std::vector<Vec> point(centre.size());
  for (int first = 0; first < count; first += kLanes) {
    for (std::size_t i = 0; i < centre.size(); ++i) lanes[i] = Vec(centre[i]);
    for (int lane = 0; lane < kLanes && first + lane < count; ++lane) {
      move(first + lane, [&](int variable, double change) { lanes[variable][lane] += change; });
    }
    for (std::size_t i = 0; i < centre.size(); ++i) point[i] = lanes[i].vec();
    const Lanes result = function(point.data());
    values.insert(values.end(), result.values, result.values + kLanes);
  }
  return values;
}

}  // namespace

LocalModel expand_by_differences(LaneFunction function, const Numbers& point,
                                 const Numbers& steps) {
  const int size = int(point.size());
  std::vector<std::pair<int, int>> pairs;
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j <= i; ++j) pairs.emplace_back(i, j);
  }
  const Numbers values =
      evaluate(function, point, 1 + 2 * int(pairs.size()), [&](int index, auto add) {
        if (index == 0) return;
        const auto [i, j] = pairs[(index - 1) / 2];
        const double sign = index % 2 ? 1 : -1;
        add(i, sign * steps[i]);
        if (j != i) add(j, sign * steps[j]);
      });
  const auto place = [](int i, int j) { return 1 + i * (i + 1) + 2 * j; };
  const auto bend = [&](int i, int j) {
    return 2 * values[0] - values[place(i, j)] - values[place(i, j) + 1];
  };
  LocalModel model{values[0], Numbers(size), Matrix(size)};
  for (const auto& [i, j] : pairs) {
    if (i == j)
      model.gradient[i] = (values[place(i, i)] - values[place(i, i) + 1]) / (2 * steps[i]);
    const double own = i == j ? bend(i, i) : 0.5 * (bend(i, j) - bend(i, i) - bend(j, j));
    model.curvature(i, j) = model.curvature(j, i) = own / (steps[i] * steps[j]);
  }
  return model;
}

Climb climb(LaneFunction function, Numbers start) {
  constexpr double kLengths[] = {1, 0.5, 2, 0.2, 4, 0.05, 0.01, 0.001};
  const int size = int(start.size());
  Climb result{std::move(start), -kInf, false, 0};
  Numbers steps(size, 1e-4);
  for (int count = 0; count < 100; ++count) {
    const LocalModel model = expand_by_differences(function, result.point, steps);
    result.value = model.value;
    if (!std::all_of(model.curvature.entries.begin(), model.curvature.entries.end(),
                     [](double x) { return std::isfinite(x); }))
      break;
    // Each step is kept near a hundredth of a standard error, whatever the sharpness.
    for (int i = 0; i < size; ++i)
      steps[i] = std::min(1e-2 / std::sqrt(std::abs(model.curvature(i, i))), 1e-4);

    Matrix factor = model.curvature;
    double damping = 0;
    while (!cholesky(factor)) {
      damping = std::max(4 * damping, 1e-5);
      factor = model.curvature;
      for (int i = 0; i < size; ++i) factor(i, i) += damping * (std::abs(factor(i, i)) + 1);
    }
    Numbers step = model.gradient;
    solve_cholesky(factor, step);
    double decrement = 0, longest = 0;
    result.least_pivot = damping > 0 ? 0 : kInf;
    for (int i = 0; i < size; ++i) {
      decrement += step[i] * model.gradient[i];
      longest = std::max(longest, std::abs(step[i]));
      result.least_pivot = std::min(result.least_pivot, factor(i, i));
    }
    if (damping == 0 && decrement < 1e-6 && longest < 1e-3) {
      for (int i = 0; i < size; ++i) result.point[i] += step[i];
      result.value += 0.5 * decrement;
      result.converged = true;
      break;
    }
    const double share = std::min(1.0, 0.7 / longest);
    const Numbers values = evaluate(function, result.point, 8, [&](int index, auto add) {
      for (int i = 0; i < size; ++i) add(i, kLengths[index] * share * step[i]);
    });
    int best = -1;
    for (int index = 0; index < 8; ++index) {
      if (values[index] > result.value && values[index] < kInf) result.value = values[best = index];
    }
    for (int i = 0; i < size && best >= 0; ++i) result.point[i] += kLengths[best] * share * step[i];
    // On a flat ridge the place is uncertain, but no more can be gained.
    result.converged = result.value - model.value < 1e-8 && decrement < 1e-4;
    if (best < 0 || result.converged) break;
  }
  return result;
}

}  // namespace hc::HC_LEVEL
