#include "estimators/bound_profile.hpp"

namespace hc::HC_LEVEL {
namespace {

// The slope in the shape once the other variables have taken their last step.
Vec profile_slope(const Expansion& at, bool has_shift) {
  const Vec *g = at.gradient, *h = at.hessian;
  if (!has_shift) return g[2] - h[3] * g[0] / h[0];
  return g[2] - (h[3] * (h[2] * g[0] - h[1] * g[1]) + h[4] * (h[0] * g[1] - h[1] * g[0])) /
                    (h[0] * h[2] - h[1] * h[1]);
}

}  // namespace

BoundProfile::BoundProfile(const Likelihood& likelihood)
    : sample_(likelihood.exact),
      family_(likelihood.task.family),
      form_(*family_.scan.bound_form),
      lows_(family_.starts_at_loc ? likelihood.task.held.values.loc : sample_.min),
      distances_{sample_, nullptr, 0.0} {
  distances_.above_low.in_order = true;
}

void BoundProfile::read(int lane) {
  const auto count = static_cast<Index>(Lanes(sample_.n)[lane]);
  low_ = lows_[lane], high_ = Lanes(sample_.max)[lane];
  values_.resize(2 * count);
  double *above = values_.data(), *below = above + count, sum = 0;
  for (Index i = 0; i < count; ++i) {
    const double x = sample_.data[lane + i * sample_.step()];
    above[i] = x - low_, below[i] = high_ - x;
    sum += above[i];
  }
  mean_distance_ = sum / double(count);
  distances_.above_low.data = above, distances_.above_low.n = double(count);
  distances_.below_high = below;
}

// The bound closes in on the end of the record as the shape nears the end of its range.
Vec BoundProfile::first_log_gap(Vec shape, Vec usual) const {
  const Variable& range = family_.ranges[0];
  const Vec room = 1.0 - shape / select(shape > 0.0, range.high, range.low);
  const Vec ratio = expm1(form_.depth(shape, room / (distances_.above_low.n + 1.0)));
  if (!family_.starts_at_loc) return log(usual / ratio);
  return log(usual / select(shape > 0.0, shape * (1.0 + shape), ratio));
}

void BoundProfile::find(std::span<Node> nodes) {
  const auto function = [&](const Vec* point, Expansion& out) {
    form_.likelihood(distances_, point, out);
  };
  const bool has_shift = form_.has_shift && !family_.starts_at_loc;
  const Problem problem{.size = 3,
                        .variables = {{.longest_step = 8.0, .low = -70.0, .high = 20.0},
                                      {.free = has_shift, .longest_step = 4.0},
                                      {.free = false}},
                        .function = function,
                        .noise = 2e-5 * distances_.above_low.n,
                        .tolerance = 1e-3,
                        .most_steps = 30};
  const int size = static_cast<int>(nodes.size());
  for (int first = 0; first < size; first += kLanes) {
    const auto shape_at = [&](double k) { return nodes[std::min(first + int(k), size - 1)].shape; };
    const Vec shape = each_lane(shape_at, lane_index());
    Vec& usual = distances_.usual;
    usual = select(shape > 0.0, mean_distance_, high_ - low_ - mean_distance_);
    const Vec start[] = {first_log_gap(shape, usual), 0.0, shape};
    if (family_.starts_at_loc) usual = select(shape > 0.0, 0.0, high_ - low_);
    const Summit top = maximise(problem, start, Mask(true));
    const Lanes value = top.at.value, log_gap = top.point[0], shift = top.point[1];
    const Lanes slope = profile_slope(top.at, has_shift);
    const Lanes usuals = usual, found = select(top.found, 1.0, 0.0);
    for (int k = 0; k < kLanes && first + k < size; ++k) {
      Node& node = nodes[first + k];
      node = {node.shape, value[k], slope[k], log_gap[k], shift[k], usuals[k], found[k] != 0};
    }
  }
}

std::array<double, 3> BoundProfile::point_at(const Node& node) const {
  const double gap = std::exp(node.log_gap), bound = node.shape > 0 ? low_ - gap : high_ + gap;
  const double log_scale =
      std::log(node.usual + gap) + first_lane(form_.log_scale(node.shift, node.shape));
  const double loc = bound + std::exp(log_scale) / (form_.bound_rate * node.shape);
  return {family_.starts_at_loc ? low_ : loc, log_scale, node.shape};
}

}  // namespace hc::HC_LEVEL
