#include "math/stencil.hpp"

#include <algorithm>
#include <cmath>

namespace hc::HC_LEVEL {

Stencil::Stencil(LaneFunction function, int size)
    : function_(function), lanes_(size), point_(size), model_{0, Numbers(size), Matrix(size)} {
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j <= i; ++j) pairs_.emplace_back(i, j);
  }
}

// Evaluates `count` points, where `move(index, add)` calls add(variable, change) for point `index`.
template <class Move>
void Stencil::evaluate(const Numbers& centre, int count, Move move) {
  values_.resize(std::max<std::size_t>(values_.size(), count + kLanes));
  for (int first = 0; first < count; first += kLanes) {
    for (std::size_t i = 0; i < centre.size(); ++i) lanes_[i] = Vec(centre[i]);
    for (int lane = 0; lane < kLanes && first + lane < count; ++lane) {
      move(first + lane, [&](int variable, double change) { lanes_[variable][lane] += change; });
    }
    for (std::size_t i = 0; i < centre.size(); ++i) point_[i] = lanes_[i].vec();
    function_(point_.data()).store(values_.data() + first);
  }
}

const LocalModel& Stencil::expand(const Numbers& point, const Numbers& steps) {
  evaluate(point, 1 + 2 * int(pairs_.size()), [&](int index, auto add) {
    if (index == 0) return;
    const auto [i, j] = pairs_[(index - 1) / 2];
    const double sign = index % 2 ? 1 : -1;
    add(i, sign * steps[i]);
    if (j != i) add(j, sign * steps[j]);
  });
  const auto place = [](int i, int j) { return 1 + i * (i + 1) + 2 * j; };
  const auto bend = [&](int i, int j) {
    return 2 * values_[0] - values_[place(i, j)] - values_[place(i, j) + 1];
  };
  model_.value = values_[0];
  for (const auto& [i, j] : pairs_) {
    if (i == j)
      model_.gradient[i] = (values_[place(i, i)] - values_[place(i, i) + 1]) / (2 * steps[i]);
    const double own = i == j ? bend(i, i) : 0.5 * (bend(i, j) - bend(i, i) - bend(j, j));
    model_.curvature(i, j) = model_.curvature(j, i) = own / (steps[i] * steps[j]);
  }
  return model_;
}

const Numbers& Stencil::along(const Numbers& point, const Numbers& step, const Numbers& lengths) {
  evaluate(point, int(lengths.size()), [&](int index, auto add) {
    for (int i = 0; i < int(step.size()); ++i) add(i, lengths[index] * step[i]);
  });
  return values_;
}

LocalModel expand_by_differences(LaneFunction function, const Numbers& point,
                                 const Numbers& steps) {
  return Stencil(function, int(point.size())).expand(point, steps);
}

bool Climber::factorise(const Matrix& curvature) {
  factor_ = curvature;
  double damping = 0;
  while (!cholesky(factor_)) {
    damping = std::max(4 * damping, 1e-5);
    factor_ = curvature;
    for (int i = 0; i < factor_.size; ++i) factor_(i, i) += damping * (std::abs(factor_(i, i)) + 1);
  }
  return damping > 0;
}

bool Climber::leads_to_a_known_top(const Numbers& point, const Numbers& step, double value) const {
  return std::any_of(tops_.begin(), tops_.end(), [&](const Climb& top) {
    for (std::size_t i = 0; i < point.size(); ++i) {
      if (std::abs(point[i] + step[i] - top.point[i]) > 0.02) return false;
    }
    return value < top.value + 1e-3 && value > top.value - 0.05;
  });
}

Climb Climber::climb(Numbers start) {
  const Numbers lengths{1, 0.5, 2, 0.2, 4, 0.05, 0.01, 0.001};
  const int size = int(start.size());
  Climb result{std::move(start), -kInf, false, 0};
  Numbers steps(size, 1e-4), step;
  for (int count = 0; count < 100; ++count) {
    const LocalModel& model = stencil_.expand(result.point, steps);
    result.value = model.value;
    if (!std::all_of(model.curvature.entries.begin(), model.curvature.entries.end(),
                     [](double x) { return std::isfinite(x); }))
      break;
    // Each step is kept near a hundredth of a standard error, whatever the sharpness.
    for (int i = 0; i < size; ++i)
      steps[i] = std::min(1e-2 / std::sqrt(std::abs(model.curvature(i, i))), 1e-4);

    const bool damped = factorise(model.curvature);
    step = model.gradient;
    solve_cholesky(factor_, step);
    double decrement = 0, longest = 0;
    result.least_pivot = damped ? 0 : kInf;
    for (int i = 0; i < size; ++i) {
      decrement += step[i] * model.gradient[i];
      longest = std::max(longest, std::abs(step[i]));
      result.least_pivot = std::min(result.least_pivot, factor_(i, i));
    }
    if (!damped && decrement < tolerance_ && longest < std::sqrt(tolerance_)) {
      for (int i = 0; i < size; ++i) result.point[i] += step[i];
      result.value += 0.5 * decrement;
      result.converged = true;
      break;
    }
    if (!damped && leads_to_a_known_top(result.point, step, model.value + 0.5 * decrement)) break;
    for (double& each : step) each *= std::min(1.0, 0.7 / longest);
    const Numbers& values = stencil_.along(result.point, step, lengths);
    int best = -1;
    for (int index = 0; index < int(lengths.size()); ++index) {
      if (values[index] > result.value && values[index] < kInf) result.value = values[best = index];
    }
    for (int i = 0; i < size && best >= 0; ++i) result.point[i] += lengths[best] * step[i];
    // On a flat ridge the place is uncertain, but no more can be gained.
    result.converged = result.value - model.value < 1e-8 && decrement < 1e-4;
    if (best < 0 || result.converged) break;
  }
  if (result.converged) tops_.push_back(result);
  return result;
}

}  // namespace hc::HC_LEVEL
