#include "estimators/least_squares.hpp"

#include "estimators/matching.hpp"
#include "math/roots.hpp"

namespace hc::HC_LEVEL {
namespace {

// For a given shape the problem is linear.
class ProbabilityPlot {
 public:
  ProbabilityPlot(const Task& task, const Sample& sample, const double* weights)
      : task_(task), sample_(sample), weights_(weights) {}

  // Sets loc and scale for the quantiles midway between two shapes, and returns the derivative of
  // the sum of squares along their difference.
  Vec solve(Vec lower_shape, Vec upper_shape, bool same, Parameters& p) const {
    const auto [a, b] = task_.options.position;
    const Vec n = sample_.n, total = n + b;
    const auto sums = sample_.row_sums<8>([&, a = a](Index i, Vec rank, Vec* term) {
      const Vec place = select(rank < n, rank + (1 - a), 0.5 * total), x = sample_.row(i);
      const Tails tails{place / total, (total - place) / total};
      const Vec lower = task_.family.quantile(tails, &lower_shape);
      const Vec upper = same ? lower : task_.family.quantile(tails, &upper_shape);
      const Vec w = weights_ ? Vec::load(weights_ + i * kLanes) : 1.0;
      const Vec q = 0.5 * (lower + upper), wd = w * (upper - lower);
      const Vec terms[] = {w, w * x, w * q, w * q * q, w * q * x, wd, wd * x, wd * q};
      std::copy_n(terms, 8, term);
    });
    const auto [w, x, q, qq, qx, d, dx, dq] = sums;
    if (!task_.held.has(kScale)) {
      p.scale = task_.held.has(kLoc) ? (qx - p.loc * q) / qq : (w * qx - q * x) / (w * qq - q * q);
    }
    if (!task_.held.has(kLoc)) p.loc = (x - p.scale * q) / w;
    return p.scale * (p.loc * d + p.scale * dq - dx);
  }

 private:
  const Task& task_;
  const Sample& sample_;
  const double* weights_;
};

}  // namespace

Parameters least_squares(const Task& task, Sample& sample, const double* weights) {
  Parameters p = rough_fit(task, sample);
  if (weights) {
    const auto [used] = sample.row_sums<1>([&](Index i, Vec, Vec* term) {
      const Vec w = Vec::load(weights + i * kLanes);
      term[0] = select(w > 0.0, 1.0, w);
    });
    sample.outcome.require(used == used, Status::kOutOfSupport);
    sample.outcome.require(used >= task.free_count(), Status::kTooFew);
  }
  const ProbabilityPlot plot(task, sample, weights);
  if (task.shape_is_free()) {
    constexpr double kStep = 1e-5;
    const auto shape_at = [&](Vec variable) { return from_link(task.family.link, variable).value; };
    const auto slope = [&](Vec v) {
      return plot.solve(shape_at(v - kStep), shape_at(v + kStep), false, p);
    };
    const auto [low, high] = shape_bracket(task.family);
    const Vec start = select(sample.outcome.ok(), to_link(task.family.link, p.shape[0]), kNaN);
    p.shape[0] = shape_at(find_root_near(slope, start, low, high));
  }
  plot.solve(p.shape[0], p.shape[0], true, p);
  return p;
}

}  // namespace hc::HC_LEVEL
