#include "regression/subspace.hpp"

#include <algorithm>

namespace hc {
namespace {

// Fits the chosen coefficients, the others being 0. With a total, the last one makes up the sum.
SubspaceFit solve_on(const Triangle& full, const std::vector<bool>& chosen,
                     const Constraints& rules) {
  const int size = full.size();
  std::vector<int> columns;
  for (int j = 0; j < size; ++j) {
    if (chosen[j]) columns.push_back(j);
  }
  const int last = rules.total ? columns.back() : -1;
  if (rules.total) columns.pop_back();
  const int free = static_cast<int>(columns.size());
  const auto pull = [&](int j) {
    return last < 0 || j < rules.first ? 0.0 : rules.share[j] / rules.share[last];
  };
  const double whole = last < 0 ? 0 : *rules.total / rules.share[last];

  Triangle part(free);
  Numbers row(free);
  for (int i = 0; i < size; ++i) {
    const double own = last < 0 ? 0 : full.entry(i, last);
    for (int k = 0; k < free; ++k) row[k] = full.entry(i, columns[k]) - own * pull(columns[k]);
    part.add(row, full.response(i) - own * whole);
  }
  const auto spread = [&](const Numbers& values, double rest) {
    Numbers b(size);
    for (int k = 0; k < free; ++k) b[columns[k]] = values[k], rest -= pull(columns[k]) * values[k];
    if (last >= 0) b[last] = rest;
    return b;
  };
  SubspaceFit fit{spread(part.coefficients(), whole), Matrix(size),
                  full.residual_squares + part.residual_squares, free};
  for (int k = 0; k < free; ++k) {
    fit.independent &= !part.is_dependent(k);
    std::fill(row.begin(), row.end(), 0.0);
    row[k] = 1;
    const Numbers column = spread(part.solve(row), 0);
    for (int i = 0; i < size; ++i) fit.root(i, k) = column[i];
  }
  return fit;
}

// The coefficient at 0 whose release would lower the sum of squares fastest, or -1 if none would.
int best_to_release(const Triangle& full, const Numbers& b, const std::vector<bool>& chosen,
                    const Constraints& rules) {
  const int size = full.size();
  Numbers descent(size), noise(size);
  for (int i = 0; i < size; ++i) {
    double residual = full.response(i), reach = std::abs(residual);
    for (int j = i; j < size; ++j)
      residual -= full.entry(i, j) * b[j], reach += std::abs(full.entry(i, j) * b[j]);
    for (int j = i; j < size; ++j)
      descent[j] += full.entry(i, j) * residual,
          noise[j] += 1e-13 * std::abs(full.entry(i, j)) * reach;
  }
  double multiplier = 0, doubt = 0, steepest = 0;
  for (int j = rules.first; j < size && rules.total; ++j) {
    if (chosen[j]) multiplier = descent[j] / rules.share[j], doubt = noise[j] / rules.share[j];
  }
  int best = -1;
  for (int j = rules.first; j < size; ++j) {
    const double gain = descent[j] - noise[j] - (multiplier + doubt) * rules.share[j];
    if (rules.included[j] && !chosen[j] && gain > steepest) steepest = gain, best = j;
  }
  return best;
}

}  // namespace

// The active-set method (Lawson and Hanson 1974), from a point inside the constraints.
SubspaceFit solve_constrained(const Triangle& full, const Constraints& rules) {
  std::vector<bool> chosen = rules.included;
  SubspaceFit fit = solve_on(full, chosen, rules);
  if (!rules.nonnegative || !fit.independent) return fit;
  const int size = full.size();
  const auto count = double(std::count(chosen.begin() + rules.first, chosen.end(), true));
  Numbers b(size);
  for (int j = rules.first; j < size; ++j)
    b[j] = !chosen[j] ? 0 : rules.total ? *rules.total / (count * rules.share[j]) : 1;
  for (int round = 0; round < 20 * size + 20; ++round, fit = solve_on(full, chosen, rules)) {
    const Numbers& aim = fit.coefficients;
    double step = 2;
    int blocking = -1;
    for (int j = rules.first; j < size; ++j) {
      if (aim[j] < 0 && b[j] / (b[j] - aim[j]) < step) step = b[j] / (b[j] - aim[j]), blocking = j;
    }
    if (blocking >= 0) {
      for (int j = 0; j < size; ++j) b[j] = std::max(0.0, b[j] + step * (aim[j] - b[j]));
      b[blocking] = 0, chosen[blocking] = false;
      continue;
    }
    b = aim;
    const int released = best_to_release(full, b, chosen, rules);
    if (released < 0) return fit;
    chosen[released] = true;
  }
  fit.converged = false;
  return fit;
}

}  // namespace hc
